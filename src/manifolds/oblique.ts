import { transpose } from '../linalg/matrix.ts';
import type { Vector } from '../linalg/vector.ts';
import { batchedAt, unitVectors, type RareOperations } from './copies.ts';
import type { Manifold } from './manifold.ts';
import { product } from './product.ts';
import type { SpecOf } from './spec.ts';
import { sphere } from './sphere.ts';

/** A product of spheres, but stored row by row: transposing lays the columns one after another. */
export function oblique({ n, p }: SpecOf<'oblique'>): Manifold {
  const spheres = product(Array<Manifold>(p).fill(sphere({ kind: 'sphere', n })));
  const byColumns = (a: Vector): Vector => transpose(a, n);
  const byRows = (a: Vector): Vector => transpose(a, p);
  function rareAt(x: Vector): RareOperations {
    const space = spheres.at(byColumns(x)) as RareOperations;
    return {
      retract: (v) => byRows(space.retract(byColumns(v))),
      violation: space.violation,
      basis: () => space.basis().map(byRows),
      exp: (v) => byRows(space.exp(byColumns(v))),
      log: (z) => byRows(space.log(byColumns(z))),
      distance: (z) => space.distance(byColumns(z)),
      transport: (v, w) => byRows(space.transport(byColumns(v), byColumns(w))),
    };
  }
  return {
    size: n * p,
    dimension: spheres.dimension,
    typicalDistance: Math.sqrt(spheres.dimension),
    at: batchedAt(unitVectors(p, n, p, 1), rareAt, true),
  };
}
