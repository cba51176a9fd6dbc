import type { OrthonormaliseOptions } from '../linalg/orthonormalise.ts';
import { dot, mapVector, toVector, type Numbers, type Vector } from '../linalg/vector.ts';

/** Takes out of v its part along a unit vector, and returns the square of the rest, unless there was no such part. */
function takeOut(v: Vector, unit: Vector, dual: Vector): number | undefined {
  // Most of the time of a dense frame goes here, and these loops are several times as quick as `dot` and `accumulate`.
  let along = 0;
  for (let i = 0; i < v.length; i++) along += dual[i] * v[i];
  if (along === 0) return undefined;
  let square = 0;
  for (let i = 0; i < v.length; i++) square += (v[i] -= along * unit[i]) * v[i];
  return square;
}

/** An orthonormal basis of the candidates' span: the Q of a QR factorisation with column pivoting. */
export function orthonormalise(
  candidates: readonly Numbers[],
  { lower, limit = Infinity, negligible = 0, against = [] }: OrthonormaliseOptions = {},
): Vector[] {
  const basis = [...against];
  const duals = lower ? basis.map((unit) => lower(unit)) : basis;
  let waiting = candidates.map((candidate) => ({ v: toVector(candidate), square: dot(candidate, candidate) }));
  for (let applied = 0; basis.length < against.length + limit;) {
    for (; applied < basis.length; applied++)
      for (const rest of waiting) rest.square = takeOut(rest.v, basis[applied], duals[applied]) ?? rest.square;
    waiting = waiting.filter(({ square }) => square > negligible ** 2);
    if (waiting.length === 0) break;
    const pivot = waiting.reduce((best, rest) => (rest.square > best.square ? rest : best));
    waiting.splice(waiting.indexOf(pivot), 1);
    // What cancellation left of the earlier vectors goes in a second pass.
    basis.forEach((unit, k) => takeOut(pivot.v, unit, duals[k]));
    const length = Math.sqrt(dot(pivot.v, lower?.(pivot.v) ?? pivot.v));
    const unit = mapVector(pivot.v, (entry) => entry / length);
    basis.push(unit);
    if (lower) duals.push(lower(unit));
  }
  return basis.slice(against.length);
}
