// C·X and X·C are similar to S·X·Sᵀ where C = SᵀS, so a trace of a function is the same for all three. The last is
// symmetric if X is, and its eigensystem is many times cheaper.
import { symmetricSpectra } from '../linalg/decompositions.ts';
import { addMultiples, mapVector, maxAbs, zeros } from '../linalg/vector.ts';
import { denseProduct } from './factors.ts';
import { shapeOfNode, type Node } from './graph.ts';
import { isSymmetric } from './matrix-functions/symmetric.ts';
import { transposed } from './rearrange.ts';
import { isSparse } from './sparse-nodes.ts';

/** A root of a worse matrix could lose more digits than the product as it is written. */
const WORST_CONDITION = 1e6;

/** S, if each matrix of the constant is positive definite. An inverse goes by its operand, whose symmetry is exact. */
function rootOf(c: Node): Node | undefined {
  const [{ graph, rows: n, count }, isInverse] = [c, c.label[0] === 'inv'];
  const entries = graph.valueOf(isInverse ? c.operands[0] : c);
  if (!isSymmetric(entries, n)) return undefined;
  const { values, bases } = symmetricSpectra(entries, n);
  for (let at = 0; at < values.length; at += n) {
    const own = values.subarray(at, at + n);
    if (!(WORST_CONDITION * Math.min(...own) > maxAbs(own))) return undefined;
  }
  const factors = mapVector(values, (value) => value ** (isInverse ? -0.5 : 0.5));
  return graph.constant(shapeOfNode(c), addMultiples(zeros(bases.length), 1, factors, bases), count);
}

/** A matrix that is similar to `a` at every point, and more often symmetric. */
export function symmetricTwin(a: Node): Node {
  const isPlain = a.label[0] === '*' && a.operands.every((part) => part.rows === part.columns && !isSparse(part));
  if (!isPlain || a.fixed) return a;
  const [c, x] = a.operands[0].fixed ? a.operands : a.operands.toReversed();
  if (!c.fixed) return a;
  return a.graph.shared(`twin of ${a.id}`, () => {
    const root = rootOf(c);
    return root ? denseProduct(denseProduct(root, x), transposed(root)) : a;
  });
}
