// Products with a constant matrix that is sparse, or that stands between a matrix and its transpose.
import { symmetricPart } from '../linalg/matrix.ts';
import type { Node } from './graph.ts';
import { congruenceOperation, denseMultiplier, multiplied, sparseMultiplier } from './operations/constant-products.ts';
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

function isSymmetric(a: Node): boolean {
  const sparse = mostlyZeros(a);
  if (sparse) {
    const difference = signedSum(sparse, -1, transposed(sparse)) as SparseNode;
    return sparseValueOf(difference).values.every((value) => value === 0);
  }
  const [entries, n] = [a.graph.valueOf(a), a.rows];
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) if (entries[i * n + j] !== entries[j * n + i]) return false;
  return true;
}

/** The n × n matrix XᵀZX for a symmetric constant Z or, with n = 1, its trace for any constant Z. */
function quadratic(name: string, z: Node, x: Node, input: Node, n: number): Node {
  return x.graph.shared(`${name} of ${z.id} and ${x.id}`, () => {
    const [sparse, side] = [mostlyZeros(z), input === x ? 'left' : 'right'] as const;
    if (!sparse) z.graph.admit(z);
    const twice = sparse && sparseValueOf(signedSum(sparse, 1, transposed(sparse)) as SparseNode);
    // A symmetric matrix serves as it is, which spares a copy of what may be most of the memory.
    const entries = () => (isSymmetric(z) ? z.graph.valueOf(z) : symmetricPart(z.graph.valueOf(z), z.rows));
    const hessian = () =>
      twice ? sparseMultiplier(twice, x.columns, side) : denseMultiplier(2, entries(), z.rows, side);
    const traits = { inputs: [input], cost: x.columns * (twice?.values.length ?? z.size) + x.size * n };
    return x.graph.apply([name], [z, x], [n, n], () => congruenceOperation(hessian(), x.size / n, n), traits);
  });
}

/** trace(XᵀZX) for a constant Z. */
export const formOf = (z: Node, x: Node): Node => quadratic('form', untransposed(z), x, untransposed(x), 1);

/**
 * XᵀZX, if Z is a symmetric constant and X is narrow, so that the product with Z is most of the work. Without this,
 * logdet(XᵀZX + 3I) on the data of the benchmark's dominant-subspace takes half as long again.
 */
export function congruence(matrix: Node, x: Node): Node | undefined {
  const z = untransposed(matrix);
  const pays = z.fixed && !x.fixed && z.count === 1 && x.count === 1 && x.columns < x.rows && isSymmetric(z);
  return pays ? quadratic('congruence', z, x, x, x.columns) : undefined;
}
