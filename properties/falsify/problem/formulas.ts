// What the form of a problem's functions tells: their degrees, and where their operations are not smooth.
import type { Polynomial } from '../../../src/formats/problem.ts';
import { zeros } from '../../../src/linalg/vector.ts';
import { once } from '../../../src/once.ts';
import { asConstraints, FORMULAS } from '../../../src/problems/assemble.ts';
import { FUNCTIONS } from '../../../src/expressions/functions.ts';
import { ancestry, lengthOf, type Node } from '../../../src/expressions/graph.ts';
import { signedSum } from '../../../src/expressions/rearrange.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';

export interface Form {
  /** Infinite for a smooth function that is no polynomial, and NaN for one that may not be smooth. */
  readonly degrees: readonly number[];
  /** Its constraints are zero wherever an operation is singular. Undefined if none can be. */
  singular(): Problem | undefined;
}

const ENTIRE = ['exp', 'expm1', 'sin', 'cos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'sigmoid', 'softplus', 'expm'];
const PRODUCTS = ['*', '.*', 'form', 'sumsq'];
/** The arguments at which a function of one number is singular, where that is not 0. */
const SINGULAR_AT: Record<string, number[]> = { log1p: [-1], asin: [1, -1], acos: [1, -1], atanh: [1, -1], acosh: [1] };
const OF_MATRICES = ['inv', 'logdet', 'logm', 'sqrtm'];

/** A trace of a matrix function is one node, such as `trace 2 of logm`, and is as smooth as that function. */
const nameOf = ({ label: [name] }: Node): string => name.replace(/.* of /, '');

const isLinear = ({ build, inputs, offset, graph }: Node): boolean =>
  offset !== undefined ||
  build()(inputs.map((input) => (input.fixed ? graph.valueOf(input) : zeros(lengthOf(input))))).curve === undefined;

/** NaN for an operation that is not known to be smooth everywhere. */
function degreeOf(node: Node, inputs: number[]): number {
  const [name, p] = [nameOf(node), node.label[1]];
  const highest = inputs.reduce((a, b) => Math.max(a, b), 0);
  if (name === 'point') return 1;
  if (name === 'opaque' || OF_MATRICES.includes(name)) return NaN;
  if (isLinear(node)) return highest;
  if (PRODUCTS.includes(name)) return inputs.length === 2 ? inputs[0] + inputs[1] : 2 * highest;
  if (name === 'det') return node.operands[0].rows * highest;
  if (name === '^' || name === 'abs^') {
    if (p >= 0 && p % (name === '^' ? 1 : 2) === 0) return p && p * highest;
    return name === 'abs^' && p >= 3 ? Infinity : NaN;
  }
  return ENTIRE.includes(name) ? Infinity : NaN;
}

function singularArguments(node: Node): Node[] {
  const [name, [argument], { graph }] = [nameOf(node), node.inputs, node];
  if (OF_MATRICES.includes(name)) return [FUNCTIONS.det.build([argument])];
  if (name === 'tan') return [FUNCTIONS.cos.build([argument])];
  const places = Object.hasOwn(SINGULAR_AT, name) ? SINGULAR_AT[name] : [0];
  return places.map((place) => signedSum(argument, -1, graph.number(place)));
}

const isNode = (formula: Node | Polynomial): formula is Node => !Array.isArray(formula);

export function formOf({ evaluate, manifold, constraintCount }: Problem): Form {
  const formulas = FORMULAS.get(evaluate);
  if (!formulas) return { degrees: Array<number>(constraintCount + 1).fill(NaN), singular: () => undefined };
  const known = new Map<Node, number>();
  const rough: Node[] = [];
  for (const node of ancestry(formulas.filter(isNode), ({ fixed }) => !fixed)) {
    const inputs = node.inputs.map((input) => known.get(input) ?? 0);
    const asIfSmooth = inputs.map((degree) => (Number.isNaN(degree) ? 1 : degree));
    const own = degreeOf(node, asIfSmooth);
    known.set(node, inputs.some(Number.isNaN) ? NaN : own);
    if (Number.isNaN(own)) rough.push(node);
  }
  const degrees = formulas.flatMap((formula) =>
    isNode(formula)
      ? Array<number>(formula.size).fill(known.get(formula) ?? 0)
      : formula.reduce((degree, term) => Math.max(degree, term.length - 1), 0),
  );
  const singular = once(() => {
    const parts = [...new Set(rough.flatMap(singularArguments))];
    return parts.length > 0 ? asConstraints(manifold, parts) : undefined;
  });
  return { degrees, singular };
}
