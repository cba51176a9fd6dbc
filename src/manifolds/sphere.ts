import {
  accumulate,
  add,
  addScaled,
  dot,
  EPSILON,
  norm,
  scale,
  subtract,
  unitVector,
  type Vector,
} from '../linalg/vector.ts';
import { sinc, writable, type Manifold, type TangentSpace } from './manifold.ts';
import type { SpecOf } from './spec.ts';

const normalise = (a: Vector): Vector => scale(1 / norm(a), a);

export function sphere({ n }: SpecOf<'sphere'>): Manifold {
  return {
    size: n,
    dimension: n - 1,
    typicalDistance: Math.PI,
    at(x) {
      const project = (a: Vector, overwrite?: unknown): Vector => accumulate(writable(a, overwrite), -dot(x, a), x);
      // Half-angle form: arccos(x·z) loses half the digits for close and for opposite points.
      const distance = (z: Vector): number => 2 * Math.atan2(norm(subtract(z, x)), norm(add(z, x)));
      const space = {
        project,
        gradient: project,
        hessian(egrad) {
          const radial = dot(x, egrad);
          return (ehess, v, overwrite) => project(accumulate(writable(ehess, overwrite), -radial, v), true);
        },
        retract: (v) => normalise(add(x, v)),
        violation: () => Math.abs(norm(x) - 1),
        // The reflection that swaps x with ∓e₀ carries the other axes into the tangent space.
        basis() {
          const mirror = normalise(addScaled(x, x[0] < 0 ? -norm(x) : norm(x), unitVector(n, 0)));
          return Array.from({ length: n - 1 }, (_, k) => addScaled(unitVector(n, k + 1), -2 * mirror[k + 1], mirror));
        },
        exp(v) {
          const angle = norm(v);
          return addScaled(scale(Math.cos(angle), x), sinc(angle), v);
        },
        log(z): Vector {
          // From the nearer of x and −x, so that little cancels. Opposite x, any direction is a shortest one.
          const across = project(project(addScaled(z, dot(x, z) < 0 ? 1 : -1, x)));
          const isTangent = norm(across) > EPSILON ** 1.5 && Math.abs(dot(x, across)) < 1e3 * EPSILON * norm(across);
          const heading = isTangent || norm(across) > Math.sqrt(EPSILON) ? across : space.basis()[0];
          return scale(distance(z) / norm(heading), heading);
        },
        distance,
        transport(v, w) {
          const angle = norm(v);
          const turn = addScaled(scale(sinc(angle), x), sinc(angle / 2) ** 2 / 2, v);
          return addScaled(w, -dot(v, w), turn);
        },
      } satisfies TangentSpace;
      return space;
    },
  };
}
