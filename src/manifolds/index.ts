import type { FactorKind, FactorSpec, ManifoldKind, ManifoldSpec, SpecOf } from './spec.ts';
import { fixedRank } from './fixed-rank.ts';
import { euclidean, skew, symmetric } from './flat.ts';
import { grassmann } from './grassmann.ts';
import { hyperbolic } from './hyperbolic.ts';
import type { Manifold } from './manifold.ts';
import { oblique } from './oblique.ts';
import { positive } from './positive.ts';
import { product } from './product.ts';
import { rotations } from './rotations.ts';
import { spd } from './spd.ts';
import { sphere } from './sphere.ts';
import { stiefel } from './stiefel.ts';

const FACTORIES: { [Kind in FactorKind]: (spec: SpecOf<Kind>) => Manifold } = {
  euclidean,
  sphere,
  symmetric,
  skew,
  positive,
  hyperbolic,
  oblique,
  stiefel,
  grassmann,
  rotations,
  spd,
  'fixed-rank': fixedRank,
};

/** Those that the solver has. */
export const MANIFOLD_KINDS: readonly ManifoldKind[] = [...(Object.keys(FACTORIES) as FactorKind[]), 'product'];

export function createManifold(spec: ManifoldSpec): Manifold {
  if (spec.kind === 'product') return product(spec.factors.map(createManifold));
  if (!Object.hasOwn(FACTORIES, spec.kind)) throw new RangeError(`the built-in solver has no manifold "${spec.kind}"`);
  return (FACTORIES[spec.kind] as (spec: FactorSpec) => Manifold)(spec);
}
