// A case of a sweep is held to its neighbours, since every operation is smooth. That takes a few requests where a
// differential equation takes a hundred, and it sees a fault that is narrower than any difference.
import { illConditioned, nearCutLocus, RETRACTION_BEND } from '../../oracles/measure/tolerance.ts';
import { claim } from '../../oracles/measure/verdict.ts';
import { compare, findJump, interpolated, type Check, type Expected } from '../../oracles/own/differences.ts';
import { norm, scale, subtract, sum, type Numbers } from '../../src/linalg/vector.ts';
import { tidy } from '../cases/round.ts';
import { BadAnswer, NothingToJudge } from '../subject/checked.ts';
import type { MethodName } from '../subject/subject.ts';
import { approach } from './approach.ts';
import { BasePoint, inTurn } from './base-point.ts';
import { nonZero, type Sweep } from './cases.ts';
import { breaks, isHere, projects } from './foundations.ts';
import type { PlacedCase } from './measurer.ts';
import { remembering } from './space.ts';

/** A method's arrays beside x, those in which it is linear, and the power of the metric's scale in its answer. */
const ARGUMENTS: Record<string, [fixed: string[], linear: string[], power: number]> = {
  project: [[], ['a'], 0],
  inner: [['v'], ['u'], 2],
  gradient: [[], ['egrad'], -2],
  hessian: [['v'], ['egrad', 'ehess'], -2],
  retract: [['v'], [], 0],
  exp: [['v'], [], 0],
  log: [['z'], [], 0],
  distance: [['z'], [], 1],
  transport: [['v'], ['w'], 0],
};

/** The nearest neighbour's gap, for cases up to a quarter of it, so that no band of half a decade holds both. */
const SPACINGS = [0.004, 0.04];
/** At wider gaps, a jump is sought within this factor either way. Two cases of a sweep are a factor of 2.8 apart. */
const WINDOW = 1.7;
/** A retraction whose chord is so many times its step has left the region where operations are defined. Free. */
const OVERSHOOT = 3;

/** A request's arrays, its `answer`, and for a transport the end `z`, in whose representative it answers. */
type Sample = Record<string, Numbers>;

async function sweepOf(method: MethodName, placed: PlacedCase, sweep: Sweep) {
  const [fixed, linear] = ARGUMENTS[method];
  const hasEnd = ['log', 'distance', 'transport'].includes(method);
  const hasExp = (await placed.outcomeOf('geometry/exp')) === 'pass';
  const { base, leg, move, pointAt, velocityAt } = await approach(
    placed.base,
    { ...placed, ...sweep },
    hasExp,
    hasEnd || method === 'exp',
  );
  const [{ space }, known] = [base, remembering<Promise<Sample>>()];
  async function ask(gap: number, factor: number): Promise<Sample> {
    const x = await pointAt(gap);
    const v = fixed.length > 0 ? await velocityAt(x, gap) : x;
    const z = hasEnd ? await move(x, v) : x;
    const request: Sample = { x, ...(fixed[0] && { [fixed[0]]: fixed[0] === 'v' ? v : z }) };
    for (const name of linear) {
      const a = name === 'ehess' ? placed.heading : nonZero(placed.b, 1);
      request[name] = tidy(
        scale(factor, ['u', 'w'].includes(name) || (space.quotient && name !== 'a') ? await space.project(x, a) : a),
      );
    }
    const answer = await space.ask(method, request as never).catch((error: unknown) => {
      const mayRefuse = error instanceof BadAnswer && (leg.isLong ? !error.isBreakdown : error.kind === 'reported');
      throw mayRefuse && leg.length(gap) > base.farthest ? new NothingToJudge('the step is beyond the reach') : error;
    });
    return { ...request, ...(hasEnd && { z }), answer: [answer].flat() as number[] };
  }
  return {
    base,
    leg,
    hasEnd,
    sampleAt: (gap: number, factor = 1) => known(`${gap} ${factor}`, () => ask(gap, factor)),
  };
}

/** For each subject, its latest sweeps, whose cases share their neighbours. */
const sweeps = new WeakMap<object, ReturnType<typeof remembering<ReturnType<typeof sweepOf>>>>();
const REMEMBERED = 64;

export async function isContinuous(method: MethodName, placed: PlacedCase, sweep: Sweep): Promise<Check[]> {
  const [{ manifold, start, heading, a, b, columns, factor, show }, { gap }, { space }] = [placed, sweep, placed.base];
  const known = sweeps.get(space.subject) ?? remembering(REMEMBERED);
  sweeps.set(space.subject, known);
  const key = JSON.stringify([method, space.tolerance, manifold, start, heading, a, b, columns, { ...sweep, gap: 0 }]);
  const { base, leg, hasEnd, sampleAt } = await known(key, () => sweepOf(method, placed, sweep));
  const [[, linear, power], { rounding, relative }, own] = [ARGUMENTS[method], space.tolerance, await sampleAt(gap)];
  const isPoint = method === 'retract' || method === 'exp';
  // So far out a geodesic may not be the shortest, and only the length of a vector is sure.
  const isFar = hasEnd && Math.max(leg.length(0), leg.length(WINDOW * gap)) > 0.9 * base.farthest;
  const byLength = isFar && method !== 'distance';
  const lengthOf = async ({ x, z, answer }: Sample) => [
    Math.sqrt(Math.abs(await space.inner(method === 'log' ? x : z, answer, answer))),
  ];
  const measured = async (sample: Sample) => (byLength ? { ...sample, answer: await lengthOf(sample) } : sample);
  const measuredAt = async (at: number): Promise<Sample> => measured(await sampleAt(at));
  const terms =
    linear.length > 0 ? norm(nonZero(b, 1)) * Math.max(1, norm(own.v ?? [])) + norm(own.ehess ?? []) : base.size;
  const gross = terms * base.metricScale ** (byLength ? 1 : power);
  const size = linear.length > 0 ? base.conditioning * gross : gross;
  // What a right formula loses, as on a known kind: at close points, near the cut locus, and by a retraction's bend.
  const left = leg.turns || (leg.turns === 0 && !isFar) ? gap : isFar ? 0 : 1;
  const lost =
    (method === 'distance' ? illConditioned(rounding * base.conditioning ** 2, 1 / left) : 0) +
    (isFar ? nearCutLocus(space.tolerance, left) + illConditioned(rounding, left ** -2) : 0) +
    (method === 'retract' && gap < SPACINGS[0] ? RETRACTION_BEND * gap ** 2 : 0);
  const what = `${byLength ? 'the length of ' : ''}the answer to ${method}`;

  /** That an answer is the expected one. It counts only if what it was asked with is as expected too. */
  async function agrees(why: string, { answer, ...request }: Sample, expected: (name: string) => Expected) {
    function check(name: string, actual: Numbers, unit: number, more = 0): Check {
      const { value, error = 0, noise } = expected(name);
      return compare(
        `${what}, ${why}`,
        value,
        actual,
        { error: error + more, noise: noise * (unit + norm(value)) },
        name === 'answer' ? gross : unit,
      );
    }
    if (
      breaks(
        base,
        Object.entries(request).map(([name, array]) => check(name, array, base.size)),
      )
    )
      throw new NothingToJudge('an operation that places the case is not continuous');
    show(request);
    // What the request is off by moves the answer too: by a few times as much, since x may enter it twice.
    const off = sum(Object.keys(request).map((name) => norm(subtract(request[name], expected(name).value))));
    const same = check('answer', answer, size, lost * gross + (4 * off * size) / base.span);
    if (!isPoint || !space.quotient || !breaks(base, [same])) return [same];
    const there = await BasePoint.at(space, answer);
    return [breaks(there, await projects(there)) ? same : await isHere(there, what, expected('answer').value)];
  }

  if (linear.length > 0) {
    const [{ answer, ...request }, { answer: unscaled }] = [
      await measured(await sampleAt(gap, factor)),
      await measured(own),
    ];
    const uncertain = { error: factor * lost * gross, noise: 2 * factor * (size + norm(unscaled)) };
    const isLinear = compare(
      `${what}, by linearity in ${linear.join(' and ')}`,
      scale(factor, unscaled),
      answer,
      uncertain,
      factor * gross,
    );
    show(request);
    if (breaks(base, [isLinear])) return [isLinear];
  }
  const spacing = SPACINGS.find((each) => gap <= each / 4);
  if (spacing) {
    // A distance has a corner at equal points and on the cut locus, and what depends on the two ends may flip there.
    const gaps = (hasEnd && leg.turns !== undefined ? [1, 2, 3, 4, 5, 6] : [-5, -3, -1, 1, 3, 5]).map(
      (k) => k * spacing,
    );
    const neighbours = await inTurn(gaps, measuredAt);
    const between = (name: string) =>
      interpolated(
        gaps,
        neighbours.map((sample) => sample[name]),
        gap,
      );
    return agrees('as its neighbours imply', await measured(own), between);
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
    if (!squares.every((square) => Math.abs(square) <= (OVERSHOOT * leg.length(sides[0])) ** 2)) return [];
  }
  return agrees('as for a request that differs by rounding', after, (name) => ({ value: before[name], noise: 2 }));
}
