import { add, addScaled, dot, norm, scale, subtract, type Vector } from '../linalg/vector.ts';
import type { Manifold } from './manifold.ts';
import type { SpecOf } from './spec.ts';

const lower = (v: Vector): Vector => v.map((value, i) => (i === 0 ? -value : value));
const minkowski = (u: Vector, v: Vector): number => dot(lower(u), v);
const spacelikeLength = (v: Vector): number => Math.sqrt(Math.max(0, minkowski(v, v)));
const sinhc = (t: number): number => (t === 0 ? 1 : Math.sinh(t) / t);
/** The x₀ that puts the other coordinates on the hyperboloid. */
const height = (x: Vector): number => Math.hypot(1, norm(x.subarray(1)));

/** The upper sheet of the hyperboloid −x₀² + Σx_i² = −1. */
export function hyperbolic({ n }: SpecOf<'hyperbolic'>): Manifold {
  return {
    size: n + 1,
    dimension: n,
    typicalDistance: Math.sqrt(n),
    at(x) {
      const project = (a: Vector): Vector => addScaled(a, minkowski(x, a), x);
      // From the chord: arcosh(−⟨x,z⟩) loses half the digits for close points.
      const distance = (z: Vector): number => 2 * Math.asinh(spacelikeLength(subtract(z, x)) / 2);
      function exp(v: Vector): Vector {
        const t = spacelikeLength(v);
        const z = addScaled(scale(Math.cosh(t), x), sinhc(t), v);
        // Without this, rounding errors grow from step to step.
        z[0] = height(z);
        return z;
      }
      return {
        lower,
        project,
        gradient: (egrad) => project(lower(egrad)),
        hessian(egrad) {
          const radial = dot(x, egrad);
          return (ehess, v) => project(addScaled(lower(ehess), radial, v));
        },
        retract: exp,
        violation: () => Math.abs(x[0] - height(x)),
        exp,
        log: (z) => scale(1 / sinhc(distance(z)), project(subtract(z, x))),
        distance,
        transport(v, w) {
          const t = spacelikeLength(v);
          const turn = add(scale(sinhc(t), x), scale(sinhc(t / 2) ** 2 / 2, v));
          return addScaled(w, minkowski(v, w), turn);
        },
      };
    },
  };
}
