// The functions that an expression may call. Adding one takes one entry in FUNCTIONS.
import {
  identityNode,
  inverted,
  mapped,
  numberIn,
  powerEntrywise,
  sideOfSquare,
  timesEntrywise,
} from './arithmetic.ts';
import { ExpressionError } from './expression-error.ts';
import { describeShape, isVector, type Node, type Shape } from './graph.ts';
import { indexed, wholeNumberIn } from './indexing.ts';
import { ELEMENTARY, powerRule } from './operations/entrywise.ts';
import { determinant, logDeterminant } from './operations/square-matrix.ts';
import {
  block,
  diagonal,
  gather,
  scaled,
  sideBySide,
  signedSum,
  stacked,
  total,
  transposed,
  vectorise,
} from './rearrange.ts';

export interface BuiltIn {
  readonly operands: readonly [least: number, most: number];
  build(operands: Node[]): Node;
}

const unary = (build: (a: Node) => Node): BuiltIn => ({ operands: [1, 1], build: ([a]) => build(a) });
const binary = (build: (a: Node, b: Node) => Node): BuiltIn => ({ operands: [2, 2], build: ([a, b]) => build(a, b) });
const elementary = (name: keyof typeof ELEMENTARY) => (a: Node) => mapped([name], a, ELEMENTARY[name]);

function sizeIn(a: Node): number {
  const size = wholeNumberIn(a, 'a size');
  if (size < 1) throw new ExpressionError('a size must be 1 or more');
  return size;
}

const shapeIn = ([rows, columns]: Node[]): Shape => [sizeIn(rows), columns ? sizeIn(columns) : 1];

const filled = (value: number): BuiltIn => ({
  operands: [1, 2],
  build(sizes) {
    const shape = shapeIn(sizes);
    return sizes[0].graph.constant(shape, () => new Float64Array(shape[0] * shape[1]).fill(value));
  },
});

const raised = (a: Node, p: number): Node => powerEntrywise(a, a.graph.number(p));

/** The p-norm of all the entries. Its label lets a later power cancel the root. */
function entrywiseNorm(a: Node, p: number): Node {
  const sum = total(raised(p % 2 === 0 ? a : elementary('abs')(a), p));
  return p === 1
    ? sum
    : mapped(
        ['norm', p],
        sum,
        powerRule(() => 1 / p),
      );
}

function norm([a, order]: Node[]): Node {
  if (order === undefined) return entrywiseNorm(a, 2);
  const p = numberIn(order);
  if (p === undefined || p < 1) throw new ExpressionError("a norm's order is 'fro' or a constant from 1");
  if (isVector(a)) return entrywiseNorm(a, p);
  throw new ExpressionError(`operator norms are not smooth; write norm(A, 'fro') or norm(vec(A), ${p})`);
}

function ofSquare(name: string, operation: typeof determinant): (a: Node) => Node {
  return (a) => {
    const n = sideOfSquare(a, name);
    return a.graph.apply([name], [a], [1, 1], () => operation(n), n ** 3);
  };
}

const logdet = ofSquare('logdet', logDeterminant);

function withTranspose(name: string, sign: 1 | -1): BuiltIn {
  return unary((a) => {
    sideOfSquare(a, name);
    return scaled(0.5, signedSum(a, sign, transposed(a)));
  });
}

/** By halves, which keeps the graph shallow and needs no division by an entry that may be 0. */
function product(a: Node): Node {
  if (a.size === 1) return a;
  const half = Math.floor(a.size / 2);
  const pairs = product(timesEntrywise(block(a, 0, [half, 1]), block(a, half, [half, 1])));
  return a.size % 2 === 0 ? pairs : timesEntrywise(pairs, block(a, a.size - 1, [1, 1]));
}

function kronecker(a: Node, b: Node): Node {
  const shape: Shape = [a.rows * b.rows, a.columns * b.columns];
  return timesEntrywise(
    gather(['outer factor'], a, shape, (i, j) => Math.floor(i / b.rows) * a.columns + Math.floor(j / b.columns)),
    gather(['inner factor'], b, shape, (i, j) => (i % b.rows) * b.columns + (j % b.columns)),
  );
}

function reshape([a, ...sizes]: Node[]): Node {
  const shape = shapeIn(sizes);
  if (shape[0] * shape[1] === a.size) return block(a, 0, shape);
  throw new ExpressionError(`cannot reshape ${describeShape(a)} to ${shape.join(' × ')}`);
}

function innerProduct(a: Node, b: Node): Node {
  const [u, v] = isVector(a) && isVector(b) ? [a, b].map(vectorise) : [a, b];
  if (u.rows === v.rows && u.columns === v.columns) return total(timesEntrywise(u, v));
  throw new ExpressionError(`an inner product needs equal shapes, not ${describeShape(a)} and ${describeShape(b)}`);
}

function dot(a: Node, b: Node): Node {
  if (isVector(a) && isVector(b)) return innerProduct(a, b);
  throw new ExpressionError('dot takes two vectors; for matrices write A * B or inner(A, B)');
}

export const FUNCTIONS: Record<string, BuiltIn> = {
  ...Object.fromEntries(
    Object.keys(ELEMENTARY).map((name) => [name, unary(elementary(name as keyof typeof ELEMENTARY))]),
  ),
  // The determinant of a large matrix overflows long before its logarithm does.
  log: unary((a) => (a.label[0] === 'det' ? logdet(a.inputs[0]) : elementary('log')(a))),
  square: unary((a) => raised(a, 2)),
  pow: binary(powerEntrywise),
  sum: unary(total),
  mean: unary((a) => scaled(1 / a.size, total(a))),
  prod: unary(product),
  sumsq: unary((a) => total(raised(a, 2))),
  norm: { operands: [1, 2], build: norm },
  dot: binary(dot),
  inner: binary(innerProduct),
  trace: unary((a) => (sideOfSquare(a, 'trace') === 1 ? a : total(diagonal(a)))),
  det: unary(ofSquare('det', determinant)),
  logdet: unary(logdet),
  inv: unary(inverted),
  transpose: unary(transposed),
  sym: withTranspose('sym', 1),
  skew: withTranspose('skew', -1),
  diag: unary(diagonal),
  diff: unary((a) => signedSum(indexed(a, [[1, undefined]]), -1, indexed(a, [[0, -1]]))),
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
