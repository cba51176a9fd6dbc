import { areEqual, toVector, type Vector } from '../linalg/vector.ts';

/** A linear map that may save an allocation by writing its result to `into`, which may be `v` itself. */
export type InPlaceMap = (v: Vector, into?: Vector) => Vector;

/** What characterises a manifold. Gradients, Hessians, geodesics and transport are all derived from the first four. */
export interface Facts {
  /** How far x is from satisfying the manifold's equations, relative to its own size. */
  defect(x: Vector): number;
  /** A linear map whose kernel is the tangent space. Absent when every direction is tangent. */
  tangency?(x: Vector): (v: Vector) => Vector;
  /** The metric as a map: ⟨u,v⟩ = metric(u)·v. Absent when it is the dot product. */
  metric?(x: Vector): (v: Vector) => Vector;
  /** The rate at which w changes when carried in parallel at velocity v. turn(v,v) is a geodesic's acceleration. */
  turn?(x: Vector): (v: Vector, w: Vector) => Vector;
  /** Only for speed at large sizes: a map T with T(v)·w = a·turn(v, w) for tangents v and w. */
  turnAdjoint?(x: Vector, a: Vector): InPlaceMap;
  /** Only for speed at large sizes: the projection onto the tangent space that is orthogonal in the dot product. */
  project?(x: Vector): InPlaceMap;
  /** With `project`, where there is a `metric`: the symmetric map whose square makes a Euclidean gradient Riemannian. */
  gradientRoot?(x: Vector): (a: Vector) => Vector;
  /** Only for speed: what integrating `turn` gives, the geodesic's end and w carried there. It may leave the second out. */
  follow?(x: Vector, v: Vector, w?: Vector): [end: Vector, carried?: Vector];
  /** How much the geometry at x magnifies errors; infinite outside an open set. Default 1. */
  conditioning?(x: Vector): number;
  /** For a manifold that geodesics can leave: the distance within which it looks flat. Default 1. */
  reach?(x: Vector): number;
  /** Every geodesic shorter than this is the shortest way between its ends. Default: the reach. */
  readonly injectivityRadius?: number;
  /** For a manifold with a cut locus: the time until which the geodesic with velocity v is shortest. */
  cutTime?(x: Vector, v: Vector): number;
  /** For a manifold with a boundary in its coordinates: the ambient distance from x to it. */
  edge?(x: Vector): number;
  /** Whether every positive multiple of a point is a point. */
  readonly isCone?: boolean;
  /** Whether a point is a basis that stands for the span of its columns. */
  readonly isSubspace?: boolean;
  /** For matrices whose two halves mirror each other: makes them do so to the last bit. */
  mirror?(a: Vector): Vector;
  /** The point that `a` was rounded from, or the condition that no small change can meet. Default: `a` must be exact. */
  nearest?(a: Vector): Vector | string;
  /** What is asked of a point, for a message about one that is far off. */
  readonly condition?: string;
}

/** f(t)/t, for a sine of either kind. */
export const overAngle = (f: (t: number) => number, t: number): number => (t === 0 ? 1 : f(t) / t);

/** Keeps the results at the latest points, since one fact after another is asked of each. Large ones take memory. */
export function recently<Value>(compute: (x: Vector) => Value): (x: Vector) => Value {
  const known: { x: Vector; value: Value }[] = [];
  return (x) => {
    for (const each of known) if (areEqual(each.x, x)) return each.value;
    const value = compute(x);
    known.length = Math.min(known.unshift({ x: toVector(x), value }), x.length > 36 ? 1 : 8);
    return value;
  };
}
