// Products with a constant matrix that is sparse, or that stands between a matrix and its transpose.
import { symmetricPart } from '../linalg/matrix.ts';
import type { Vector } from '../linalg/vector.ts';
import type { Node } from './graph.ts';
import { denseMultiplier, multiplied, quadraticForm, sparseMultiplier } from './operations/constant-products.ts';
import { isTranspose, signedSum, transposed } from './rearrange.ts';
import { mostlyZeros, sparseValueOf, type SparseNode } from './sparse-nodes.ts';

/** a·b, where `sparse` is the constant factor on that side. */
export function bySparse(a: Node, b: Node, sparse: SparseNode, side: 'left' | 'right'): Node {
  const [other, width] = side === 'left' ? [b, b.columns] : [a, a.rows];
  // From the right, a product runs along the rows of the transpose.
  const pair = side === 'left' ? [sparse, transposed(sparse)] : [transposed(sparse), sparse];
  const [forwards, backwards] = pair.map((factor) =>
    sparseMultiplier(sparseValueOf(factor as SparseNode), width, side),
  );
  const build = () => multiplied(other.count * a.rows * b.columns, forwards, backwards);
  const cost = other.count * width * sparse.pattern.indices.length;
  return a.graph.apply(['*'], [a, b], [a.rows, b.columns], build, { inputs: [other], cost });
}

const untransposed = (a: Node): Node => (isTranspose(a) ? transposed(a) : a);

/** Its symmetric part. A symmetric matrix serves as it is, which spares a copy of what may be most of the memory. */
function symmetricValueOf(a: Node): Vector {
  const [entries, n] = [a.graph.valueOf(a), a.rows];
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++) if (entries[i * n + j] !== entries[j * n + i]) return symmetricPart(entries, n);
  return entries;
}

/** trace(XᵀZX) for a constant Z. */
export function formOf(matrix: Node, x: Node): Node {
  const [z, input] = [matrix, x].map(untransposed);
  return x.graph.shared(`form of ${z.id} and ${x.id}`, () => {
    const [sparse, side] = [mostlyZeros(z), input === x ? 'left' : 'right'] as const;
    if (!sparse) z.graph.admit(z);
    const twice = sparse && sparseValueOf(signedSum(sparse, 1, transposed(sparse)) as SparseNode);
    const hessian = () =>
      twice ? sparseMultiplier(twice, x.columns, side) : denseMultiplier(2, symmetricValueOf(z), z.rows, side);
    const traits = { inputs: [input], cost: x.columns * (twice?.values.length ?? z.size) + x.size };
    return x.graph.apply(['form'], [z, x], [1, 1], () => quadraticForm(hessian()), traits);
  });
}
