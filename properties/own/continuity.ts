// A case of a sweep is held to its neighbours, since every operation is smooth. That takes a few requests where a
// differential equation takes a hundred, and it sees a fault that is narrower than any difference.
import { illConditioned, nearCutLocus, RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { claim } from '../../oracles/measure/verdict.ts';
import { compare, findJump, interpolated, type Check, type Expected } from '../../oracles/own/differences.ts';
import { norm, scale, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import type { Plan } from '../geometry/sweeps.ts';
import { inTurn, BadAnswer, NothingToJudge } from '../subject/checked.ts';
import type { MethodName } from '../subject/subject.ts';
import { approach } from './approach.ts';
import { BasePoint } from './base-point.ts';
import { nonZero } from './cases.ts';
import { breaks, isHere, projects } from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { remembering } from './space.ts';

/** How a method is told its step, the arrays in which it is linear, and the power of the metric's scale in its answer. */
const ARGUMENTS: Record<string, [step: 'v' | 'z' | '', linear: string[], power: number]> = {
  project: ['', ['a'], 0],
  inner: ['v', ['u'], 2],
  gradient: ['', ['egrad'], -2],
  hessian: ['v', ['egrad', 'ehess'], -2],
  retract: ['v', [], 0],
  exp: ['v', [], 0],
  log: ['z', [], 0],
  distance: ['z', [], 1],
  transport: ['v', ['w'], 0],
};

/** The nearest neighbour's gap, for cases up to a quarter of it, so that no band of half a decade holds both. */
const SPACINGS = [0.004, 0.04];
/** At wider gaps, a jump is sought within this factor either way. Two cases of a sweep are a factor of 2.8 apart. */
const WINDOW = 1.7;
/** A retraction whose chord is so many times its step has left the region where operations are defined. Free. */
const OVERSHOOT = 3;

/** A request's arrays, its `answer`, and for a transport the end `z`, in whose representative it answers. */
type Sample = Record<string, Numbers>;

export async function isContinuous(method: MethodName, placed: PlacedCase & Plan): Promise<Check[]> {
  const [[fixed, linear, power], { b, length: gap, factor, show }] = [ARGUMENTS[method], placed];
  const hasEnd = ['log', 'distance', 'transport'].includes(method);
  const hasExp = (await placed.outcomeOf('geometry/exp')) === 'pass';
  const [{ manifold, start, heading, a, columns, sweep }, { space }] = [placed, placed.base];
  const shape = sweep?.paths.includes('symmetry') && columns;
  // The cases of one sweep share their neighbours.
  const remember = remembering(space.subject, method, space.tolerance, manifold, start, heading, a, b, shape, sweep);
  const found = () => approach(placed.base, placed, hasExp, hasEnd || method === 'exp');
  const { base, move, pointAt, legAt } = await remember('', found);

  async function ask(at: number, times: number): Promise<Sample> {
    const x = await pointAt(at);
    const { path, length, v } = fixed ? await legAt(at, x) : { path: undefined, length: 0, v: x };
    const z = hasEnd ? await move(x, v) : x;
    const request: Sample = { x, ...(fixed && { [fixed]: { v, z }[fixed] }) };
    for (const name of linear) {
      const array = name === 'ehess' ? heading : nonZero(b, 1);
      const isTangent = ['u', 'w'].includes(name) || (space.quotient && name !== 'a');
      request[name] = tidy(scale(times, isTangent ? await space.project(x, array) : array));
    }
    const answer = await space.ask(method, request as never).catch((error: unknown) => {
      const mayRefuse =
        error instanceof BadAnswer && (path === 'long' ? !error.isBreakdown : error.kind === 'reported');
      throw mayRefuse && length > base.farthest ? new NothingToJudge('the step is beyond the reach') : error;
    });
    return { ...request, ...(hasEnd && { z }), answer: [answer].flat() as number[] };
  }

  const [{ rounding, relative }, spacing] = [space.tolerance, SPACINGS.find((each) => gap <= each / 4)];
  const ends = hasEnd ? await inTurn([0, spacing ? 0 : Math.min(1, WINDOW * gap)], legAt) : [];
  // A distance has a corner at equal points and on the cut locus, and what depends on the two ends may flip there.
  const isTurn = typeof ends[0]?.path === 'number';
  const isCorner = isTurn || ends[0]?.path === 'short';
  const isPoint = method === 'retract' || method === 'exp';
  // So far out a geodesic may not be the shortest, and only the length of a vector is sure.
  const isFar = ends.some(({ length }) => length > 0.9 * base.farthest);
  const byLength = isFar && method !== 'distance';
  async function measuredAt(at: number, times = 1): Promise<Sample> {
    const sample = await remember(`${at} ${times}`, () => ask(at, times));
    const square = byLength && (await space.inner(sample[method === 'log' ? 'x' : 'z'], sample.answer, sample.answer));
    return square === false ? sample : { ...sample, answer: [Math.sqrt(Math.abs(square))] };
  }
  const own = await measuredAt(gap);
  const terms =
    linear.length > 0 ? norm(nonZero(b, 1)) * Math.max(1, norm(own.v ?? [])) + norm(own.ehess ?? []) : base.size;
  const gross = terms * base.metricScale ** (byLength ? 1 : power);
  const size = linear.length > 0 ? base.conditioning * gross : gross;
  // What a right formula loses, as on a known kind: at close points, near the cut locus, and by a retraction's bend.
  // A turn's widest gap leads back to equal points.
  const left = isTurn ? Math.min(gap, Math.max(0, 1 - WINDOW * gap)) : isFar ? 0 : isCorner ? gap : 1;
  const lost =
    (method === 'distance' ? illConditioned(rounding * base.conditioning ** 2, 1 / left) : 0) +
    (isFar ? nearCutLocus(space.tolerance, left) + illConditioned(rounding, left ** -2) : 0) +
    (method === 'retract' && gap < SPACINGS[0] ? RETRACTION_BEND * gap ** 2 : 0);
  const what = `${byLength ? 'the length of ' : ''}the answer to ${method}`;

  /** That an answer is the expected one. It counts only if what it was asked with is as expected too. */
  async function agrees(why: string, { answer, ...request }: Sample, expected: (name: string) => Expected) {
    let off = 0;
    for (const [name, array] of Object.entries(request)) {
      const { value, error = 0, noise } = expected(name);
      const miss = norm(subtract(array, value));
      if (miss > error + relative * noise * (base.size + norm(value)))
        throw new NothingToJudge('an operation that places the case is not continuous');
      off += miss;
    }
    show(request);
    const { value, error = 0, noise } = expected('answer');
    // What the request is off by moves the answer too: by a few times as much, since x may enter it twice.
    const uncertain = {
      error: error + lost * gross + (4 * off * size) / base.span,
      noise: noise * (size + norm(value)),
    };
    const same = compare(`${what}, ${why}`, value, answer, uncertain, gross);
    if (!isPoint || !space.quotient || !breaks(base, [same])) return [same];
    const there = await BasePoint.at(space, answer);
    return [breaks(there, await projects(there)) ? same : await isHere(there, what, value)];
  }

  if (linear.length > 0) {
    const { answer, ...request } = await measuredAt(gap, factor);
    const uncertain = { error: factor * lost * gross, noise: 2 * factor * (size + norm(own.answer)) };
    const why = `${what}, by linearity in ${linear.join(' and ')}`;
    const isLinear = compare(why, scale(factor, own.answer), answer, uncertain, factor * gross);
    show(request);
    if (breaks(base, [isLinear])) return [isLinear];
  }
  if (spacing) {
    const gaps = (isCorner ? [1, 2, 3, 4, 5, 6] : [-5, -3, -1, 1, 3, 5]).map((k) => k * spacing);
    const neighbours = await inTurn(gaps, measuredAt);
    const valuesOf = (name: string) => neighbours.map((sample) => sample[name]);
    return agrees('as its neighbours imply', own, (name) => interpolated(gaps, valuesOf(name), gap));
  }
  const answerAt = async (at: number) => (await measuredAt(at)).answer;
  const sides = await findJump(answerAt, gap / WINDOW, Math.min(1, gap * WINDOW), relative * size);
  if (!sides) return [() => claim(what, true, 'no jump', 'none')];
  const [before, after] = await inTurn(sides, measuredAt);
  if (method === 'retract') {
    const chord = subtract(before.answer, before.x);
    const squares = await inTurn([before.x, before.answer], async (y) =>
      space.inner(y, chord, await space.project(y, chord)),
    );
    const { length } = await legAt(sides[0]);
    if (!squares.every((square) => Math.abs(square) <= (OVERSHOOT * length) ** 2)) return [];
  }
  return agrees('as for a request that differs by rounding', after, (name) => ({ value: before[name], noise: 2 }));
}
