// The points and velocities of a sweep on an own manifold, whose special places are found from the subject's answers.
import { addScaled, dot, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { MODERATE, specialArray, type Path } from '../geometry/sweeps.ts';
import { inTurn, STRIDE, type BasePoint } from './base-point.ts';
import type { Sweep, Walk } from './cases.ts';

/** The six neighbours of a case lie within this multiple of its special length. */
const BEYOND = 1.025;

/**
 * The length of half a turn along v, where the geodesic is an ellipse in the coordinates. Four evenly spaced points of
 * an ellipse have z₃ − z₀ = (1 + 2 cos θ)(z₂ − z₁), with θ the angle from one to the next.
 */
async function halfTurn({ space, x, size, length }: BasePoint, v: Numbers): Promise<number> {
  const [z1, z2, z3] = await inTurn([1, 2, 3], (k) => space.ask('exp', { x, v: scale(k / 4, v) }));
  const [inner, outer] = [subtract(z2, z1), subtract(z3, x)];
  const ratio = dot(outer, inner) / dot(inner, inner);
  if (!(norm(addScaled(outer, -ratio, inner)) <= space.tolerance.relative * size)) return Infinity;
  return Math.PI * tidyNumber((await length(v)) / 4 / Math.acos((ratio - 1) / 2), 16 * space.reach);
}

/** A velocity for each gap: along the tangent part of an array, and of a length. */
type Leg = Path & { along(gap: number): Numbers; length(gap: number): number };

/** Where a sweep's case lies for each gap. Only a sound `exp` may lead beyond the reach, and at most twice as far. */
export async function approach(start: BasePoint, testCase: Walk & Sweep, hasExp: boolean, isGeodesic: boolean) {
  const [{ space, farthest, x: given }, { places, paths, heading, a, columns = 1 }] = [start, testCase];
  const [{ reach }, zero, stride] = [space, scale(0, given), STRIDE * farthest];

  /** The first of the paths that is there within `room`. A turn is sought in its direction, and then along an axis. */
  async function findLeg(
    base: BasePoint,
    options: readonly Path[],
    b: Numbers,
    room: number,
  ): Promise<Leg | undefined> {
    const [v, most] = [await base.tangent(b), Math.min(room, reach)];
    for (const path of options) {
      const { turns, side = 0, near, isLong } = path;
      const special = near ? await base.tangent(specialArray(near, base.x, columns), near === 'last axis') : v;
      const leg = { ...path, along: (gap: number) => addScaled(special, near ? gap : 0, v), length: () => most / 2 };
      if (isLong || turns === 0)
        return { ...leg, length: (gap) => gap * (isLong && (hasExp || !isGeodesic) ? 2 * farthest : most) };
      if (!turns) return leg;
      for (const along of hasExp ? [special, await base.tangent(zero)] : []) {
        // On a quotient, the opposite representative is as a rule the same point.
        const length = (turns * (await halfTurn(base, along))) / (space.quotient ? 2 : 1);
        if (BEYOND * length < room)
          return { ...path, along: () => along, length: (gap) => Math.min(room, length * (1 + side * gap)) };
      }
      // With no half turn in sight, the cut locus may be at the edge of the reach.
      if (options === paths && turns * side === -1 && reach < room)
        return { ...leg, length: (gap) => reach * (1 - gap) };
    }
    return undefined;
  }
  async function velocity(x: Numbers, { along, length }: Leg, gap: number): Promise<number[]> {
    const v = await space.project(x, along(gap));
    return tidy(scale(length(gap) / Math.sqrt(await space.inner(x, v, v)), v));
  }
  const move = async (x: Numbers, v: Numbers) =>
    tidy(await (hasExp ? space.ask('exp', { x, v }) : space.retract(x, v)));

  let [pointAt, distance] = [async (_: number) => given, 0];
  for (const wanted of places.filter(({ from }) => from)) {
    // The last axis is a quarter turn from the first.
    const quarter =
      wanted.from === 'last' && (await findLeg(start, [{ turns: 0.5 }], await start.tangent(zero, true), 2 * farthest));
    if (quarter === undefined) continue;
    const from = quarter ? await start.moveTo(await move(given, await velocity(given, quarter, 0))) : start;
    const before = quarter ? quarter.length(0) : 0;
    const leg = await findLeg(from, [wanted], heading, hasExp && wanted.turns ? 2 * farthest - before : stride);
    if (!leg) continue;
    pointAt = async (gap) => move(from.x, await velocity(from.x, leg, gap));
    distance = before + Math.max(leg.length(0), leg.length(1));
    break;
  }
  const base = await start.moveTo(await pointAt(0));
  const room = Math.max(stride, isGeodesic ? (hasExp ? 2 * farthest - distance : 0) : farthest - distance);
  const leg = (await findLeg(base, paths, a, room)) ?? ((await findLeg(base, [MODERATE], a, room)) as Leg);
  return { base, leg, move, pointAt, velocityAt: (x: Numbers, gap: number) => velocity(x, leg, gap) };
}
