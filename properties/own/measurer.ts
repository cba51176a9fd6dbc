// Takes a measurement so that a fault is blamed on one law only: a failure counts if all that it rests on holds.
import { allOf, blocked, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Check } from '../../oracles/own/differences.ts';
import { scale } from '../../src/linalg/vector.ts';
import { BadAnswer, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { isNotImplemented } from '../subject/subject.ts';
import { BasePoint, STRIDE } from './base-point.ts';
import { givenPoints, irregular, type Origin, type Walk } from './cases.ts';
import { breaks, PREMISES, premisesHold } from './foundations.ts';
import type { Measurement, PlacedCase } from './measurement.ts';
import { spaceOf, toleranceOf } from './space.ts';

export interface Measured {
  readonly checks: readonly Check[];
  readonly shown?: Record<string, unknown>;
}

export const BLOCKED: Measured = { checks: [() => blocked('an operation that this verdict rests on is at fault')] };

/** How a law fares on a few fixed cases, with the first that fails. */
export type SpotCheck = { readonly verdict: Verdict; readonly failing?: Walk };

/** So many of the given points are spot-checked. More would delay the first case of every law. */
const CHECKED_POINTS = 3;

/** A function may be defined near its points only. Where it has no value, the reach is cut, five times at most. */
const NEARER = { by: 4, least: 1e-3 };

async function place(testCase: Walk, start: BasePoint, settles: boolean) {
  const { space } = start;
  const distance = testCase.walk * start.farthest;
  const end = distance > 0 ? await start.walk(await start.tangent(testCase.heading), distance) : start;
  // A retraction on a quotient may prefer a representative, and its curves are smooth only through that one.
  const base = space.quotient && settles ? await end.moveTo(await end.retract(scale(0, end.x))) : end;
  return { base, room: Math.max(STRIDE * space.reach, start.farthest - distance - start.step) };
}

/** A subject, held to the accuracy of this context. */
export class Measurer {
  readonly context: Context;
  readonly #subject: CheckedSubject;
  readonly #spotChecks: Map<string, SpotCheck>;

  /** @param spotChecks Those that have been made of this subject, at any accuracy. */
  constructor(subject: CheckedSubject, context: Context, spotChecks: Map<string, SpotCheck>) {
    [this.#subject, this.context, this.#spotChecks] = [subject, context, spotChecks];
  }

  judge = ({ checks }: Measured, origin: Origin): Verdict =>
    allOf(checks.map((check) => check(toleranceOf(origin, this.context))));

  /** It throws a `BadAnswer` only if that breaks the law. One from a method that the law rests on blocks it. */
  async measure(law: Measurement, testCase: Walk, shareOfReach = 1): Promise<Measured> {
    if (law.coversValue) await this.#subject.value({ function: testCase.function as string, x: testCase.start });
    try {
      const measured = await this.#measureOnce(law, testCase, shareOfReach);
      if (measured !== BLOCKED) return measured;
    } catch (error) {
      if (!(error instanceof BadAnswer) || error.request.method === law.needs[0]) throw error;
      if (testCase.function !== undefined && !error.isBreakdown && shareOfReach > NEARER.least)
        return this.measure(law, testCase, shareOfReach / NEARER.by);
    }
    // A fault that spoils the walk can still be shown at the given point.
    const atStart = testCase.walk > 0 ? await this.measure(law, { ...testCase, walk: 0 }, shareOfReach) : BLOCKED;
    return this.judge(atStart, testCase).outcome === 'fail' ? atStart : BLOCKED;
  }

  async #measureOnce(law: Measurement, testCase: Walk, shareOfReach: number): Promise<Measured> {
    const { presumes = PREMISES } = law;
    const shown: Record<string, unknown> = { manifold: testCase.manifold, function: testCase.function };
    const show: PlacedCase['show'] = (values) => {
      for (const [name, value] of Object.entries(values)) shown[name] = typeof value === 'number' ? value : [...value];
    };
    const outcomeOf = async (other: Measurement) => (await this.spotCheck(other, testCase)).verdict.outcome;
    const space = spaceOf(testCase, this.#subject, this.context);
    const start = await BasePoint.at({ ...space, reach: shareOfReach * space.reach }, testCase.start);
    let here: BasePoint | undefined;
    let checks: Check[];
    try {
      const { base, room } = await place(testCase, start, presumes.includes('zero'));
      show({ x: (here = base).x });
      checks = await law.measure({ ...testCase, base, room, show, outcomeOf });
    } catch (error) {
      const accuses = error instanceof BadAnswer && error.request.method === law.needs[0];
      if (accuses && !(await premisesHold(here ?? start.assumed.bases.at(-1) ?? start, presumes))) return BLOCKED;
      throw error;
    }
    return !breaks(here, checks) || (await premisesHold(here, presumes)) ? { checks, shown } : BLOCKED;
  }

  /** How a law fares at and near the first few given points. */
  async spotCheck(law: Measurement, from: Origin): Promise<SpotCheck> {
    const origin = { manifold: from.manifold, function: law.id.startsWith('derivative/') ? from.function : undefined };
    const key = JSON.stringify([law.id, origin, this.context.accuracy]);
    const known = this.#spotChecks.get(key);
    if (known) return known;
    const length = law.steps === 'short' ? 1e-7 : 0.5;
    const verdicts: Verdict[] = [];
    let failing: Walk | undefined;
    for (const start of givenPoints(origin, this.context)?.slice(0, CHECKED_POINTS) ?? [])
      for (const walk of [0, STRIDE]) {
        const [heading, a, b] = [2, 3, 4].map((k) => [...irregular(start.length, k)]);
        const testCase = { ...origin, start: [...start], heading, walk, a, b, length, factor: 1, turns: false };
        try {
          verdicts.push(this.judge(await this.measure(law, testCase), testCase));
        } catch (error) {
          if (error instanceof BadAnswer) verdicts.push({ outcome: 'fail', ratio: Infinity, what: error.message });
          else if (!isNotImplemented(error) && !(error instanceof NothingToJudge)) throw error;
        }
        if (verdicts.at(-1)?.outcome === 'fail') failing ??= testCase;
      }
    return this.#spotChecks.set(key, { verdict: allOf(verdicts), failing }).get(key) as SpotCheck;
  }
}
