// The sweeps on an own manifold, whose answers say where its special places lie.
import { addScaled, dot, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { legOf, type Path, type Plan } from '../geometry/sweeps.ts';
import { whenAnswered } from './answered.ts';
import { BasePoint, inTurn, STRIDE } from './base-point.ts';
import type { Walk } from './cases.ts';

/**
 * The length of half a turn along v, where the geodesic is an ellipse in the coordinates. Four evenly spaced points of
 * an ellipse have z₃ − z₀ = (1 + 2 cos θ)(z₂ − z₁), with θ the angle from one to the next.
 */
async function halfTurn({ space, x, size, length }: BasePoint, v: Numbers): Promise<number> {
  const [z1, z2, z3] = await inTurn([1, 2, 3], (k) => space.ask('exp', { x, v: scale(k / 4, v) }));
  const [inner, outer] = [subtract(z2, z1), subtract(z3, x)];
  const ratio = dot(outer, inner) / dot(inner, inner);
  if (!(norm(addScaled(outer, -ratio, inner)) <= space.tolerance.relative * size)) return Infinity;
  // On a quotient, the opposite representative is as a rule the same point.
  const angle = (space.quotient ? 2 : 1) * Math.acos((ratio - 1) / 2);
  return Math.PI * tidyNumber((await length(v)) / 4 / angle, 16 * space.reach);
}

/** For each gap, the first of the paths that is there within `room`. A turn is sought along `a`, and then an axis. */
async function legsFrom(base: BasePoint, paths: Path[], a: Numbers, room: number, columns = 1) {
  const [turns, reach] = [typeof paths[0] === 'number' ? paths[0] : 0, Math.min(room, base.space.reach)];
  // There is more room than a stride only where `exp` is sound.
  const arrays = turns && room > STRIDE * base.space.reach ? [a, scale(0, a)] : [];
  const halves = await inTurn(arrays, async (each) => halfTurn(base, await base.tangent(each)));
  const found = halves.findIndex((half) => Math.abs(turns) * half < room);
  // With no half turn in sight, the cut locus may be at the edge of the reach.
  const half = halves[found] ?? (turns === -1 && reach < room ? reach : 0);
  const [site, longest, along] = [{ ...base.site, reach }, room / reach, await base.tangent(arrays[found] ?? a)];
  const cutTime = half ? (_: Numbers, v: Numbers) => half / site.length(v) : undefined;
  const course = { a: along, columns, cutTime, share: () => 0.5, furthest: 1, longest };
  // The widest gap still lies within the room.
  const unit = paths[0] === 'long' ? longest : turns * half > 0 ? Math.min(1, room / (turns * half) - 1) : 1;
  return async (gap: number, x = base.x) => {
    const { path, direction, time } = await whenAnswered(() => legOf(site, paths, () => unit * gap, course));
    const [length, v] = [time * (await base.length(direction)), await base.space.project(x, direction)];
    return { path, length, v: tidy(scale(length / Math.sqrt(await base.space.inner(x, v, v)), v)) };
  };
}

/** Where a sweep's case lies for each gap. Only a sound `exp` may lead beyond the reach, and at most twice as far. */
export async function approach(start: BasePoint, testCase: Walk & Plan, hasExp: boolean, isGeodesic: boolean) {
  const [{ space, farthest }, { places, paths, heading, a, columns }] = [start, testCase];
  const [stride, whole] = [STRIDE * farthest, (hasExp ? 2 : STRIDE) * farthest];
  const move = async (x: Numbers, v: Numbers) =>
    tidy(await (hasExp ? space.ask('exp', { x, v }) : space.retract(x, v)));
  let [pointAt, distance] = [async (_: number) => start.x, 0];
  for (const { at, path } of places.filter((place) => place.path)) {
    // The last axis is a quarter turn from the first.
    const way =
      at === 'last' && (await (await legsFrom(start, [0.5], await start.tangent(scale(0, a), true), whole))(0));
    if (way && way.path !== 0.5) continue;
    const [from, before] = way ? [await BasePoint.at(space, await move(start.x, way.v)), way.length] : [start, 0];
    const legAt = await legsFrom(from, [path as Path], heading, path === 'short' ? stride : whole - before);
    if ((await legAt(0)).path !== path) continue;
    pointAt = async (gap) => move(from.x, (await legAt(gap)).v);
    distance = before + Math.max((await legAt(0)).length, (await legAt(1)).length);
    break;
  }
  const base = await BasePoint.at(space, await pointAt(0));
  const room = Math.max(stride, isGeodesic ? whole - distance : 2 * (farthest - distance));
  return { base, move, pointAt, legAt: await legsFrom(base, paths, a, room, columns) };
}
