// The sweeps on an own manifold, whose answers say where its special places lie.
import { addScaled, dot, norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy, tidyNumber } from '../cases/round.ts';
import { legOf, type Path, type Plan } from '../geometry/sweeps.ts';
import { inTurn } from '../subject/checked.ts';
import { whenAnswered } from './answered.ts';
import { BasePoint, STRIDE } from './base-point.ts';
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

/** For each gap, the first of the paths that is there within `room`. A turn is sought along `a`, equal rates or an axis. */
async function legsFrom(base: BasePoint, paths: Path[], a: Numbers, room: number, columns?: number) {
  const [turns, reach] = [typeof paths[0] === 'number' ? paths[0] : 0, Math.min(room, base.space.reach)];
  // There is more room than a stride only where `exp` is sound.
  const arrays = turns && room > STRIDE * base.space.reach ? [a, base.x.toReversed(), scale(0, a)] : [];
  const halves = await inTurn(arrays, async (each) => halfTurn(base, await base.tangent(each)));
  const found = halves.findIndex((half) => Math.abs(turns) * half < room);
  // With no half turn in sight, the cut locus may be at the edge of the reach.
  const half = halves[found] ?? (turns === -1 && reach < room ? reach : 0);
  const [site, longest, along] = [{ ...base.site, reach }, room / reach, await base.tangent(arrays[found] ?? a)];
  const cutTime = half ? (_: Numbers, v: Numbers) => half / site.length(v) : undefined;
  // The widest gap still lies within the room.
  const unit = paths[0] === 'long' ? longest : turns * half > 0 ? Math.min(1, room / (turns * half) - 1) : 1;
  return async (gap: number, x = base.x) => {
    const leg = () => legOf(site, paths, along, () => unit * gap, { columns, cutTime, longest });
    const { path, direction, time } = await whenAnswered(leg);
    const [length, v] = [time * (await base.length(direction)), await base.space.project(x, direction)];
    return { path, length, v: tidy(scale(length / Math.sqrt(await base.space.inner(x, v, v)), v)) };
  };
}

/** Where a sweep's case lies for each gap. Only a sound `exp` may lead beyond the reach, and at most twice as far. */
export async function approach(start: BasePoint, testCase: Walk & Plan, hasExp: boolean, isGeodesic: boolean) {
  const [{ space, farthest }, { place, paths, heading, a, columns }] = [start, testCase];
  const [stride, whole] = [STRIDE * farthest, (hasExp ? 2 : STRIDE) * farthest];
  const move = async (x: Numbers, v: Numbers) =>
    tidy(await (hasExp ? space.ask('exp', { x, v }) : space.retract(x, v)));
  // The last axis is a quarter turn from the first.
  const way = place.last && (await (await legsFrom(start, [0.5], await start.tangent(scale(0, a), true), whole))(0));
  const [last, before, path] = way && way.path === 0.5 ? [way.v, way.length, place.last] : [undefined, 0, place.first];
  const from = last ? await BasePoint.at(space, await move(start.x, last)) : start;
  const legAt = path && (await legsFrom(from, [path], heading, path === 'short' ? stride : whole - before));
  const pointAt = async (gap: number) => (legAt ? move(from.x, (await legAt(gap)).v) : start.x);
  const distance = legAt ? before + Math.max((await legAt(0)).length, (await legAt(1)).length) : 0;
  const base = await BasePoint.at(space, await pointAt(0));
  const room = Math.max(stride, isGeodesic ? whole - distance : 2 * (farthest - distance));
  return { base, move, pointAt, legAt: await legsFrom(base, paths, a, room, columns) };
}
