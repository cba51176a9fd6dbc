import { transpose } from '../linalg/matrix.ts';
import type { Vector } from '../linalg/vector.ts';
import type { Manifold } from './manifold.ts';
import { product } from './product.ts';
import type { SpecOf } from './spec.ts';
import { sphere } from './sphere.ts';

/** A product of spheres, but stored row by row: transposing lays the columns one after another. */
export function oblique({ n, p }: SpecOf<'oblique'>): Manifold {
  const spheres = product(Array.from({ length: p }, () => sphere({ kind: 'sphere', n })));
  const byColumns = (a: Vector): Vector => transpose(a, n);
  const byRows =
    (map: (...parts: Vector[]) => Vector) =>
    (...parts: Vector[]): Vector =>
      transpose(map(...parts.map(byColumns)), p);
  return {
    size: n * p,
    dimension: spheres.dimension,
    typicalDistance: Math.sqrt(spheres.dimension),
    at(x) {
      const { project, hessian, retract, violation, exp, log, distance, transport } = spheres.at(byColumns(x));
      return {
        project: byRows(project),
        gradient: byRows(project),
        hessian: (egrad) => byRows(hessian(byColumns(egrad))),
        retract: byRows(retract),
        violation,
        exp: exp && byRows(exp),
        log: log && byRows(log),
        distance: distance && ((z) => distance(byColumns(z))),
        transport: transport && byRows(transport),
      };
    },
  };
}
