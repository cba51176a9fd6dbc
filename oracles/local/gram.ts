// Solves with the Gram matrix of some constraints' gradients, from products.
import { recoverSparse } from '../../src/linalg/recover-sparse.ts';
import { barrierSolver, planElimination } from '../../src/linalg/sparse-ldl.ts';
import { fromTriplets, rowIndices } from '../../src/linalg/sparse.ts';
import { add, entrywise, mapVector, maxAbs, subtract, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { DEPENDENT_ANGLE, ITERATIVE } from '../measure/tolerance.ts';
import type { Derivatives } from './derivatives.ts';
import { conjugateResiduals, type Solved } from './krylov.ts';
import type { LinearMap } from './linear.ts';

/** The gradients of all the constraints, in coordinates where the dot product measures angles. */
export interface Gradients {
  readonly model: Derivatives;
  /** The length of each. */
  readonly lengths: Vector;
  /** Takes a step in these coordinates to the model's, and a gradient back. */
  readonly times: LinearMap;
}

/** An eigenvalue of the Gram matrix of unit gradients is the square of an angle by which they are independent. */
export const FLAT = DEPENDENT_ANGLE ** 2;
/** Beyond so many entries for each row and column, gradients count as dense. It trades memory for products. */
const SPARSE = 20;
/** On the diagonal, so that dependent rows still have a factor. Like the factor itself, it changes no answer. */
const SHIFT = 1e-9;

/** The matrix A·Aᵀ + diag(`extra`)² of the chosen gradients, scaled to a unit diagonal. */
export function gramOf({ model, lengths, times }: Gradients, chosen: readonly number[], extra?: Vector) {
  const [{ frame, values }, count] = [model, chosen.length];
  const sizes = mapVector(chosen, (i) => (extra ? Math.hypot(lengths[i], extra[i]) : lengths[i]));
  const diagonal = mapVector(chosen, (i, k) => (extra ? extra[i] / sizes[k] : 0));
  function pick(slopes: Vector): Vector {
    const z = zeros(count);
    for (let k = 0; k < count; k++) z[k] = slopes[chosen[k]] / sizes[k];
    return z;
  }
  function spread(z: Vector): Vector {
    const weights = zeros(lengths.length);
    for (let k = 0; k < count; k++) weights[chosen[k]] = z[k] / sizes[k];
    return weights;
  }
  const along: LinearMap = (v) => pick(model.jacobian.times(times(v)));
  const combination: LinearMap = (z) => times(model.transpose.times(spread(z)));
  const ofRows: LinearMap = (z) => along(combination(z));
  const apply: LinearMap = extra ? (z) => add(ofRows(z), entrywise(diagonal, entrywise(diagonal, z))) : ofRows;

  /** From a sparse factor for the Euclidean gradients, as a long chain of constraints needs. A metric would fill it. */
  const preconditioner = once((): LinearMap | undefined => {
    if (frame.geometry.factors.some(({ facts }) => facts.metric)) return undefined;
    const rows = recoverSparse({
      rows: count,
      columns: frame.dimension,
      times: (v) => pick(values.jacobian(times(v))),
      transposeTimes: (z) => times(values.jacobianTranspose(spread(z))),
    });
    if (!rows || rows.values.length > SPARSE * (count + frame.dimension)) return undefined;
    const padded = [...diagonal.keys()].filter((k) => diagonal[k] !== 0);
    const transposed = fromTriplets(
      frame.dimension + padded.length,
      count,
      [...rows.indices, ...padded.map((_, j) => frame.dimension + j)],
      [...rowIndices(rows), ...padded],
      [...rows.values, ...padded.map((k) => diagonal[k])],
    );
    const plan = planElimination(transposed);
    return plan && barrierSolver(plan, transposed, SHIFT, zeros(transposed.rows).fill(1));
  });
  let isSlow = false;
  const probe = arbitraryVector(count, 1);
  const isIdentity = once(() => maxAbs(subtract(apply(probe), probe)) <= ITERATIVE.rounding);
  /** For bounds the matrix is the identity or near it, so a few products do, however many there are. */
  function solve(b: Vector, target: number, limit: number): Solved {
    if (isIdentity()) return { x: b, products: 0, end: 'target' };
    const quick = isSlow ? undefined : conjugateResiduals(apply, b, target, ITERATIVE.quick, { flat: FLAT });
    if (quick && quick.end !== 'limit') return quick;
    isSlow = true;
    return conjugateResiduals(apply, b, target, limit, { flat: FLAT, precondition: preconditioner() });
  }
  return { pick, spread, along, combination, apply, solve };
}
