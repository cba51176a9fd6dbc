// Products with a constant matrix that is sparse, or that stands between a matrix and its transpose.
import { symmetricPart } from '../linalg/matrix.ts';
import type { Node } from './graph.ts';
import {
  congruenceOperation,
  denseMultiplier,
  multiplied,
  quadraticForm,
  sparseMultiplier,
  type Multiplier,
  type Side,
} from './operations/constant-products.ts';
import { isTranspose, signedSum, transposed } from './rearrange.ts';
import { mostlyZeros, sparseValueOf, type SparseNode } from './sparse-nodes.ts';

/** a·b, where `sparse` is the constant factor on that side. */
export function bySparse(a: Node, b: Node, sparse: SparseNode, side: Side): Node {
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

/** The product with Z + Zᵀ from one side, for a partner of that width, and its multiplications. */
function symmetrised(z: Node, width: number, side: Side): { build: () => Multiplier; cost: number } {
  const sparse = mostlyZeros(z);
  if (sparse) {
    const twice = signedSum(sparse, 1, transposed(sparse)) as SparseNode;
    const matrix = sparseValueOf(twice);
    return { build: () => sparseMultiplier(matrix, width, side), cost: width * matrix.values.length };
  }
  const entries = z.graph.valueOf(z);
  // A symmetric matrix serves as it is, which spares a copy of what may be most of the memory.
  const build = () => denseMultiplier(2, isSymmetric(z) ? entries : symmetricPart(entries, z.rows), z.rows, side);
  return { build, cost: width * z.size };
}

/** trace(XᵀZX) for a constant Z. */
export function formOf(matrix: Node, x: Node): Node {
  const [z, input] = [untransposed(matrix), untransposed(x)];
  const side = input === x ? 'left' : 'right';
  return x.graph.shared(`form of ${z.id} and ${x.id}`, () => {
    const { build, cost } = symmetrised(z, x.columns, side);
    return x.graph.apply(['form'], [z, x], [1, 1], () => quadraticForm(build()), { inputs: [input], cost });
  });
}

/**
 * XᵀZX, if Z is a symmetric constant and X is narrow, so that the product with Z is most of the work. Without this,
 * logdet(XᵀZX + 3I) on the data of the benchmark's dominant-subspace takes half as long again.
 */
export function congruence(matrix: Node, x: Node): Node | undefined {
  const [z, { rows, columns }] = [untransposed(matrix), x];
  if (!z.fixed || x.fixed || z.count > 1 || x.count > 1 || columns >= rows || !isSymmetric(z)) return undefined;
  const { build, cost } = symmetrised(z, columns, 'left');
  const traits = { inputs: [x], cost: cost + x.size * columns };
  return x.graph.apply(
    ['congruence'],
    [z, x],
    [columns, columns],
    () => congruenceOperation(build(), rows, columns),
    traits,
  );
}
