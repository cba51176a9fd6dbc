// A sparse node is a pattern and a loop over its stored entries, which may depend on the point.
// It is filled in with zeros only for an operation that has no sparse form.
import { LIMITS } from '../formats/limits.ts';
import { compress, fromDense, fromTriplets, rowIndices, type Pattern, type SparseMatrix } from '../linalg/sparse.ts';
import { requireWithin, type Graph, type Node, type Shape } from './graph.ts';
import { linear } from './operations/linear.ts';
import { turn } from './operations/strided-product.ts';
import { indices, isUnbroken, picked, spread, summedInto, turned } from './views.ts';

export type SparseNode = Node & { readonly pattern: Pattern };

export const isSparse = (a: Node): a is SparseNode => a.pattern !== undefined;
export const storedIn = (a: SparseNode): Node => a.inputs[0];

/** The label and the operands say how it came about, as they would for a dense node. */
export function withPattern(label: Node['label'], operands: readonly Node[], pattern: Pattern, stored: Node): Node {
  const { rows, columns, indices: across } = pattern;
  const build = () =>
    linear(rows * columns, [{ weight: 1, to: rowIndices(pattern).map((i, k) => i * columns + across[k]) }]);
  const traits = { inputs: [spread(stored, across.length)], count: 1, pattern };
  return stored.graph.apply(label, operands, [rows, columns], build, traits);
}

/** The matrix to whose entry (down[k], across[k]) pass k of `values` is added. */
export function sparseAt(
  label: Node['label'],
  operands: readonly Node[],
  [rows, columns]: Shape,
  [down, across]: readonly Int32Array[],
  values: Node,
): Node {
  const { pattern, slots } = compress(rows, columns, down, across);
  return withPattern(label, operands, pattern, summedInto(values, slots, pattern.indices.length));
}

/** It stores one zero, because no node is empty. */
export const sparseZero = (graph: Graph, [rows, columns]: Shape): Node =>
  sparseConstant(graph, fromTriplets(rows, columns, [0], [0], [0]));

export function sparseConstant(graph: Graph, { values, ...pattern }: SparseMatrix): Node {
  if (values.length === 0) return sparseZero(graph, [pattern.rows, pattern.columns]);
  const stored = graph.constant([1, 1], values, values.length);
  return withPattern(['sparse'], [stored], pattern, stored);
}

export const sparseValueOf = (a: SparseNode): SparseMatrix => ({ ...a.pattern, values: a.graph.valueOf(storedIn(a)) });

export function sparseTranspose(a: SparseNode): Node {
  if (a.label[0] === 'transpose') return a.operands[0];
  return a.graph.shared(`transpose of ${a.id}`, () =>
    sparseAt(['transpose'], [a], [a.columns, a.rows], [a.pattern.indices, rowIndices(a.pattern)], storedIn(a)),
  );
}

/** The pattern that holds both, and the stored entries of each in it. */
export function inUnion(a: SparseNode, b: SparseNode): { pattern: Pattern; stored: Node[] } {
  if (a.pattern === b.pattern) return { pattern: a.pattern, stored: [storedIn(a), storedIn(b)] };
  const { length } = a.pattern.indices;
  function joined(list: (pattern: Pattern) => Int32Array): Int32Array {
    const both = new Int32Array(length + b.pattern.indices.length);
    both.set(list(a.pattern));
    both.set(list(b.pattern), length);
    return both;
  }
  const across = joined((pattern) => pattern.indices);
  const { pattern, slots } = compress(a.rows, a.columns, joined(rowIndices), across);
  const into = (part: SparseNode, own: Int32Array): Node => summedInto(storedIn(part), own, pattern.indices.length);
  return { pattern, stored: [into(a, slots.subarray(0, length)), into(b, slots.subarray(length))] };
}

/** In pass k, the entry (down[k], across[k]). */
export function lookedUp(a: SparseNode, down: Int32Array, across: Int32Array): Node {
  const { starts, indices: columns } = a.pattern;
  const slots = down.map((i, k) => {
    let [low, high] = [starts[i], starts[i + 1]];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (columns[middle] < across[k]) low = middle + 1;
      else high = middle;
    }
    return low < starts[i + 1] && columns[low] === across[k] ? low : -1;
  });
  const passes = indices(slots.length, (k) => k).filter((k) => slots[k] >= 0);
  if (passes.length === 0) return a.graph.number(0);
  const found = slots.filter((slot) => slot >= 0);
  return summedInto(picked(storedIn(a), found), passes, slots.length);
}

/** The pairs of stored entries that meet in a·b, and the entry of the product to which each pair adds. */
export function meetings(a: SparseNode, b: SparseNode): { factors: Node[]; places: Int32Array[] } | undefined {
  const [{ indices: middle }, { starts, indices: across }] = [a.pattern, b.pattern];
  const count = middle.reduce((total, k) => total + starts[k + 1] - starts[k], 0);
  if (count === 0) return undefined;
  requireWithin(count);
  const [left, right, down] = [new Int32Array(count), new Int32Array(count), rowIndices(a.pattern)];
  for (let p = 0, next = 0; p < middle.length; p++) {
    for (let q = starts[middle[p]]; q < starts[middle[p] + 1]; q++, next++) [left[next], right[next]] = [p, q];
  }
  return {
    factors: [picked(storedIn(a), left), picked(storedIn(b), right)],
    places: [left.map((p) => down[p]), right.map((q) => across[q])],
  };
}

/** Above this share of stored entries the dense product is taken, which needs no index and reuses what it loads. */
const WORTH_SKIPPING = 1 / 8;

/** `a` as a sparse node, if its product is quicker so: one that is sparse enough, or a constant table that is mostly zeros. */
export function mostlyZeros(a: Node): SparseNode | undefined {
  const isLarge = a.size > LIMITS.entries;
  if (isSparse(a)) return isLarge || a.pattern.indices.length <= WORTH_SKIPPING * a.size ? a : undefined;
  if (!a.fixed || a.count > 1 || a.rows === 1 || a.columns === 1 || isLarge) return undefined;
  if (a.layout && isUnbroken(turn(a.layout), [a.columns, a.rows])) {
    const original = mostlyZeros(turned(a));
    return original && (sparseTranspose(original) as SparseNode);
  }
  const found = a.graph.shared(`zeros of ${a.id}`, () => {
    const matrix = fromDense(a.graph.valueOf(a), a.rows, WORTH_SKIPPING * a.size);
    return matrix ? sparseConstant(a.graph, matrix) : a;
  });
  return isSparse(found) ? found : undefined;
}
