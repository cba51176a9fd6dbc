import type { FactorKind, FactorSpec, ManifoldKind, ManifoldSpec, SpecOf } from './spec.ts';
import { batchedAt, frames, unitVectors, type Batch, type RareOperations } from './copies.ts';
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
  if (spec.kind === 'product') return productOf(spec.factors);
  if (!Object.hasOwn(FACTORIES, spec.kind)) throw new RangeError(`the built-in solver has no manifold "${spec.kind}"`);
  return (FACTORIES[spec.kind] as (spec: FactorSpec) => Manifold)(spec);
}

function batchOf(spec: ManifoldSpec, count: number): Batch | undefined {
  if (spec.kind === 'sphere') return unitVectors(count, spec.n, 1, spec.n);
  if (spec.kind === 'rotations') return frames(count, spec.n, spec.n, true);
  return spec.kind === 'stiefel' ? frames(count, spec.n, spec.p, false) : undefined;
}

/** Above this many coordinates a factor keeps its own operations, whose work then outweighs calling them. */
const SMALL_FACTOR = 100;

/** A product in which each run of equal small factors is one. */
function productOf(specs: readonly ManifoldSpec[]): Manifold {
  const isRepeat = (k: number): boolean =>
    specs[k] === specs[k - 1] || JSON.stringify(specs[k]) === JSON.stringify(specs[k - 1]);
  const firsts = [...specs.keys()].filter((k) => !isRepeat(k));
  const whole = firsts.map((first, k) => ({ spec: specs[first], count: (firsts[k + 1] ?? specs.length) - first }));
  const runs = whole.map(({ spec, count }) => {
    const copies = Array<Manifold>(count).fill(createManifold(spec));
    const batch = count > 1 && copies[0].size <= SMALL_FACTOR && batchOf(spec, count);
    if (!batch) return copies;
    const plain = product(copies);
    return [{ ...plain, at: batchedAt(batch, (x) => plain.at(x) as RareOperations, spec.kind !== 'stiefel') }];
  });
  const factors = runs.flat();
  return factors.length === 1 && specs.length > 1 ? factors[0] : product(factors);
}
