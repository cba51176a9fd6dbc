// The linear maps: nodes whose entries are sums of other nodes' entries.
import { ExpressionError } from './expression-error.ts';
import { describeShape, isVector, shapeOfNode, type Node, type Shape } from './graph.ts';
import { linear } from './operations/linear.ts';

const indices = (length: number, index: (k: number) => number): Int32Array =>
  new Int32Array(length).map((_, k) => index(k));

/** The matrix whose entry (i, j) is the flat entry `source(i, j)` of `a`. */
export function gather(label: Node['label'], a: Node, shape: Shape, source: (i: number, j: number) => number): Node {
  const [rows, columns] = shape;
  return a.graph.apply(label, [a], shape, () => {
    const from = indices(rows * columns, (k) => source(Math.floor(k / columns), k % columns));
    return linear(from.length, [{ weight: 1, from }]);
  });
}

/** The matrix to whose flat entry `target(k)` the entry k of `a` is added. */
function scatter(label: Node['label'], a: Node, shape: Shape, target: (k: number) => number): Node {
  return a.graph.apply(label, [a], shape, () =>
    linear(shape[0] * shape[1], [{ weight: 1, to: indices(a.size, target) }]),
  );
}

/** The flat entries from `offset` on, in a new shape. */
export function block(a: Node, offset: number, shape: Shape): Node {
  if (a.rows === shape[0] && a.columns === shape[1]) return a;
  return gather(['block', offset], a, shape, (i, j) => offset + i * shape[1] + j);
}

export const vectorise = (a: Node): Node => block(a, 0, [a.size, 1]);

export const transposed = (a: Node): Node =>
  a.size === 1 ? a : gather(['transpose'], a, [a.columns, a.rows], (i, j) => j * a.columns + i);

export const scaled = (weight: number, a: Node): Node =>
  weight === 1 ? a : a.graph.apply(['scale', weight], [a], shapeOfNode(a), () => linear(a.size, [{ weight }]));

/** Two operands in one shape. Only a number is repeated: NumPy and MATLAB would stretch a vector in different ways. */
export function alike(a: Node, b: Node): [Node, Node] {
  const repeated = (number: Node, other: Node): Node => gather(['repeat'], number, shapeOfNode(other), () => 0);
  if (a.rows === b.rows && a.columns === b.columns) return [a, b];
  if (a.size === 1) return [repeated(a, b), b];
  if (b.size === 1) return [a, repeated(b, a)];
  const advice = a.rows === b.columns && a.columns === b.rows ? "; transpose one with '" : '';
  throw new ExpressionError(`the shapes ${describeShape(a)} and ${describeShape(b)} differ${advice}`);
}

/** a + sign·b */
export function signedSum(a: Node, sign: 1 | -1, b: Node): Node {
  const inputs = alike(a, b);
  const [first] = inputs;
  if (b.size === 1 && b.constant?.[0] === 0) return first;
  const routes = [{ weight: 1 }, { weight: sign }];
  return a.graph.apply(['add', sign], inputs, shapeOfNode(first), () => linear(first.size, routes));
}

export const total = (a: Node): Node => (a.size === 1 ? a : scatter(['sum'], a, [1, 1], () => 0));

/** A matrix's diagonal as a column, or a vector as a diagonal matrix. */
export function diagonal(a: Node): Node {
  if (isVector(a)) return scatter(['diag'], a, [a.size, a.size], (k) => k * (a.size + 1));
  return gather(['diag'], a, [Math.min(a.rows, a.columns), 1], (i) => i * (a.columns + 1));
}

/** The parts one below another. */
export function stacked(parts: readonly Node[]): Node {
  const [first] = parts;
  const odd = parts.find(({ columns }) => columns !== first.columns);
  if (odd) throw new ExpressionError(`cannot join parts of width ${first.columns} and ${odd.columns}`);
  if (parts.length === 1) return first;
  const rows = parts.reduce((count, part) => count + part.rows, 0);
  return first.graph.apply(['stack'], parts, [rows, first.columns], () => {
    let next = 0;
    const routes = parts.map(({ size }) => ({ weight: 1, to: indices(size, () => next++) }));
    return linear(next, routes);
  });
}

export function sideBySide(parts: readonly Node[]): Node {
  const odd = parts.find(({ rows }) => rows !== parts[0].rows);
  if (odd) throw new ExpressionError(`cannot join parts of height ${parts[0].rows} and ${odd.rows}`);
  return parts.length === 1 ? parts[0] : transposed(stacked(parts.map(transposed)));
}
