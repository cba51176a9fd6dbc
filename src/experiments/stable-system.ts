import { multiply, timesTranspose, transposeTimes } from '../linalg/matrix.ts';
import { roomFor, subtract, tabulate, toVector, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Problem } from '../riptrm/problem.ts';
import { LOSSES, type Loss, type LossName } from './stable-system-loss.ts';

/** What is known of one entry of A: it lies in [lower, upper], or at least `radius` away from `centre`. */
export type Prior = { readonly row: number; readonly column: number } & (
  { readonly lower: number; readonly upper: number } | { readonly centre: number; readonly radius: number }
);

export interface StableSystemData {
  /** The size of A. */
  readonly n: number;
  /** Each is n × steps, with one observed state in a column. */
  readonly trajectories: readonly Vector[];
  readonly priors: readonly Prior[];
}

/** A constraint on the entry of A at a flat index, with its first and second derivatives in that entry. */
interface EntryConstraint {
  readonly entry: number;
  value(a: number): number;
  slope(a: number): number;
  readonly curvature: number;
}

function entryConstraints(prior: Prior, n: number): EntryConstraint[] {
  const entry = prior.row * n + prior.column;
  if ('centre' in prior) {
    const { centre, radius } = prior;
    return [{ entry, value: (a) => (a - centre) ** 2 - radius ** 2, slope: (a) => 2 * (a - centre), curvature: 2 }];
  }
  return [
    { entry, value: (a) => a - prior.lower, slope: () => 1, curvature: 0 },
    { entry, value: (a) => prior.upper - a, slope: () => -1, curvature: 0 },
  ];
}

/** Fits ẋ = Ax to the trajectories over A = (J − R)Q, which is stable for every skew J and positive definite R and Q. */
export function stableSystem({ n, trajectories, priors }: StableSystemData, lossName: LossName = 'squared'): Problem {
  return overStableMatrices(n, priors, LOSSES[lossName](trajectories, n));
}

/** Minimises a function of A = (J − R)Q under the priors. A point is J, R and Q, one after another. */
export function overStableMatrices(n: number, priors: readonly Prior[], lossAt: (a: Vector) => Loss): Problem {
  const size = n * n;
  const constraints = priors.flatMap((prior) => entryConstraints(prior, n));
  const count = constraints.length;
  /** B = J − R and Q, of a point or a direction. */
  const split = (x: Vector) => ({ b: subtract(x.subarray(0, size), x.subarray(size)), q: x.subarray(2 * size) });
  /** A gradient in (J, R, Q) from those in B and Q. */
  function join(inB: Vector, inQ: Vector, into?: Vector): Vector {
    const out = roomFor(into, 3 * size);
    for (let k = 0; k < size; k++) {
      out[k] = inB[k];
      out[size + k] = -inB[k];
      out[2 * size + k] = inQ[k];
    }
    return out;
  }

  return {
    manifold: { kind: 'product', factors: (['skew', 'spd', 'spd'] as const).map((kind) => ({ kind, n })) },
    constraintCount: count,
    evaluate(x) {
      const { b, q } = split(x);
      const a = multiply(b, q, n);
      const loss = lossAt(a);
      const slopes = tabulate(count, (i) => constraints[i].slope(a[constraints[i].entry]));
      const changeOfA = (v: { b: Vector; q: Vector }): Vector => multiply(b, v.q, n, multiply(v.b, q, n));
      const pullBack = (inA: Vector, into?: Vector): Vector =>
        join(timesTranspose(inA, q, n), transposeTimes(b, inA, n), into);
      /** Σ w_i ∇g_i, as a gradient in A. */
      function weightedSlopes(w: Vector): Vector {
        const out = zeros(size);
        for (let i = 0; i < count; i++) out[constraints[i].entry] += w[i] * slopes[i];
        return out;
      }
      return {
        objective: loss.value,
        constraints: tabulate(count, (i) => constraints[i].value(a[constraints[i].entry])),
        objectiveGradient: once(() => pullBack(loss.gradient())),
        jacobian(v) {
          const change = changeOfA(split(v));
          const out = zeros(count);
          for (let i = 0; i < count; i++) out[i] = slopes[i] * change[constraints[i].entry];
          return out;
        },
        jacobianTranspose: (w, into) => pullBack(weightedSlopes(w), into),
        lagrangianHessian(y) {
          const gradient = subtract(loss.gradient(), weightedSlopes(y));
          const hessian = toVector(loss.hessian());
          constraints.forEach(({ entry, curvature }, i) => (hessian[entry * (size + 1)] -= y[i] * curvature));
          return (v, into) => {
            const direction = split(v);
            const change = multiply(hessian, changeOfA(direction), size);
            return join(
              timesTranspose(gradient, direction.q, n, timesTranspose(change, q, n)),
              transposeTimes(direction.b, gradient, n, transposeTimes(b, change, n)),
              into,
            );
          };
        },
      };
    },
  };
}
