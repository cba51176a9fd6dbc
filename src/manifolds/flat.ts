import type { SpecOf } from '../formats/manifold.ts';
import { skewPart, symmetricPart } from '../linalg/matrix.ts';
import { add, norm, subtract, type Vector } from '../linalg/vector.ts';
import type { Manifold } from './manifold.ts';

function subspace(size: number, dimension: number, project: (ambient: Vector) => Vector): Manifold {
  return {
    size,
    dimension,
    typicalDistance: Math.sqrt(dimension),
    at: (x) => ({
      project,
      gradient: project,
      hessian: () => project,
      retract: (v) => project(add(x, v)),
      violation: () => norm(subtract(x, project(x))),
      exp: (v) => add(x, v),
      log: (z) => subtract(z, x),
      distance: (z) => norm(subtract(z, x)),
      transport: (_, w) => w,
    }),
  };
}

export const euclidean = ({ n, p = 1 }: SpecOf<'euclidean'>): Manifold => subspace(n * p, n * p, (a) => a);

export const symmetric = ({ n }: SpecOf<'symmetric'>): Manifold =>
  subspace(n * n, (n * (n + 1)) / 2, (a) => symmetricPart(a, n));

export const skew = ({ n }: SpecOf<'skew'>): Manifold => subspace(n * n, (n * (n - 1)) / 2, (a) => skewPart(a, n));
