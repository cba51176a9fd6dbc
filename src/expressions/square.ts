// Functions of a square matrix that take a factorisation.
import { symmetricEigen } from '../linalg/decompositions.ts';
import { scaleColumns } from '../linalg/matrix.ts';
import { concatenate, partsOf } from '../linalg/vector.ts';
import { ExpressionError } from './expression-error.ts';
import { denseProduct } from './factors.ts';
import { describeShape, shapeOfNode, type Node, type Shape } from './graph.ts';
import { isMatrixFunction, matrixFunction, type MatrixFunction } from './matrix-functions/operations.ts';
import { isSymmetric } from './matrix-functions/spectral.ts';
import { inEachPass } from './operations/in-each-pass.ts';
import type { Operation } from './operations/operation.ts';
import { transposed } from './rearrange.ts';
import { isSparse } from './sparse-nodes.ts';

export function sideOfSquare(a: Node, user: string): number {
  if (a.rows !== a.columns) throw new ExpressionError(`${user} needs a square matrix, not ${describeShape(a)}`);
  return a.rows;
}

/** The result has that shape, or else the operand's. */
export function ofSquare(name: string, a: Node, operation: (n: number) => Operation, shape?: Shape): Node {
  const n = sideOfSquare(a, name);
  const build = () => inEachPass(a.count, operation(n));
  return a.graph.apply([name], [a], shape ?? shapeOfNode(a), build, { cost: a.count * n ** 3 });
}

export const ofMatrix = (name: MatrixFunction, a: Node): Node => ofSquare(name, a, (n) => matrixFunction(name, n));

/** A factor of a worse matrix could lose more digits than the product as it is written: this leaves ten. */
const WORST_CONDITION = 1e6;

/** S with C = S·Sᵀ, if each matrix of the constant C is positive definite. An inverse goes by its operand, whose symmetry is exact. */
function factorOf(c: Node): Node | undefined {
  const [{ graph, rows: n, count }, isInverse] = [c, c.label[0] === 'inv'];
  const matrices = partsOf(graph.valueOf(isInverse ? c.operands[0] : c), count);
  if (!matrices.every((matrix) => isSymmetric(matrix, n))) return undefined;
  const systems = matrices.map((matrix) => symmetricEigen(matrix, n));
  if (!systems.every(({ values }) => WORST_CONDITION * values[0] > Math.abs(values[n - 1]))) return undefined;
  const root = (value: number): number => value ** (isInverse ? -0.5 : 0.5);
  const factors = systems.map(({ values, vectors }) => scaleColumns(vectors, values.map(root)));
  return graph.constant(shapeOfNode(c), concatenate(factors), count);
}

/**
 * Sᵀ·X·S for C·X or X·C, which is similar to them, and symmetric if X is. Without this, the benchmark's Karcher mean
 * takes over twice as long.
 */
function symmetricSimilar(a: Node): Node {
  if (a.fixed || a.label[0] !== '*') return a;
  const [c, x] = a.operands[0].fixed ? a.operands : a.operands.toReversed();
  if (!c.fixed || c.rows !== c.columns || isSparse(c) || isSparse(x)) return a;
  const factor = a.graph.shared(`factor of ${c.id}`, () => factorOf(c) ?? c);
  return factor === c ? a : denseProduct(denseProduct(transposed(factor), x), factor);
}

/** The trace of that power of `a` in one operation, if `a` is an expm, logm or sqrtm. Similar matrices have the same. */
export function traceOfMatrixFunction({ label: [name], operands }: Node, power: 1 | 2): Node | undefined {
  if (!isMatrixFunction(name)) return undefined;
  const operation = (n: number): Operation => matrixFunction(name, n, power);
  return ofSquare(`trace ${power} of ${name}`, symmetricSimilar(operands[0]), operation, [1, 1]);
}
