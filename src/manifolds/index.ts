import type { FactorKind, FactorSpec, ManifoldSpec, SpecOf } from '../formats/manifold.ts';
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
  symmetric,
  skew,
  sphere,
  stiefel,
  grassmann,
  spd,
  oblique,
  rotations,
  hyperbolic,
  positive,
  'fixed-rank': fixedRank,
};

export function createManifold(spec: ManifoldSpec): Manifold {
  if (spec.kind === 'product') return product(spec.factors.map(createManifold));
  return (FACTORIES[spec.kind] as (spec: FactorSpec) => Manifold)(spec);
}
