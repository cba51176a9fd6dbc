// The curvatures of a form along the tangent vectors that are orthogonal to a span.
import { multiply } from '../../src/linalg/matrix.ts';
import { combine, dot, unitVector, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import { dotEach, matrixOf, nullSpace } from '../geometry/bases.ts';
import { LANCZOS } from '../measure/tolerance.ts';
import { undecided, type Verdict } from '../measure/verdict.ts';
import type { Form } from './form.ts';
import { krylovBasis } from './krylov.ts';
import type { LinearMap } from './linear.ts';
import { isAffordable, type Span } from './span.ts';

export interface Curved {
  readonly curvature: number;
  readonly direction: Vector;
}

/** The principal axes of a symmetric map on the span of an orthonormal basis. */
export function axesOn(apply: LinearMap, basis: readonly Vector[], size: number) {
  const { length } = basis;
  const { values, vectors } = symmetricEigen(matrixOf(apply, basis), length);
  const expand: LinearMap = (weights) => combine(size, basis, multiply(vectors, weights, length));
  const least: Curved | undefined =
    length > 0 ? { curvature: values[0], direction: expand(unitVector(length, 0)) } : undefined;
  /** The part of v along each axis. */
  const weigh: LinearMap = (v) => multiply(dotEach(basis, v), vectors, length);
  return { curvatures: values, least, expand, weigh };
}

type Axes = ReturnType<typeof axesOn>;

export type Search = Curved | 'none' | 'undecided';

export interface Restriction {
  /** A unit vector whose curvature is below `floor`. A long search settles for `none` below the lower level `lenient`. */
  below(floor: number, lenient?: number): Search;
  /** The least curvature, or the least that a search has met. Infinite if there is no direction, or was no search. */
  least(): number;
  /** Where a search used products alone: no curvature is below this, but for `LANCZOS.risk`. */
  bound(): number | undefined;
  /** Principal axes that carry all of v. */
  axes(v: Vector): Axes;
}

/** Not the solver's, so that a direction which it overlooked is not overlooked here for the same reason. */
const SEED = 31;
/** A value is looked at again after so many products, since one alone may change it little. */
const STRIDE = 5;
/** In exact arithmetic Lanczos ends within the order of the form. Rounding delays it, but seldom by this factor. */
const DELAY = 10;

export const unsettled = (what: string): Verdict =>
  undecided(`${what} is not settled by Hessian products, and the problem is too large for the matrix`);

function fromAxes(axes: () => Axes): Restriction {
  return {
    below: (floor) => [axes().least].find((found) => found && found.curvature < floor) ?? 'none',
    least: () => axes().least?.curvature ?? Infinity,
    bound: () => undefined,
    axes,
  };
}

/** Lanczos's method on the projected form. A search goes on from where the one before it ended. */
export const lanczosOn = ({ order, iterate }: Form, project: InPlaceMap): Lanczos =>
  new Lanczos({ size: order, apply: iterate, project }, { risk: LANCZOS.risk, seed: SEED });

function fromProducts(form: Form, span: Span): Restriction {
  const run = once(() => lanczosOn(form, span.without));
  const mayWrite = isAffordable(form.order, form.order);
  const patience = LANCZOS.patience / span.cost;
  const limit = Math.min(LANCZOS.most, mayWrite ? DELAY * form.order : Infinity) / span.cost;
  const axes = (v: Vector): Axes => axesOn(form.apply, krylovBasis(form.apply, span.without, v, v.length), v.length);
  let [searched, witness, complete]: [boolean, Curved?, Restriction?] = [false];

  /** A level is often settled before the least curvature has many digits. */
  function refine(floor: number): void {
    const lanczos = run();
    for (let spent = 0, before = lanczos.upperBound(); spent < LANCZOS.refining; spent += STRIDE) {
      lanczos.advance(STRIDE);
      const least = lanczos.upperBound();
      if (!(before - least > LANCZOS.digits * Math.abs(least) + Math.abs(floor))) return;
      before = least;
    }
  }
  function search(floor: number, lenient: number): Search {
    const lanczos = run();
    const isEnough = (): boolean => lanczos.products >= patience && lanczos.compare(lenient) === 'above';
    if (lanczos.settle(floor, limit, isEnough)) refine(floor);
    const found = lanczos.compare(floor);
    if (found !== 'below') return found === 'above' || isEnough() ? 'none' : 'undecided';
    // A no rests on this one product, and not on the recurrence.
    const direction = lanczos.eigenvector();
    witness = { curvature: dot(direction, form.apply(direction)), direction };
    if (witness.curvature < floor) return witness;
    return lenient < floor ? search(lenient, lenient) : 'undecided';
  }
  return {
    below(floor, lenient = floor) {
      searched = true;
      if (witness && witness.curvature < floor) return witness;
      const found = complete ? 'undecided' : search(floor, lenient);
      if (found !== 'undecided' || !mayWrite || Number.isNaN(run().norm)) return found;
      // Curvatures that spread over many powers of ten need the vectors kept orthogonal.
      complete ??= fromAxes(once(() => axes(arbitraryVector(form.order, SEED))));
      return complete.below(floor);
    },
    least: () => complete?.least() ?? (searched ? run().upperBound() : Infinity),
    bound: () => (searched && !complete ? run().lowerBound() : undefined),
    axes,
  };
}

export function restrict(form: Form, span: Span): Restriction {
  const [{ matrix, apply, order }, { basis }] = [form, span];
  if (!matrix || !basis) return fromProducts(form, span);
  return fromAxes(once(() => axesOn(apply, nullSpace(basis, order), order)));
}
