import { accumulate, dot, mapVector, toVector, type Numbers, type Vector } from '../linalg/vector.ts';

export interface OrthonormaliseOptions {
  /** The metric as a map: ⟨u,v⟩ = lower(u)·v. Default: the dot product. */
  readonly lower?: (v: Vector) => Vector;
  /** The most vectors to return. */
  readonly limit?: number;
  /** A candidate that adds no more than this length to the span is left out. Default 0. */
  readonly negligible?: number;
  /** Orthonormal vectors, to which the result is orthogonal too. */
  readonly against?: readonly Vector[];
}

/** An orthonormal basis of the candidates' span: the Q of a QR factorisation with column pivoting. */
export function orthonormalise(
  candidates: readonly Numbers[],
  { lower, limit = Infinity, negligible = 0, against = [] }: OrthonormaliseOptions = {},
): Vector[] {
  const basis = [...against];
  const duals = lower ? basis.map((unit) => lower(unit)) : basis;
  /** Takes out of v its parts along the basis, from the vector `first` on. */
  function reduce(v: Vector, first: number): Vector {
    for (let k = first; k < basis.length; k++) accumulate(v, -dot(duals[k], v), basis[k]);
    return v;
  }
  const waiting = new Set(candidates.map(toVector));
  for (let applied = 0; basis.length < against.length + limit; applied = basis.length - 1) {
    let pivot: Vector | undefined;
    let largest = negligible ** 2;
    for (const v of waiting) {
      const square = dot(reduce(v, applied), v);
      if (square > largest) [pivot, largest] = [v, square];
    }
    if (!pivot) break;
    waiting.delete(pivot);
    // What cancellation left of the earlier vectors goes in a second pass.
    const length = Math.sqrt(dot(reduce(pivot, 0), lower?.(pivot) ?? pivot));
    const unit = mapVector(pivot, (entry) => entry / length);
    basis.push(unit);
    if (lower) duals.push(lower(unit));
  }
  return basis.slice(against.length);
}
