import {
  ambientSize,
  factorsOf,
  type FactorKind,
  type FactorSpec,
  type ManifoldSpec,
  type PlacedFactor,
  type SpecOf,
} from '../../src/formats/manifold.ts';
import {
  allFinite,
  concatenate,
  maxAbs,
  norm,
  subtract,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { positive, spd } from './cones.ts';
import type { Facts } from './facts.ts';
import { fixedRank } from './fixed-rank.ts';
import { euclidean, skew, symmetric } from './flat.ts';
import { hyperbolic } from './hyperbolic.ts';
import { grassmann, rotations, stiefel } from './orthonormal-columns.ts';
import { oblique, sphere } from './unit-columns.ts';

const FACTS: { [Kind in FactorKind]: (spec: SpecOf<Kind>) => Facts } = {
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

export const factsOf = (spec: FactorSpec): Facts => (FACTS[spec.kind] as (spec: FactorSpec) => Facts)(spec);

export interface Factor extends PlacedFactor {
  readonly facts: Facts;
  /** This factor's coordinates of a point or a vector. */
  of(a: Numbers): Vector;
}

/** The oracles' own account of a manifold: the facts of its factors, joined. It shares nothing with the solver's. */
export class Geometry {
  readonly size: number;
  readonly factors: readonly Factor[];

  constructor(spec: ManifoldSpec) {
    this.size = ambientSize(spec);
    this.factors = factorsOf(spec).map(({ spec: factor, offset, size }) => {
      return {
        spec: factor,
        offset,
        size,
        facts: factsOf(factor),
        of: (a) => toVector(a.slice(offset, offset + size)),
      };
    });
  }

  /** The largest relative defect of any factor. */
  defect(x: Numbers): number {
    return allFinite(x) ? maxAbs(this.factors.map(({ facts, of }) => facts.defect(of(x)))) : Infinity;
  }

  conditioning(x: Numbers): number {
    return maxAbs(this.factors.map(({ facts, of }) => facts.conditioning?.(of(x)) ?? 1));
  }

  /** How much larger the whole point is than a factor: an error relative to the whole is that much larger in the factor. */
  imbalance(x: Numbers): number {
    const sizes = this.factors.map(({ facts, of }) => (facts.turn ? norm(of(x)) : Math.max(1, norm(of(x)))));
    return sizes.length === 1 ? 1 : Math.max(1, norm(x) / Math.min(...sizes));
  }

  reach(x: Numbers): number {
    return Math.min(...this.factors.map(({ facts, of }) => facts.reach?.(of(x)) ?? 1));
  }

  turn(x: Numbers): (v: Numbers, w: Numbers) => Vector {
    const turns = this.factors.map(({ facts, of }) => facts.turn?.(of(x)));
    return (v, w) => concatenate(this.factors.map(({ of, size }, k) => turns[k]?.(of(v), of(w)) ?? zeros(size)));
  }

  /** A vector at x, or x itself, in coordinates that do not depend on a subspace's basis. */
  invariant(a: Numbers, x: Numbers = a): Vector {
    return concatenate(this.factors.map(({ facts, of }) => facts.invariant?.(of(a), of(x)) ?? of(a)));
  }

  /** The ambient distance between two points; subspaces are compared as projectors. */
  separation(a: Numbers, b: Numbers): number {
    return norm(subtract(this.invariant(a), this.invariant(b)));
  }
}
