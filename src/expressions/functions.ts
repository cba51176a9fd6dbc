// The functions that an expression may call. Adding one takes one entry in FUNCTIONS.
import { identityNode, inverted } from './arithmetic.ts';
import { mapped, powerEntrywise, timesEntrywise } from './entrywise.ts';
import { ExpressionError } from './expression-error.ts';
import { diagonal } from './factors.ts';
import { describeShape, isVector, numberIn, type Node, type Shape } from './graph.ts';
import { indexed, wholeNumberIn } from './indexing.ts';
import { kronecker } from './kronecker.ts';
import { ELEMENTARY, powerRule } from './operations/entrywise.ts';
import { determinantOperation, logDeterminant } from './operations/square-matrix.ts';
import { innerProduct, sumAlong, total, trace } from './products.ts';
import { scaled, sideBySide, signedSum, stacked, transposed, vectorise } from './rearrange.ts';
import { ofMatrix, ofSquare, sideOfSquare } from './square.ts';
import { reshaped, spread } from './views.ts';

export type Axis = 0 | 1;

export interface BuiltIn {
  readonly operands: readonly [least: number, most: number];
  readonly takesAxis?: boolean;
  build(operands: Node[], axis?: Axis): Node;
}

const unary = (build: (a: Node) => Node): BuiltIn => ({ operands: [1, 1], build: ([a]) => build(a) });
const binary = (build: (a: Node, b: Node) => Node): BuiltIn => ({ operands: [2, 2], build: ([a, b]) => build(a, b) });
const reduction = (build: (a: Node, axis?: Axis) => Node): BuiltIn => ({
  operands: [1, 1],
  takesAxis: true,
  build: ([a], axis) => build(a, axis),
});
const elementary = (name: keyof typeof ELEMENTARY) => (a: Node) => mapped([name], a, ELEMENTARY[name]);

function sizeIn(a: Node): number {
  const size = wholeNumberIn(a, 'a size');
  if (size < 1) throw new ExpressionError('a size must be 1 or more');
  return size;
}

const shapeIn = ([rows, columns]: Node[]): Shape => [sizeIn(rows), columns ? sizeIn(columns) : 1];

const filled = (value: number): BuiltIn => ({
  operands: [1, 2],
  build: (sizes) => spread(sizes[0].graph.number(value), 1, shapeIn(sizes)),
});

const raised = (a: Node, p: number): Node => powerEntrywise(a, a.graph.number(p));

const summed = (a: Node, axis?: Axis): Node => (axis === undefined ? total(a) : sumAlong(a, axis));

function mean(a: Node, axis?: Axis): Node {
  const sums = summed(a, axis);
  return scaled(sums.size / a.size, sums);
}

/** The p-norm of all the entries, or along an axis. Its label lets a later power cancel the root. */
function entrywiseNorm(a: Node, p: number, axis?: Axis): Node {
  const sum = summed(raised(p % 2 === 0 ? a : elementary('abs')(a), p), axis);
  const root = powerRule(() => 1 / p);
  return p === 1 ? sum : mapped(['norm', p], sum, root);
}

function norm([a, order]: Node[], axis?: Axis): Node {
  if (order === undefined) return entrywiseNorm(a, 2, axis);
  const p = numberIn(order);
  if (p === undefined || p < 1) throw new ExpressionError("a norm's order is 'fro' or a constant from 1");
  if (isVector(a) || axis !== undefined) return entrywiseNorm(a, p, axis);
  throw new ExpressionError(`operator norms are not smooth; write norm(A, 'fro') or norm(vec(A), ${p})`);
}

const logdet = (a: Node): Node => ofSquare('logdet', a, logDeterminant, [1, 1]);

function withTranspose(name: string, sign: 1 | -1): BuiltIn {
  return unary((a) => {
    sideOfSquare(a, name);
    return scaled(0.5, signedSum(a, sign, transposed(a)));
  });
}

const slice = (a: Node, start: number, stop: number): Node => indexed(a, [{ range: [[start], [stop]] }]);

/** By halves, which keeps the graph shallow and needs no division by an entry that may be 0. */
function product(a: Node): Node {
  if (a.size === 1) return a;
  const half = Math.floor(a.size / 2);
  const pairs = product(timesEntrywise(slice(a, 0, half), slice(a, half, 2 * half)));
  return a.size % 2 === 0 ? pairs : timesEntrywise(pairs, slice(a, a.size - 1, a.size));
}

function reshape([a, ...sizes]: Node[]): Node {
  const shape = shapeIn(sizes);
  if (shape[0] * shape[1] === a.size) return reshaped(a, shape);
  throw new ExpressionError(`cannot reshape ${describeShape(a)} to ${shape.join(' × ')}`);
}

function inner(a: Node, b: Node): Node {
  const [u, v] = isVector(a) && isVector(b) ? [a, b].map(vectorise) : [a, b];
  if (u.rows === v.rows && u.columns === v.columns) return innerProduct(u, v);
  throw new ExpressionError(`an inner product needs equal shapes, not ${describeShape(a)} and ${describeShape(b)}`);
}

function dot(a: Node, b: Node): Node {
  if (isVector(a) && isVector(b)) return inner(a, b);
  throw new ExpressionError('dot takes two vectors; for matrices write A * B or inner(A, B)');
}

export const FUNCTIONS: Record<string, BuiltIn> = {
  ...Object.fromEntries(
    Object.keys(ELEMENTARY).map((name) => [name, unary(elementary(name as keyof typeof ELEMENTARY))]),
  ),
  // The determinant of a large matrix overflows long before its logarithm does.
  log: unary((a) => (a.label[0] === 'det' ? logdet(a.operands[0]) : elementary('log')(a))),
  square: unary((a) => raised(a, 2)),
  pow: binary(powerEntrywise),
  sum: reduction(summed),
  mean: reduction(mean),
  prod: unary((a) => product(vectorise(a))),
  sumsq: reduction((a, axis) => summed(raised(a, 2), axis)),
  norm: { operands: [1, 2], takesAxis: true, build: norm },
  dot: binary(dot),
  inner: binary(inner),
  trace: unary((a) => (sideOfSquare(a, 'trace') === 1 ? a : trace(a))),
  det: unary((a) => ofSquare('det', a, determinantOperation, [1, 1])),
  logdet: unary(logdet),
  inv: unary(inverted),
  expm: unary((a) => ofMatrix('expm', a)),
  logm: unary((a) => ofMatrix('logm', a)),
  sqrtm: unary((a) => ofMatrix('sqrtm', a)),
  transpose: unary(transposed),
  sym: withTranspose('sym', 1),
  skew: withTranspose('skew', -1),
  diag: unary(diagonal),
  diff: unary((a) => signedSum(slice(a, 1, a.size), -1, slice(a, 0, -1))),
  kron: binary(kronecker),
  vec: unary(vectorise),
  reshape: { operands: [2, 3], build: reshape },
  hstack: { operands: [1, Infinity], build: sideBySide },
  vstack: { operands: [1, Infinity], build: stacked },
  eye: unary((n) => identityNode(n, sizeIn(n))),
  ones: filled(1),
  zeros: filled(0),
};

/** Names from other languages. */
export const ALIASES: Record<string, string> = {
  ln: 'log',
  tr: 'trace',
  power: 'pow',
  sum_squares: 'sumsq',
  log_det: 'logdet',
  arcsin: 'asin',
  arccos: 'acos',
  arctan: 'atan',
  arcsinh: 'asinh',
  arccosh: 'acosh',
  arctanh: 'atanh',
};
