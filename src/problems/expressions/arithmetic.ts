// What the operators mean for each shape. A spelling that MATLAB and NumPy read differently is refused where possible.
import { ExpressionError } from './expression-error.ts';
import { describeShape, isVector, shapeOfNode, type Node } from './graph.ts';
import { absolutePowerRule, ELEMENTARY, entrywise, powerRule, SQUARE, type Rule } from './operations/entrywise.ts';
import { entrywiseProduct, matrixProduct, quadraticForm } from './operations/products.ts';
import { inverse } from './operations/square-matrix.ts';
import { alike, diagonal, scaled, signedSum, transposed } from './rearrange.ts';

/** The node's value, if it is one constant number. */
export const numberIn = (a: Node): number | undefined => (a.size === 1 ? a.constant?.[0] : undefined);

export const mapped = (label: Node['label'], a: Node, rule: Rule): Node =>
  a.graph.apply(label, [a], shapeOfNode(a), () => entrywise(rule));

/** Two constants are combined directly, so that 49/49 is exactly 1 and (-2)^2 is 4. */
function folded(a: Node, b: Node, combine: (s: number, t: number) => number): Node | undefined {
  if (!a.constant || !b.constant) return undefined;
  const [{ constant: s = a.constant, rows, columns }, { constant: t = b.constant }] = alike(a, b);
  return a.graph.constant([rows, columns], () => s.map((entry, i) => combine(entry, t[i])));
}

export function sideOfSquare(a: Node, user: string): number {
  if (a.rows !== a.columns) throw new ExpressionError(`${user} needs a square matrix, not ${describeShape(a)}`);
  return a.rows;
}

export function inverted(a: Node): Node {
  const n = sideOfSquare(a, 'inv');
  return a.graph.apply(['inv'], [a], [n, n], () => inverse(n), n ** 3);
}

export const identityNode = (like: Node, n: number): Node =>
  diagonal(like.graph.constant([n, 1], () => new Float64Array(n).fill(1)));

export function timesEntrywise(a: Node, b: Node): Node {
  const [left, right] = [numberIn(a), numberIn(b)];
  if (left !== undefined) return scaled(left, b);
  if (right !== undefined) return scaled(right, a);
  const inputs = alike(a, b);
  return a.graph.apply(['.*'], inputs, shapeOfNode(inputs[0]), () => entrywiseProduct);
}

/** c·xᵀZx, if that is what `row · x` is, for a constant Z. */
function asQuadraticForm(row: Node, x: Node): Node | undefined {
  if (row.label[0] !== '*' || row.rows !== 1 || x.columns !== 1) return undefined;
  const [left, matrix] = row.inputs;
  const [factor, turned] = left.label[0] === 'scale' ? [left.label[1], left.inputs[0]] : [1, left];
  const { constant } = matrix;
  if (!constant || turned.label[0] !== 'transpose' || turned.inputs[0] !== x) return undefined;
  return scaled(
    factor,
    x.graph.apply(['form', matrix.id], [x], [1, 1], () => quadraticForm(constant, x.rows)),
  );
}

export function times(a: Node, b: Node): Node {
  if (a.size === 1 || b.size === 1) return timesEntrywise(a, b);
  if (a.columns !== b.rows) {
    const advice =
      a.rows === b.rows ? `; transpose with '${a.size === b.size ? ', or use .* entry by entry' : ''}` : '';
    throw new ExpressionError(`cannot multiply ${describeShape(a)} by ${describeShape(b)}${advice}`);
  }
  const build = () => matrixProduct(a.rows, a.columns, b.columns);
  return asQuadraticForm(a, b) ?? a.graph.apply(['*'], [a, b], [a.rows, b.columns], build, a.size * b.columns);
}

function constantPower(a: Node, p: number): Node {
  const [name] = a.label;
  if (p === 1) return a;
  // norm(x)^2 and abs(t)^2 are smooth at 0, although their parts are not.
  if (name === 'norm') return constantPower(a.inputs[0], p / a.label[1]);
  if (name === 'abs' && p > 0) return mapped(['abs^', p], a.inputs[0], absolutePowerRule(p));
  return mapped(['^', p], a, p === 2 ? SQUARE : powerRule(() => p));
}

export function powerEntrywise(a: Node, b: Node): Node {
  const p = numberIn(b);
  if (p !== undefined) return constantPower(a, p);
  const [base, exponent] = alike(a, b);
  const { constant } = exponent;
  if (constant)
    return mapped(
      ['.^', exponent.id],
      base,
      powerRule((i) => constant[i]),
    );
  return mapped(['exp'], timesEntrywise(exponent, mapped(['log'], base, ELEMENTARY.log)), ELEMENTARY.exp);
}

function matrixPower(a: Node, p: number): Node {
  if (p < 0) return matrixPower(inverted(a), -p);
  if (p <= 1) return p === 1 ? a : identityNode(a, a.rows);
  const even = matrixPower(times(a, a), Math.floor(p / 2));
  return p % 2 === 0 ? even : times(even, a);
}

function power(a: Node, b: Node): Node {
  if (isVector(a) && isVector(b)) return powerEntrywise(a, b);
  const p = numberIn(b);
  if (a.rows === a.columns && p !== undefined && Number.isSafeInteger(p)) return matrixPower(a, p);
  throw new ExpressionError('^ on a matrix needs a square one and a whole exponent; use .^ entry by entry');
}

function overEntrywise(a: Node, b: Node): Node {
  return folded(a, b, (s, t) => s / t) ?? timesEntrywise(a, constantPower(b, -1));
}

function over(a: Node, b: Node): Node {
  if (isVector(b)) return overEntrywise(a, b);
  throw new ExpressionError('cannot divide by a matrix; use ./ entry by entry, or inv');
}

export const OPERATORS: Record<string, (a: Node, b: Node) => Node> = {
  '+': (a, b) => signedSum(a, 1, b),
  '-': (a, b) => signedSum(a, -1, b),
  '*': times,
  // As in NumPy, a vector on the left counts as a row.
  '@': (a, b) => times(a.columns === 1 && a.rows === b.rows ? transposed(a) : a, b),
  '.*': timesEntrywise,
  '/': over,
  './': overEntrywise,
  '^': power,
  '.^': powerEntrywise,
};
