import { skewPart, symmetricPart } from '../linalg/matrix.ts';
import { add, norm, scale, subtract, unitVector, type Vector } from '../linalg/vector.ts';
import type { Manifold, TangentSpace } from './manifold.ts';
import type { SpecOf } from './spec.ts';

function subspace(size: number, dimension: number, project: TangentSpace['project'], basis: () => Vector[]): Manifold {
  return {
    size,
    dimension,
    typicalDistance: Math.sqrt(dimension),
    at: (x) => ({
      project,
      gradient: project,
      hessian: () => (ehess, _, overwrite) => project(ehess, overwrite),
      retract: (v) => project(add(x, v)),
      violation: () => norm(subtract(x, project(x))),
      basis,
      exp: (v) => add(x, v),
      log: (z) => subtract(z, x),
      distance: (z) => norm(subtract(z, x)),
      transport: (_, w) => w,
    }),
  };
}

export function euclidean({ n, p = 1 }: SpecOf<'euclidean'>): Manifold {
  const basis = (): Vector[] => Array.from({ length: n * p }, (_, k) => unitVector(n * p, k));
  return subspace(n * p, n * p, (a) => a, basis);
}

/** An orthonormal basis of the symmetric or the skew matrices, from the entries on and above the diagonal. */
export function triangularBasis(n: number, part: typeof symmetricPart): Vector[] {
  const upper = Array.from({ length: n * n }, (_, k) => k).filter((k) => k % n >= Math.floor(k / n));
  const spanning = upper.map((k) => part(unitVector(n * n, k), n));
  return spanning.filter((v) => norm(v) > 0).map((v) => scale(1 / norm(v), v));
}

function matrices(n: number, dimension: number, part: typeof symmetricPart): Manifold {
  const project: TangentSpace['project'] = (a, overwrite) => part(a, n, overwrite === true ? a : undefined);
  return subspace(n * n, dimension, project, () => triangularBasis(n, part));
}

export const symmetric = ({ n }: SpecOf<'symmetric'>): Manifold => matrices(n, (n * (n + 1)) / 2, symmetricPart);

export const skew = ({ n }: SpecOf<'skew'>): Manifold => matrices(n, (n * (n - 1)) / 2, skewPart);
