// Code cannot be shaken from inside. Where it cancels large terms its values move in stairs, which can be found.
import { addScaled, EPSILON, mapVector, norm, subtract, type Vector } from '../linalg/vector.ts';
import { seededRandom } from './shake.ts';

/** Halvings of the interval. They leave 1e-27 of a smooth function's third difference. */
const LEVELS = 30;
/** How far the search may widen while nothing changes, in the point's units. Adding 1e20 makes stairs of 16,384. */
const FURTHEST = 1e6;
/** Lower stairs, relative to the values, are the ordinary rounding of some hundreds of operations. */
const ORDINARY = 1e3 * EPSILON;
/** Stairs too wide to meet nearby are sought this far out. There they must be high, and a power of two, as rounding's are. */
const WIDE = { width: 100, height: 1e-6 };

/** A jump keeps its third difference as the interval around it shrinks. A pole's grows, and a smooth function's dies. */
function jumpAlong(curve: (t: number) => Vector, width: number, least: number): number {
  let from = 0;
  while (width < FURTHEST && norm(subtract(curve(width), curve(0))) === 0) width *= 4;
  const bendOf = ([a, b, c, d]: Vector[]): number => norm(addScaled(subtract(d, a), 3, subtract(b, c)));
  let points = [0, 1, 2, 3].map((k) => curve((k * width) / 3));
  const bends: number[] = [];
  while (bends.length < LEVELS) {
    width /= 2;
    const finer = points.flatMap((point, k) => (k < 3 ? [point, curve(from + ((2 * k + 1) * width) / 3)] : [point]));
    const [near, far] = [finer.slice(0, 4), finer.slice(3)];
    points = bendOf(far) > bendOf(near) ? far : near;
    if (points === far) from += width;
    bends.push(bendOf(points));
  }
  const height = bends[LEVELS - 1];
  return height > least * norm(points[0]) && height < 16 * Math.max(...bends.slice(10, 15)) ? height : 0;
}

/** The height of the stairs around x, or 0. A jump on one side alone is a branch of the function. */
export function stairHeight(f: (x: Vector) => Vector, x: Vector): number {
  const random = seededRandom(0);
  const line = mapVector(x, (entry) => Math.max(Math.abs(entry), 1) * Math.sign(random()) * (0.3 + 0.2 * random()));
  function onBothSides(width: number, least: number): number {
    try {
      const jump = (sign: number): number => jumpAlong((t) => f(addScaled(x, sign * t, line)), width, least);
      const ahead = jump(1);
      return ahead && Math.min(ahead, jump(-1));
    } catch {
      // Code may throw outside its domain, where only this search would have gone.
      return 0;
    }
  }
  const near = onBothSides(1, ORDINARY);
  if (near > 0) return near;
  const far = onBothSides(WIDE.width, WIDE.height);
  return Math.abs(Math.log2(far) - Math.round(Math.log2(far))) < WIDE.height ? far : 0;
}
