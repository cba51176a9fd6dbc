import { sideBySide, timesTranspose, transposeTimes } from '../../src/linalg/matrix.ts';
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
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { singularSystem } from '../../src/oracle-linalg/decompositions.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { ambientSize, factorsOf, factsOf, shapeOf, type PlacedFactor } from '../../src/registry/index.ts';
import { DENSE } from '../measure/tolerance.ts';

export interface Factor extends PlacedFactor {
  readonly facts: Facts;
  /** This factor's coordinates of a point or a vector. */
  of(a: Numbers): Vector;
}

/** AAᵀ − BBᵀ. For tall matrices it is written in a basis of their columns, which keeps its norm and spares n² entries. */
function betweenProjectors(a: Vector, b: Vector, n: number, p: number): Vector {
  if (n > DENSE.coordinates && allFinite(a) && allFinite(b)) {
    const { left } = singularSystem(sideBySide(a, b, n), n);
    [a, b] = [a, b].map((matrix) => transposeTimes(left, matrix, n));
  }
  return subtract(timesTranspose(a, a, p), timesTranspose(b, b, p));
}

/** The oracles' own account of a manifold: the facts of its factors, joined. It shares nothing with the solver's. */
export class Geometry {
  readonly size: number;
  readonly factors: readonly Factor[];

  constructor(spec: ManifoldSpec) {
    this.size = ambientSize(spec);
    this.factors = factorsOf(spec).map(({ spec, offset, size }) => ({
      spec,
      offset,
      size,
      facts: factsOf(spec),
      of(a) {
        if (a.length === size) return toVector(a);
        return toVector(a instanceof Float64Array ? a.subarray(offset, offset + size) : a.slice(offset, offset + size));
      },
    }));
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
    return concatenate(
      this.factors.map(({ spec, facts, of }) =>
        facts.isSubspace ? timesTranspose(of(a), of(x), shapeOf(spec)[1]) : of(a),
      ),
    );
  }

  /** The ambient distance between two points; subspaces are compared as projectors. */
  separation(a: Numbers, b: Numbers): number {
    if (!this.factors.some(({ facts }) => facts.isSubspace)) return norm(subtract(a, b));
    const parts = this.factors.map(({ spec, facts, of }) =>
      facts.isSubspace ? betweenProjectors(of(a), of(b), ...shapeOf(spec)) : subtract(of(a), of(b)),
    );
    return norm(concatenate(parts));
  }
}
