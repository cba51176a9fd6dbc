// The hunts for points where walls meet badly: with dependent gradients, or with no multiplier.
import { dependentGradients, vanishingMultiplier } from '../../../oracles/assumptions/problem/degeneracy.ts';
import type { Witness } from '../../../oracles/assumptions/problem/witness.ts';
import { UpdatedQr } from '../../../src/linalg/updated-qr.ts';
import { dot, norm, type Vector } from '../../../src/linalg/vector.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { descend, functionIs, isFeasible, type Work } from './descend.ts';
import { balance } from './goals.ts';
import type { SearchPoint } from './search-point.ts';
import { constraintsOf, curvedOf, isPromising, NEAR, pick, tidied, type Round } from './round.ts';

/** Walls that touch place their common point only to the root of rounding, and so seem to meet at a `doubtful` angle. */
const ANGLES = { dependent: 1e-10, doubtful: 1e-5 };
const PAIRS_PER_START = 3;

function firstWitness(
  judge: (problem: Problem, x: Vector) => Witness | undefined,
  site: SearchPoint,
): Witness | undefined {
  for (const x of tidied(site)) {
    const witness = judge(site.ground.problem, x);
    if (witness) return witness;
  }
  return undefined;
}

function hasDependentWalls(site: SearchPoint, angle: number): boolean {
  const span = new UpdatedQr();
  const active = constraintsOf(site).filter((j) => Math.abs(site.values[j]) <= 10 * site.noise(j));
  return active.some((j) => !span.add(j, site.slope(j), angle));
}

export function* degenerateLimit({ run, offer, isWanted }: Round): Work<void> {
  const { end, shares, escapes, isRepeat } = (yield* run()) ?? {};
  if (!end || !shares || escapes || isRepeat) return;
  const near = constraintsOf(end).filter((j) => end.distance(j) < NEAR);
  const byShare = near.toSorted((i, j) => shares[j - 1] - shares[i - 1]);
  if (isWanted('licq') && near.length > 0) {
    const found = yield* balance(end, byShare[0], byShare.slice(1), [byShare[0]]);
    if (isPromising(end, found)) offer({ licq: () => firstWitness(dependentGradients, found.site) });
  }
  const doubt = (j: number): number => Math.max(end.distance(j), shares[j - 1]);
  const doubtful = near.filter((j) => doubt(j) < NEAR).sort((i, j) => doubt(i) - doubt(j));
  for (const j of doubtful.slice(0, 3)) {
    if (!isWanted('strict-complementarity')) return;
    const found = yield* balance(
      end,
      0,
      near.filter((other) => other !== j),
      [j],
    );
    // Only the run's own limit will do: another stationary point may be a maximum.
    const isLimit = end.apart(found.site) < 2 * NEAR && found.site.values[0] <= end.values[0] + end.noise(0);
    if (isLimit && isPromising(end, found) && !hasDependentWalls(found.site, ANGLES.doubtful))
      offer({ 'strict-complementarity': () => firstWitness(vanishingMultiplier, found.site) });
  }
}

/** Walks onto one wall after another, and at some of the faces on the way asks for the walls' gradients to cancel. */
export function* dependentWalls({ start, form, random, offer, isOpen, index }: Round): Work<void> {
  if (!isOpen('licq')) return;
  const { manifold } = start.ground;
  const all = constraintsOf(start);
  const curved = curvedOf({ start, form });
  const show = (site: SearchPoint): boolean => offer({ licq: () => firstWitness(dependentGradients, site) });
  // Pairs are the likeliest to touch, so each has its turn.
  for (let k = 0; k < PAIRS_PER_START && all.length > 1 && curved.length > 0; k++) {
    const turn = index * PAIRS_PER_START + k;
    const lead = curved[turn % curved.length];
    const other = 1 + ((lead + (Math.floor(turn / curved.length) % (all.length - 1))) % all.length);
    const found = yield* balance(start, lead, [other], [lead, other]);
    if (isPromising(start, found) && show(found.site)) return;
  }
  const sizes = curved.length > 0 ? [1, 2, 3, Infinity] : [Infinity];
  for (const [turn, size] of sizes.entries()) {
    const leads = size < Infinity ? curved : all;
    const lead = leads[(index + turn * Math.ceil(leads.length / sizes.length)) % leads.length];
    const [faces, left] = [[lead], new Set(all)];
    let site = start;
    for (let misses = 0, next = lead; misses < 4;) {
      left.delete(next);
      const held = next === lead ? faces : [...faces, next];
      const found = yield* descend((at) => [...held.map((j) => functionIs(at, j, '=')), ...isFeasible(at)], site);
      const reached = isPromising(start, found);
      if (reached) site = found.site;
      else misses++;
      if (reached && hasDependentWalls(site, ANGLES.dependent) && show(site)) return;
      // A wall that only touches the others is not reached, and is the very one that is wanted.
      if (next !== lead && (reached || size < Infinity)) faces.push(next);
      if (left.size === 0 || faces.length >= Math.min(size, manifold.dimension + 1)) break;
      const here = site;
      const parallel = (j: number): number =>
        Math.abs(dot(here.slope(j), here.slope(lead))) / norm(here.slope(j)) / norm(here.slope(lead)) || 0;
      const appeal = (j: number): number => (size < Infinity ? 0.1 + parallel(j) : 1) / (NEAR + here.distance(j));
      const draws = [...left].map((j) => ({ j, draw: -Math.log(random.uniform(0, 1)) / appeal(j) }));
      next = draws.reduce((a, b) => (b.draw < a.draw ? b : a)).j;
    }
    if (!faces.some((j) => curved.includes(j))) continue;
    const pinned = size < Infinity ? lead : pick(faces, random);
    const found = yield* balance(
      site,
      pinned,
      faces.filter((j) => j !== pinned),
      [pinned],
    );
    if (isPromising(start, found) && show(found.site)) return;
  }
}
