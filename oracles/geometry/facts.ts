import type { Vector } from '../../src/linalg/vector.ts';

/** What characterises a manifold. Gradients, Hessians, geodesics and transport are all derived from these. */
export interface Facts {
  /** How far x is from satisfying the manifold's equations, relative to its own size. */
  defect(x: Vector): number;
  /** A linear map whose kernel is the tangent space. Absent when every direction is tangent. */
  tangency?(x: Vector): (v: Vector) => Vector;
  /** The metric as a map: ⟨u,v⟩ = metric(u)·v. Absent when it is the dot product. */
  metric?(x: Vector): (v: Vector) => Vector;
  /** The rate at which w changes when carried in parallel at velocity v. turn(v,v) is a geodesic's acceleration. */
  turn?(x: Vector): (v: Vector, w: Vector) => Vector;
  /** How much the geometry at x magnifies errors; infinite outside an open set. Default 1. */
  conditioning?(x: Vector): number;
  /** The distance within which the manifold looks flat. Default 1. */
  reach?(x: Vector): number;
  /** Every geodesic shorter than this is the shortest way between its ends. Default: the reach. */
  readonly injectivityRadius?: number;
  /** For a quotient: a bilinear form such that invariant(x,x) names the point and invariant(v,x) a tangent at it. */
  invariant?(a: Vector, x: Vector): Vector;
}
