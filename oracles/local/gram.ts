// Some constraints' gradients as the rows of a matrix A, and a preconditioner for A·Aᵀ where they are sparse.
import { recoverSparse } from '../../src/linalg/recover-sparse.ts';
import { barrierSolver, planElimination } from '../../src/linalg/sparse-ldl.ts';
import { fromTriplets, rowIndices } from '../../src/linalg/sparse.ts';
import { mapVector, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { Evaluation } from '../../src/riptrm/problem.ts';
import type { Frame } from '../geometry/frame.ts';
import type { LinearMap } from '../measure/form.ts';
import { ITERATIVE } from '../measure/tolerance.ts';

/** The gradients of all the constraints, in coordinates where the dot product measures angles. */
export interface Gradients {
  /** Of one gradient. */
  readonly size: number;
  /** The length of each. */
  readonly lengths: Numbers;
  /** Whether each is at hand, so that products would save nothing. */
  readonly areWritten: boolean;
  /** J·v */
  readonly slopesAlong: LinearMap;
  /** Jᵀ·w */
  readonly combination: LinearMap;
  /** Onto the coordinates that stand for tangent vectors. */
  readonly project: InPlaceMap;
  /** The same products without that projection, which may leave them sparse. */
  readonly unprojected?: Pick<Gradients, 'slopesAlong' | 'combination'>;
}

/** None under a metric, which would fill the rows. `times` takes a step to the frame's units, and a gradient back. */
export function unprojectedAt(frame: Frame, values: Evaluation, times: LinearMap = (v) => v): Gradients['unprojected'] {
  if (frame.geometry.factors.some(({ facts }) => facts.metric)) return undefined;
  return { slopesAlong: (v) => values.jacobian(times(v)), combination: (w) => times(values.jacobianTranspose(w)) };
}

/** For the rows whose entry in `open` is 1, or for all: about the inverse of their Gram matrix. */
export type GramSolver = (open?: Vector) => LinearMap;

/** A·v and Aᵀ·z, where the rows are the chosen gradients, each over its `lengths`. */
export function scaledRows(gradients: Gradients, chosen: readonly number[], lengths: Numbers) {
  function pick(slopes: Vector): Vector {
    const picked = zeros(chosen.length);
    for (let k = 0; k < picked.length; k++) picked[k] = slopes[chosen[k]] / lengths[k];
    return picked;
  }
  function spread(z: Vector): Vector {
    const weights = zeros(gradients.lengths.length);
    for (let k = 0; k < z.length; k++) weights[chosen[k]] = z[k] / lengths[k];
    return weights;
  }
  /**
   * From a sparse factor of the Euclidean gradients' Gram matrix, plus diag(`extra`)². It changes only how fast an
   * iteration ends, as for a long chain of constraints. Undefined for dense rows, and under a metric.
   */
  function gramSolver(extra = zeros(chosen.length)): GramSolver | undefined {
    const [{ size, unprojected }, count] = [gradients, chosen.length];
    if (!unprojected) return undefined;
    const rows = recoverSparse({
      rows: count,
      columns: size,
      times: (v) => pick(unprojected.slopesAlong(v)),
      transposeTimes: (z) => unprojected.combination(spread(z)),
    });
    if (!rows || rows.values.length > ITERATIVE.sparse * (count + size)) return undefined;
    const padded = [...extra.keys()].filter((k) => extra[k] !== 0);
    const transposed = fromTriplets(
      size + padded.length,
      count,
      [...rows.indices, ...padded.map((_, j) => size + j)],
      [...rowIndices(rows), ...padded],
      [...rows.values, ...padded.map((k) => extra[k])],
    );
    const [plan, ones] = [planElimination(transposed), zeros(transposed.rows).fill(1)];
    if (!plan) return undefined;
    return (open) => {
      const kept = mapVector(transposed.values, (value, k) => value * (open?.[transposed.indices[k]] ?? 1));
      return barrierSolver(plan, { ...transposed, values: kept }, ITERATIVE.shift, ones);
    };
  }
  return {
    along: (v: Vector): Vector => pick(gradients.slopesAlong(v)),
    combine: (z: Vector): Vector => gradients.combination(spread(z)),
    pick,
    spread,
    gramSolver,
  };
}
