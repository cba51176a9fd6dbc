import { accumulate, dot, scale, toVector, type Numbers, type Vector } from './vector.ts';

export interface OrthonormaliseOptions {
  /** The metric as a map: ⟨u,v⟩ = lower(u)·v. Default: the dot product. */
  readonly lower?: (v: Vector) => Vector;
  /** Stop after this many vectors. */
  readonly limit?: number;
  /** Stop when no remainder is longer than this. Default 0. */
  readonly negligible?: number;
  /** Orthonormal vectors that the result is also made orthogonal to. */
  readonly against?: readonly Vector[];
}

/** An orthonormal basis of the candidates' span, by Gram-Schmidt that always takes the longest remainder next. */
export function orthonormalise(candidates: readonly Numbers[], options: OrthonormaliseOptions = {}): Vector[] {
  const { lower = (v: Vector) => v, limit = candidates.length, negligible = 0, against = [] } = options;
  const remainders = candidates.map(toVector);
  const found: { vector: Vector; dual: Vector }[] = [];
  const take = (vector: Vector): void => {
    const dual = lower(vector);
    found.push({ vector, dual });
    for (const remainder of remainders) accumulate(remainder, -dot(dual, remainder), vector);
  };
  against.forEach(take);
  while (found.length - against.length < limit && remainders.length > 0) {
    const squares = remainders.map((remainder) => dot(remainder, remainder));
    const longest = squares.reduce((best, square, k) => (square > squares[best] ? k : best), 0);
    if (!(squares[longest] > negligible ** 2)) break;
    const [next] = remainders.splice(longest, 1);
    // A second pass restores the orthogonality that cancellation lost in the first.
    for (const { vector, dual } of found) accumulate(next, -dot(dual, next), vector);
    take(scale(1 / Math.sqrt(dot(lower(next), next)), next));
  }
  return found.slice(against.length).map(({ vector }) => vector);
}
