import { mapVector, norm, type Vector } from '../linalg/vector.ts';
import type { Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

/** Positive vectors with the metric Σ u_i v_i / x_i², which is flat in log x. */
export function positive({ n }: SpecOf<'positive'>): Manifold {
  return {
    size: n,
    dimension: n,
    typicalDistance: Math.sqrt(n),
    at(x) {
      const logRatios = (z: Vector): Vector => mapVector(x, (xi, i) => Math.log(z[i] / xi));
      return {
        lower: (v) => mapVector(x, (xi, i) => v[i] / (xi * xi)),
        project: (a) => a,
        gradient: (egrad) => mapVector(x, (xi, i) => xi * xi * egrad[i]),
        hessian: (egrad) => (ehess, v) => mapVector(x, (xi, i) => xi * (xi * ehess[i] + egrad[i] * v[i])),
        // The quadratic part of exp: always positive, and it cannot overflow on a long step.
        retract: (v) => mapVector(x, (xi, i) => xi + v[i] + (v[i] * v[i]) / (2 * xi)),
        violation: () => (x.every((xi) => xi > 0) ? 0 : Infinity),
        exp: (v) => mapVector(x, (xi, i) => xi * Math.exp(v[i] / xi)),
        log: (z) => logRatios(z).map((ratio, i) => x[i] * ratio),
        distance: (z) => norm(logRatios(z)),
        transport: (v, w) => mapVector(x, (xi, i) => w[i] * Math.exp(v[i] / xi)),
      };
    },
  };
}
