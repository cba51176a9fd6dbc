import { symmetricPart, timesTranspose } from '../../src/linalg/matrix.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import {
  accumulate,
  add,
  combine,
  concatenate,
  dot,
  maxAbs,
  norm,
  padded,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { Facts } from '../../src/registry/facts.ts';
import { DEPENDENT } from '../measure/tolerance.ts';
import type { Factor, Geometry } from './geometry.ts';

/** An orthonormal basis of the vectors orthogonal to all `rows`, by one reflection for each independent row. */
export function nullSpace(rows: readonly Numbers[], size: number): Vector[] {
  const basis = Array.from({ length: size }, (_, k) => unitVector(size, k));
  for (const normal of orthonormalise(rows, { negligible: DEPENDENT, limit: size })) {
    const mirror = tabulate(basis.length, (k) => dot(basis[k], normal));
    const largest = maxAbs(mirror);
    const pivot = mirror.findIndex((value) => Math.abs(value) === largest);
    mirror[pivot] += Math.sign(mirror[pivot]) * norm(mirror);
    const shift = scale(-2 / dot(mirror, mirror), combine(size, basis, mirror));
    basis.forEach((vector, k) => accumulate(vector, mirror[k], shift));
    basis.splice(pivot, 1);
  }
  return basis;
}

function kernelOf(map: ((v: Vector) => Vector) | undefined, size: number): Vector[] {
  if (!map) return nullSpace([], size);
  const columns = Array.from({ length: size }, (_, k) => map(unitVector(size, k)));
  return nullSpace(
    Array.from(columns[0], (_, i) => tabulate(size, (k) => columns[k][i])),
    size,
  );
}

/** The matrix of apply(v)·w over the vectors of a basis, made symmetric. */
export function matrixOf(apply: (v: Vector) => Vector, basis: readonly Vector[]): Vector {
  const images = concatenate(basis.map((v) => apply(v)));
  return symmetricPart(timesTranspose(images, concatenate(basis), basis[0]?.length ?? 0), basis.length);
}

/** As the facts state it, or else from `turn`, one coordinate at a time. */
function turnAdjoint(facts: Facts, x: Vector, a: Vector): ((v: Vector) => Vector) | undefined {
  if (facts.turnAdjoint) return facts.turnAdjoint(x, a);
  const turn = facts.turn?.(x);
  return turn && ((v) => tabulate(x.length, (k) => dot(a, turn(v, unitVector(x.length, k)))));
}

type Bases = Pick<Frame, 'directions' | 'basis' | 'duals'>;

/** A case is generated and then judged at the same point, so each factor's latest bases are kept. */
const latest = new WeakMap<object, Bases & { x: Vector }>();

function basesOf({ spec, facts, size }: Factor, x: Vector): Bases {
  const known = latest.get(spec);
  if (known?.x.every((entry, k) => entry === x[k])) return known;
  const lower = facts.metric?.(x);
  const directions = kernelOf(facts.tangency?.(x), size);
  const basis = lower ? orthonormalise(directions, { lower }) : directions;
  const bases = { x, directions, basis, duals: lower ? basis.map((v) => lower(v)) : basis };
  latest.set(spec, bases);
  return bases;
}

const longest = (vectors: readonly Vector[]): number => maxAbs(vectors.map(norm));

/** An orthonormal basis of the tangent space at x. In its coordinates the metric is the dot product. */
export class Frame {
  readonly geometry: Geometry;
  readonly x: Vector;
  /** Orthonormal in the ambient dot product. */
  readonly directions: Vector[] = [];
  /** Orthonormal in the metric. */
  readonly basis: Vector[] = [];
  /** The basis under the metric: duals[k]·v is coordinate k of v. */
  readonly duals: Vector[] = [];
  /** The ambient length of a unit tangent vector, at most. */
  readonly stretch: number;
  /** The length in the metric of an ambient unit vector, at most. */
  readonly squeeze: number;
  readonly reach: number;
  readonly conditioning: number;

  constructor(geometry: Geometry, x: Numbers) {
    this.geometry = geometry;
    this.x = toVector(x);
    for (const factor of geometry.factors) {
      const place = (v: Vector): Vector =>
        factor.size === geometry.size ? v : padded(geometry.size, factor.offset, v);
      const { directions, basis, duals } = basesOf(factor, factor.of(x));
      this.directions.push(...directions.map(place));
      this.basis.push(...basis.map(place));
      this.duals.push(...duals.map(place));
    }
    this.stretch = longest(this.basis);
    this.squeeze = longest(this.duals);
    this.reach = geometry.reach(x);
    this.conditioning = geometry.conditioning(x);
  }

  get dimension(): number {
    return this.basis.length;
  }

  /** Of the tangent part of v. */
  coordinates(v: Numbers): Vector {
    return tabulate(this.dimension, (k) => dot(this.duals[k], v));
  }

  expand(coordinates: Numbers): Vector {
    return combine(this.x.length, this.basis, coordinates);
  }

  tangentPart(a: Numbers): Vector {
    return this.expand(this.coordinates(a));
  }

  normalPart(a: Numbers): Vector {
    return subtract(a, this.tangentPart(a));
  }

  length(v: Numbers): number {
    return norm(this.coordinates(v));
  }

  /** The coordinates of the Riemannian gradient: the slope along each basis vector. */
  gradient(egrad: Numbers): Vector {
    return tabulate(this.dimension, (k) => dot(this.basis[k], egrad));
  }

  /** The coordinates of Hess f[v], from ⟨Hess f[v], e⟩ = ehess·e + egrad·turn(v, e). */
  hessianProduct(egrad: Numbers, ehess: Numbers, v: Numbers): Vector {
    const turn = this.geometry.turn(this.x);
    return tabulate(this.dimension, (k) => dot(ehess, this.basis[k]) + dot(egrad, turn(v, this.basis[k])));
  }

  /** The Riemannian Hessian as a symmetric matrix. */
  hessian(egrad: Numbers, ehess: (v: Vector) => Vector): Vector {
    const { factors } = this.geometry;
    const adjoints = factors.map(({ facts, of }) => turnAdjoint(facts, of(this.x), of(egrad)));
    const turned = (v: Vector): Vector =>
      concatenate(factors.map(({ of, size }, k) => adjoints[k]?.(of(v)) ?? zeros(size)));
    return matrixOf((v) => add(ehess(v), turned(v)), this.basis);
  }
}
