// The linear maps: nodes whose entries are sums of other nodes' entries.
import { ExpressionError } from './expression-error.ts';
import { describeShape, isVector, lengthOf, numberIn, shapeOfNode, type Node, type Shape } from './graph.ts';
import { turn } from './operations/strided-product.ts';
import { inUnion, isSparse, sparseTranspose, storedIn, withPattern } from './sparse-nodes.ts';
import { combined, entryByEntry, indices, isUnbroken, reshaped, spread, turned } from './views.ts';

/** In each pass, the matrix to whose flat entry `target(k)` the entry k of `a` is added. */
export function scatter(label: Node['label'], a: Node, shape: Shape, target: (k: number) => number): Node {
  const size = shape[0] * shape[1];
  const to = () => indices(lengthOf(a), (k) => Math.floor(k / a.size) * size + target(k % a.size));
  return combined(label, [{ operand: a, to }], shape, a.count);
}

export const vectorise = (a: Node): Node => reshaped(a, [a.size, 1]);

export const transposed = (a: Node): Node => (isSparse(a) ? sparseTranspose(a) : turned(a));

/** Whether `a` is the transpose of something plainer: it lies column by column, or is a computed vector turned. */
export function isTranspose(a: Node): boolean {
  if (!a.layout || a.size === 1) return a.label[0] === 'transpose';
  if (isVector(a)) return turned(a) === a.inputs[0];
  return isUnbroken(turn(a.layout), [a.columns, a.rows]);
}

export function scaled(weight: number, a: Node): Node {
  if (weight === 1) return a;
  if (isSparse(a)) return withPattern(['scale', weight], [a], a.pattern, scaled(weight, storedIn(a)));
  const traits = entryByEntry([a], ([other]) => scaled(weight, other));
  return combined(['scale', weight], [{ operand: a, weight }], shapeOfNode(a), a.count, traits);
}

/** Two operands in one shape. Only a number is repeated: NumPy and MATLAB would stretch a vector in different ways. */
export function alike(a: Node, b: Node): [Node, Node] {
  if (a.size > 1 && b.size > 1 && (a.rows !== b.rows || a.columns !== b.columns)) {
    const advice = a.rows === b.columns && a.columns === b.rows ? "; transpose one with '" : '';
    throw new ExpressionError(`the shapes ${describeShape(a)} and ${describeShape(b)} differ${advice}`);
  }
  const [count, shape] = [Math.max(a.count, b.count), shapeOfNode(a.size > 1 ? a : b)];
  return [spread(a, count, shape), spread(b, count, shape)];
}

/** a + sign·b */
export function signedSum(a: Node, sign: 1 | -1, b: Node): Node {
  if (numberIn(b) === 0) return a;
  const [left, right] = alike(a, b);
  if (isSparse(left) && isSparse(right)) {
    const { pattern, stored } = inUnion(left, right);
    return withPattern(['add', sign], [left, right], pattern, signedSum(stored[0], sign, stored[1]));
  }
  const traits = entryByEntry([left, right], ([p, q]) => signedSum(p, sign, q));
  const terms = [{ operand: left }, { operand: right, weight: sign }];
  return combined(['add', sign], terms, shapeOfNode(left), left.count, traits);
}

/** The parts one below another. */
export function stacked(parts: readonly Node[]): Node {
  const [first] = parts;
  const odd = parts.find(({ columns }) => columns !== first.columns);
  if (odd) throw new ExpressionError(`cannot join parts of width ${first.columns} and ${odd.columns}`);
  if (parts.length === 1) return first;
  const count = parts.reduce((most, part) => Math.max(most, part.count), 1);
  let end = 0;
  const terms = parts.map((part) => {
    const [start, { size }] = [end, part];
    end += size;
    const to = () => indices(count * size, (k) => Math.floor(k / size) * end + start + (k % size));
    return { operand: spread(part, count), to };
  });
  return combined(['stack'], terms, [end / first.columns, first.columns], count);
}

export function sideBySide(parts: readonly Node[]): Node {
  const odd = parts.find(({ rows }) => rows !== parts[0].rows);
  if (odd) throw new ExpressionError(`cannot join parts of height ${parts[0].rows} and ${odd.rows}`);
  return parts.length === 1 ? parts[0] : transposed(stacked(parts.map(transposed)));
}
