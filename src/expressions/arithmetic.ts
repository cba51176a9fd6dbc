// What the operators mean for each shape. A spelling that MATLAB and NumPy read differently is refused where possible.
import { overEntrywise, powerEntrywise, timesEntrywise } from './entrywise.ts';
import { ExpressionError } from './expression-error.ts';
import { diagonal } from './factors.ts';
import { isVector, numberIn, type Node } from './graph.ts';
import { inverse } from './operations/square-matrix.ts';
import { times } from './products.ts';
import { signedSum, transposed } from './rearrange.ts';
import { ofSquare } from './square.ts';
import { spread } from './views.ts';

export const inverted = (a: Node): Node => ofSquare('inv', a, inverse);

export const identityNode = ({ graph }: Node, n: number): Node => diagonal(spread(graph.number(1), 1, [n, 1]));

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
  const roots = a.rows === a.columns && p !== undefined ? ', sqrtm(A), or expm(p * logm(A))' : '';
  throw new ExpressionError(`^ on a matrix needs a square one and one whole exponent; use .^ entry by entry${roots}`);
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
