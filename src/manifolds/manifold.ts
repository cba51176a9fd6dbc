import { orthonormalise } from '../linalg/orthonormalise.ts';
import { dot, toVector, unitVector, type Vector } from '../linalg/vector.ts';

/**
 * A manifold at one point, with that point's factorisations done once. No operation changes its arguments,
 * unless `overwrite` is true: then it may save an allocation by writing the result over the first.
 */
export interface TangentSpace {
  /** The metric as a map: ⟨u,v⟩ = lower(u)·v. Absent where the metric is the dot product. */
  lower?(v: Vector): Vector;
  /** The tangent vector nearest to an ambient one. */
  project(ambient: Vector, overwrite?: unknown): Vector;
  /** The Riemannian gradient of a function with this Euclidean gradient. */
  gradient(egrad: Vector): Vector;
  /** Prepares the Riemannian Hessian; the result takes ehess = ∇²f·v and v, and is linear in both. */
  hessian(egrad: Vector): (ehess: Vector, v: Vector, overwrite?: boolean) => Vector;
  /** A second-order retraction. */
  retract(v: Vector): Vector;
  /** How far the point lies from the manifold, in ambient coordinates; infinite outside an open cone. */
  violation(): number;
  /** An orthonormal basis, where there is a cheaper way than `tangentBasis` has. */
  basis?(): Vector[];
  // The rest exist where there is a closed form.
  exp?(v: Vector): Vector;
  log?(z: Vector): Vector;
  distance?(z: Vector): number;
  /** w carried in parallel along t ↦ exp(tv), to t = 1. */
  transport?(v: Vector, w: Vector): Vector;
}

export interface Manifold {
  /** The number of ambient coordinates. */
  readonly size: number;
  readonly dimension: number;
  /** The scale from which the first trust-region radius is taken. */
  readonly typicalDistance: number;
  at(x: Vector): TangentSpace;
}

/** The vector, or a copy. Nothing but `true` gives leave to overwrite: `vectors.map(project)` passes an index. */
export const writable = (a: Vector, overwrite?: unknown): Vector => (overwrite === true ? a : toVector(a));

export const inner = (space: TangentSpace, u: Vector, v: Vector): number => dot(space.lower?.(u) ?? u, v);

export const length = (space: TangentSpace, v: Vector): number => Math.sqrt(Math.max(0, inner(space, v, v)));

/** An orthonormal basis of the tangent space. */
export function tangentBasis({ size, dimension }: Manifold, space: TangentSpace): Vector[] {
  if (space.basis) return space.basis();
  const spanning = Array.from({ length: size }, (_, k) => space.project(unitVector(size, k)));
  // Picking the directions in the dot product first keeps a badly scaled metric from choosing rounding noise.
  const directions = orthonormalise(spanning, { limit: dimension });
  return space.lower ? orthonormalise(directions, { lower: space.lower }) : directions;
}

/** sin(t)/t, continued at 0. */
export const sinc = (t: number): number => (t === 0 ? 1 : Math.sin(t) / t);
