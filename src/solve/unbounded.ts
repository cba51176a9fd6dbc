// Feasible paths that go on from a run in tenfold steps, for as long as the objective does not rise. A fall of any
// fixed size shows nothing, since −exp(x) on [0, 60] has one of 1e26. So a path counts only where numbers end.
import { brief } from '../formats/certificate.ts';
import {
  addScaled,
  dot,
  entrywise,
  mapVector,
  maxAbs,
  scale,
  subtract,
  unitVector,
  type Vector,
} from '../linalg/vector.ts';
import type { Stop } from './answer.ts';
import type { Reduced } from './reduced.ts';

/** A change by a smaller factor is no sign of infinity. It is Ipopt's `diverging_iterates_tol`. */
export const DIVERGING = 1e20;
/** Enough to cross the whole range. */
const MOST_STEPS = 640;
/** Beyond this, or its reciprocal, a square is out of range, and a NaN may be owed to that alone. */
const EXTREME = 1e150;
/** One more tenfold step from here still has room before overflow. */
const LAST = 1e300;
/** A coordinate that has moved less than this share of the most may be held by constraints. Both readings are tried. */
const JITTER = 0.05;
/** The lengths, in Newton steps, of the moves back across a violated constraint. Longer ones get past rounding. */
const CORRECTIONS = [1, 1.5, 2, 2, 2, 2];
/** A logarithm keeps all of its pace, and x^−0.001 loses a third of it over half of the range. */
const PACE = 0.9;

const withoutJitter = (change: Vector): Vector => {
  const least = JITTER * maxAbs(change);
  return mapVector(change, (entry) => (Math.abs(entry) < least ? 0 : entry));
};

/** Along the way that the run has come, then with each coordinate keeping its rate of growth, then by scaling. */
function stepsOnwards(start: Vector, x: Vector, base: Vector): ((from: Vector) => Vector)[] {
  const travelled = subtract(x, start);
  // Each step is taken from the last point, so that the path can bend with the manifold.
  const along = (ray: Vector) => (from: Vector) => addScaled(from, 9, addScaled(ray, 1, subtract(from, base)));
  const rates = mapVector(x, (entry, k) => (entry && start[k] ? Math.log(Math.abs(entry / start[k])) : 0));
  const growing = mapVector(rates, (rate) => Math.max(0, rate));
  const keeping = (own: Vector) => {
    const most = maxAbs(own) || 1;
    const factors = mapVector(withoutJitter(own), (rate) => 10 ** (rate / most));
    return (from: Vector) => entrywise(factors, from);
  };
  return [
    ...[travelled, withoutJitter(travelled)].map(along),
    ...[growing, subtract(rates, growing), rates].map(keeping),
    ...[10, 1 / 10].map((factor) => (from: Vector) => scale(factor, from)),
  ];
}

/** Newton's method on one violated constraint at a time, with each coordinate moved in proportion to its size. */
function corrected({ problem, onto }: Reduced, a: Vector): Vector | undefined {
  let x = onto(a);
  for (const length of CORRECTIONS) {
    const values = x && problem.evaluate(x);
    const i = values?.constraints.findIndex((g) => g < 0) ?? -1;
    if (!x || !values || i < 0) break;
    const slopes = entrywise(x, values.jacobianTranspose(unitVector(problem.constraintCount, i)));
    const way = scale(1 / maxAbs(slopes), slopes);
    const moved = onto(addScaled(x, (-length * values.constraints[i]) / dot(slopes, way), entrywise(x, way)));
    if (!moved) break;
    x = moved;
  }
  return x;
}

/** −f along the path, and whether only the range of double precision ended it: no constraint, and no rise of f. */
function follow(region: Reduced, x: Vector, onwards: (from: Vector) => Vector) {
  let [point, f] = [x, region.problem.evaluate(x).objective];
  const depths = [-f];
  const isBeyond = (z: Vector, size: number): boolean =>
    z.some((entry, k) => Math.abs(entry) > size || (entry !== 0 && Math.abs(entry) < Math.abs(x[k]) / size));
  function outOfRange() {
    // Where coordinates only vanish, a finite f at their limit shows that the fall was the drift of a projection.
    const limit = mapVector(point, (entry, k) => (Math.abs(entry) < Math.abs(x[k]) / EXTREME ? 0 : entry));
    const hasLimit = () => maxAbs(point) <= EXTREME && Number.isFinite(region.problem.evaluate(limit).objective);
    return { depths, isEndless: Math.abs(f) > EXTREME || (isBeyond(point, EXTREME) && !hasLimit()) };
  }
  while (depths.length < MOST_STEPS && (f === -Infinity || -f !== depths.at(-2))) {
    const guess = onwards(point);
    const next = isBeyond(guess, LAST) ? undefined : corrected(region, guess);
    if (!next) return outOfRange();
    const { objective, constraints } = region.problem.evaluate(next);
    const [from, grows] = [point, maxAbs(next) > 2 * maxAbs(point)];
    const moves = next.some((entry, k) => Math.abs(entry - from[k]) > Math.abs(from[k]) / 2);
    if (!moves || constraints.some((g) => g < 0) || objective > f) break;
    // On a bounded path, an objective that overflows may yet be bounded.
    if (Number.isNaN(objective) || constraints.some(Number.isNaN) || (objective === -Infinity && !grows))
      return outOfRange();
    [point, f] = [next, objective];
    depths.push(-f);
  }
  return { depths, isEndless: false };
}

/** Whether values rise at each step of their second half, and as fast at its end as at its start, or else overflow. */
function isUnabated(values: readonly number[]): boolean {
  const finite = values.filter(Number.isFinite);
  const gains = finite.slice(1).map((value, k) => value - finite[k]);
  const late = gains.slice(gains.length >> 1);
  if (late.length === 0) return values.at(-1) === Infinity;
  const pace = PACE ** Math.min(1, late.length / Math.log10(EXTREME));
  return late.every((gain) => gain > 0) && late[late.length - 1] >= pace * late[0];
}

/** `unbounded` if the objective falls as far as numbers go. A long fall that ends shows only that x is no answer. */
export function findEndlessSlope(region: Reduced, start: Vector, x: Vector): Stop | undefined {
  let doubt: Stop | undefined;
  // The run may have left x too ill conditioned to go on from.
  for (const base of new Set([x, start]))
    for (const onwards of stepsOnwards(start, x, base)) {
      const { depths, isEndless } = follow(region, base, onwards);
      if (depths.length <= Math.log10(DIVERGING) || !isUnabated(depths)) continue;
      const fall = `the objective goes on falling along a feasible path, to ${brief(-(depths.findLast(Number.isFinite) ?? NaN))}`;
      if (isEndless)
        return { status: 'unbounded', reason: `${fall}, and does not slow down before double precision ends` };
      if (base === x)
        doubt = { status: 'stalled', reason: `${fall}, but that path ends, so the problem may be bounded` };
    }
  return doubt;
}
