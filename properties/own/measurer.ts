// A law on a geometry that the subject itself defines. With no facts to go by, differences of its answers stand in.
// A fault is blamed on one law only: a failure counts if all that it rests on holds.
import { toleranceFor, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { allOf, blocked, type Outcome, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Check } from '../../oracles/own/differences.ts';
import { scale, type Numbers } from '../../src/linalg/vector.ts';
import type { Plan } from '../geometry/sweeps.ts';
import type { LawId } from '../law.ts';
import { BadAnswer, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { isNotImplemented, type MethodName } from '../subject/subject.ts';
import { BasePoint, STRIDE } from './base-point.ts';
import { givenPoints, irregular, LENGTHS, type Origin, type Walk } from './cases.ts';
import { breaks, premisesHold } from './foundations.ts';
import { remembering, spaceOf } from './space.ts';

/** A case, with its point found. */
export interface PlacedCase extends Walk {
  readonly base: BasePoint;
  /** The longest step that a retraction may be asked for here, by length in the metric. */
  readonly room: number;
  /** Names what a reader needs in order to check a failure. */
  show(values: Record<string, Numbers | number>): void;
  /** How another law fares on a few fixed cases. */
  outcomeOf(other: LawId): Promise<Outcome>;
}

export interface Measurement {
  readonly id: LawId;
  /** Its ordinary cases on each variant, in a default run. Each takes dozens of requests. */
  readonly cases: number;
  readonly lengths?: number[];
  readonly plans?: readonly Plan[];
  /** The methods that it needs. An error in the first breaks it. */
  readonly needs: readonly MethodName[];
  /** It is not judged on a manifold where one of these fails. */
  readonly after: readonly LawId[];
  /** The laws that must hold at the case's point for a failure to count. Default: those. */
  readonly presumes?: readonly LawId[];
  /** Whether it is the law that answers for a function's value at a given point. */
  readonly coversValue?: boolean;
  measure(placed: PlacedCase): Promise<Check[]>;
}

/** Those on own manifolds and functions. */
export const MEASUREMENTS = new Map<LawId, Measurement>();

/** A subject, held to an accuracy that may be looser than that of its context. */
export type HeldSubject = { subject: CheckedSubject; context: Context; accuracy: Accuracy };
export type Measured = { readonly checks: readonly Check[]; readonly shown?: Record<string, unknown> };

export const BLOCKED: Measured = { checks: [() => blocked('an operation that this verdict rests on is at fault')] };

export const verdictOn = ({ checks }: Measured, { start }: Origin, { accuracy }: HeldSubject): Verdict =>
  allOf(checks.map((check) => check(toleranceFor(accuracy, start.length))));

async function measureOnce(law: Measurement, testCase: Walk, held: HeldSubject, shareOfReach: number) {
  const { presumes = law.after } = law;
  const shown: Record<string, unknown> = { manifold: testCase.manifold, function: testCase.function };
  const show: PlacedCase['show'] = (values) => {
    for (const [name, value] of Object.entries(values)) shown[name] = typeof value === 'number' ? value : [...value];
  };
  const outcomeOf = async (id: LawId) => (await spotCheck(id, testCase, held)).verdict.outcome;
  const space = spaceOf(testCase, held.subject, held.context, held.accuracy);
  const start = await BasePoint.at({ ...space, reach: shareOfReach * space.reach }, testCase.start);
  const distance = testCase.walk * start.farthest;
  const room = Math.max(STRIDE * start.space.reach, start.farthest - distance - start.step);
  let base: BasePoint | undefined;
  let checks: Check[];
  try {
    const end = distance > 0 ? await start.walk(await start.tangent(testCase.heading), distance) : start;
    // A retraction on a quotient may prefer a representative, and its curves are smooth only through that one.
    base =
      space.quotient && !testCase.sweep && presumes.includes('geometry/retraction-at-zero')
        ? await end.moveTo(await end.retract(scale(0, end.x)))
        : end;
    show({ x: base.x });
    checks = await law.measure({ ...testCase, base, room, show, outcomeOf });
  } catch (error) {
    const accuses = error instanceof BadAnswer && error.request.method === law.needs[0];
    if (accuses && !(await premisesHold(base ?? start.assumed.bases.at(-1) ?? start, presumes))) return BLOCKED;
    throw error;
  }
  return !breaks(base, checks) || (await premisesHold(base, presumes)) ? { checks, shown } : BLOCKED;
}

/** A function may be defined near its points only. Where it has no value, the reach is cut, five times at most. */
const NEARER = { by: 4, least: 1e-3 };

/** It throws a `BadAnswer` only if that breaks the law. One from a method that the law rests on blocks it. */
export async function measure(law: Measurement, testCase: Walk, held: HeldSubject, share = 1): Promise<Measured> {
  if (law.coversValue) await held.subject.value({ function: testCase.function as string, x: testCase.start });
  try {
    const measured = await measureOnce(law, testCase, held, share);
    if (measured !== BLOCKED) return measured;
  } catch (error) {
    if (!(error instanceof BadAnswer) || error.request.method === law.needs[0]) throw error;
    if (testCase.function !== undefined && !error.isBreakdown && share > NEARER.least)
      return measure(law, testCase, held, share / NEARER.by);
  }
  // A fault that spoils the walk can still be shown at the given point.
  const atStart = testCase.walk > 0 ? await measure(law, { ...testCase, walk: 0 }, held, share) : BLOCKED;
  return verdictOn(atStart, testCase, held).outcome === 'fail' ? atStart : BLOCKED;
}

/** So many of the given points are spot-checked. More would delay the first case of every law. */
const CHECKED_POINTS = 3;

async function fixedCases(id: LawId, origin: Omit<Origin, 'start'>, held: HeldSubject) {
  const law = MEASUREMENTS.get(id) as Measurement;
  const length = (law.lengths ?? LENGTHS)[0];
  const verdicts: Verdict[] = [];
  let failing: Walk | undefined;
  for (const start of givenPoints(origin, held.context)?.slice(0, CHECKED_POINTS) ?? [])
    for (const walk of [0, STRIDE]) {
      const [heading, a, b] = [2, 3, 4].map((k) => [...irregular(start.length, k)]);
      const testCase = { ...origin, start: [...start], heading, walk, a, b, length, factor: 1, turns: false };
      try {
        verdicts.push(verdictOn(await measure(law, testCase, held), testCase, held));
      } catch (error) {
        if (error instanceof BadAnswer) verdicts.push({ outcome: 'fail', ratio: Infinity, what: error.message });
        else if (!isNotImplemented(error) && !(error instanceof NothingToJudge)) throw error;
      }
      if (verdicts.at(-1)?.outcome === 'fail') failing ??= testCase;
    }
  return { verdict: allOf(verdicts), failing };
}

/** How a law fares on fixed cases at and near the first few given points, with the first case that fails. */
export function spotCheck(id: LawId, from: Origin, held: HeldSubject) {
  const origin = { manifold: from.manifold, function: id.startsWith('derivative/') ? from.function : undefined };
  return remembering(held.context, origin, held.accuracy)(id, () => fixedCases(id, origin, held));
}
