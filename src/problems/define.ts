import { InputError, validate } from '../formats/input-error.ts';
import { manifoldSchema } from '../formats/manifold.ts';
import type { MatrixLike, SparseLike } from '../formats/matrix.ts';
import type { Polynomial } from '../formats/problem.ts';
import { completed, type CompleteFunction, type SmoothFunction } from '../functions/smooth-function.ts';
import type { Vector } from '../linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../manifolds/spec.ts';
import { assembleProblem, type NamedProblem, type Stated } from './assemble.ts';
import { checkDerivatives } from './check-derivatives.ts';
import { readNames } from './compile.ts';

/** An expression, a polynomial, or code over the flat coordinates. */
export type FunctionDefinition =
  string | { readonly polynomial: Polynomial; readonly equality?: boolean } | SmoothFunction | ((x: Vector) => number);

export interface ProblemDefinition {
  readonly manifold: RepeatedSpec;
  /** A name for each factor. Default: `x`. */
  readonly variables?: readonly string[];
  readonly data?: Readonly<Record<string, MatrixLike | readonly MatrixLike[] | SparseLike>>;
  /** Named expressions. */
  readonly definitions?: Readonly<Record<string, string>>;
  readonly objective: FunctionDefinition;
  /** Comparisons, or functions that must not be negative. */
  readonly constraints?: readonly FunctionDefinition[];
  /** Whether derivatives given as code are compared with finite differences where they are first used, and at a point that is certified. Default true. */
  readonly checkDerivatives?: boolean;
}

/** A manifold in which a factor may stand for `copies` equal ones. */
export type RepeatedSpec = (FactorSpec & { copies?: number }) | { kind: 'product'; factors: RepeatedSpec[] };

const PLACE = 'defineProblem';
/** A start is often special, such as 0, where a wrong formula may still be right. Each check takes hundreds of calls. */
const CHECKED_POINTS = 3;

function checked(f: SmoothFunction, name: string, manifold: ManifoldSpec): CompleteFunction {
  const code = completed(f, name);
  const shown = (values: readonly number[]): string =>
    values
      .slice(0, 4)
      .map((value) => value.toPrecision(6))
      .join(', ');
  function check(x: Vector): void {
    const wrong = checkDerivatives(f, x, manifold).find(({ outcome }) => outcome === 'fail');
    if (!wrong) return;
    const found = `along a tangent direction it gives ${shown(wrong.actual)}, and finite differences give ${shown(wrong.expected)}`;
    throw new InputError(name, `its ${wrong.derivative === 'hessian' ? 'Hessian' : 'gradient'} is wrong: ${found}`);
  }
  let points = 0;
  return {
    ...code,
    gradient(x) {
      if (points < CHECKED_POINTS) check(x);
      points++;
      return code.gradient(x);
    },
    // Rounding is measured wherever a claim is made of a point, and the claim rests on the derivatives there.
    shakenNear(x) {
      check(x);
      return code.shakenNear(x);
    },
  };
}

/** A problem from expressions, polynomials and plain functions, in any mixture. */
export function defineProblem(definition: ProblemDefinition): NamedProblem {
  const manifold = validate(manifoldSchema, definition.manifold, `${PLACE}, in "manifold"`);
  function stated(given: FunctionDefinition, name: string): Stated {
    if (typeof given === 'function') return { code: completed({ value: given }, name) };
    if (typeof given === 'string' || 'polynomial' in given) return given;
    const code = definition.checkDerivatives === false ? completed(given, name) : checked(given, name, manifold);
    return { code, equality: given.equality };
  }
  const statement = {
    ...readNames(definition, manifold, { place: PLACE }),
    definitions: definition.definitions,
    objective: stated(definition.objective, 'objective'),
    constraints: (definition.constraints ?? []).map((given, k) => stated(given, `constraints[${k}]`)),
  };
  return assembleProblem(statement, PLACE);
}
