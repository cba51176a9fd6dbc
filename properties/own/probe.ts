// How a law is judged on a geometry that the subject itself defines, so that a fault is laid at one door only.
import { DEFAULT_ACCURACY, errorOf, withError, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { allOf, blocked, isSlight, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Check } from '../../oracles/own/differences.ts';
import { scale, type Numbers } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { isModest } from '../geometry/point-probe.ts';
import { probe, type LawId } from '../law.ts';
import { BadAnswer, NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { isNotImplemented, SubjectUnavailable, type MethodName, type OwnManifold } from '../subject/subject.ts';
import { BasePoint, STRIDE, type Trail } from './base-point.ts';
import { DECADES, drawWalk, irregular, walkSchema, type Origin, type Walk } from './cases.ts';
import { breaks, landing, measures, projects, startsAlong, staysAtZero } from './foundations.ts';
import { spaceOf, toleranceOf } from './space.ts';

/** A case, with its point found. */
export interface Visit extends Walk {
  readonly base: BasePoint;
  /** The longest step that a retraction may be asked for here, by length in the metric. */
  readonly room: number;
  /** Names what a reader needs in order to check a failure. */
  show(values: Record<string, Numbers | number>): void;
  /** Whether another law holds on a few fixed cases. */
  passes(other: Measurement): Promise<boolean>;
  fails(other: Measurement): Promise<boolean>;
}

/** The checks of `inner`, `project` and `retract` that are made at one point. */
const FOOTINGS = ['projection', 'metric', 'zero'] as const;
type Footing = (typeof FOOTINGS)[number];

export interface Measurement {
  readonly id: LawId;
  /** The methods that it needs. An error in the first breaks it. */
  readonly needs: readonly [MethodName, ...MethodName[]];
  /** Its cases on each variant, in a default run. */
  readonly cases: number;
  /** Whether it is the law that answers for a function's value at a given point. */
  readonly coversValue?: boolean;
  readonly decades?: readonly number[];
  /** It is not judged on a manifold where one of these fails. */
  readonly after: readonly Measurement[];
  /** What must hold at the case's point for a failure to count. Default: all. */
  readonly presumes?: readonly Footing[];
  measure(visit: Visit): Promise<Check[]>;
}

interface Measured {
  readonly checks: readonly Check[];
  readonly shown: Record<string, unknown>;
  /** Set where the operations that it rests on hold only to this accuracy. */
  readonly founded?: Accuracy;
}

type Analysis = Measured & { readonly testCase: Walk; readonly context: Context };

const UNFOUNDED: Check = () => blocked('an operation that this verdict rests on is at fault');

/** Whether all that a measurement took for granted holds. */
async function isFounded(trail: Trail, here: BasePoint, presumes: readonly Footing[]): Promise<boolean> {
  const { bases, steps, curves } = { bases: [...trail.bases], steps: [...trail.steps], curves: [...trail.curves] };
  for (const base of bases) {
    const isPresumed = (footing: Footing) => base !== here || presumes.includes(footing);
    // Off its first point, a faulty projection is for `landing` to tell from a faulty step.
    const blamable = presumes.length === 0 && base !== bases[0];
    if (!blamable && isPresumed('projection') && breaks(base, await projects(base))) return false;
    if (!blamable && isPresumed('metric') && breaks(base, await measures(base))) return false;
  }
  if (presumes.includes('zero') && breaks(here, [await staysAtZero(here)])) return false;
  for (const [base, v] of steps) {
    if (breaks(base, [await startsAlong(base, v)])) return false;
    const { blames } = await landing(base, v);
    if (blames === 'retract' || (blames && presumes.length > 0)) return false;
  }
  for (const [base, v] of curves) {
    if ((await startsAlong(base, v, true))(base.space.tolerance).outcome !== 'pass') return false;
    // Where the projection is at fault, it cannot tell whether the curve stays on the manifold.
    if (breaks(base, await projects(base))) continue;
    if ((await landing(base, scale((3 * base.step) / (await base.length(v)), v))).blames) return false;
  }
  return true;
}

async function arrive(testCase: Walk, start: BasePoint, settles: boolean) {
  const { space } = start;
  const distance = testCase.walk * start.farthest;
  const end = distance > 0 ? await start.walk(await start.tangent(testCase.heading), distance) : start;
  // A retraction on a quotient may prefer a representative, and its curves are smooth only through that one.
  const base = space.quotient && settles ? await end.moveTo(await end.retract(scale(0, end.x))) : end;
  return { base, room: Math.max(STRIDE * space.reach, start.farthest - distance - start.step) };
}

/** A function may be defined near its points only. Where it has no value, a case is tried this much nearer. */
const NEARER = { by: 4, least: 1e-3 };

async function take(
  law: Measurement,
  testCase: Walk,
  subject: CheckedSubject,
  context: Context,
  near = 1,
): Promise<Measured> {
  const shown: Record<string, unknown> = { manifold: testCase.manifold, function: testCase.function };
  const show: Visit['show'] = (values) => {
    for (const [name, value] of Object.entries(values)) shown[name] = typeof value === 'number' ? value : [...value];
  };
  const isOwnError = (error: unknown) => error instanceof BadAnswer && error.request.method === law.needs[0];
  const passes = async (other: Measurement) => (await survey(other, testCase, subject, context)).outcome === 'pass';
  const fails = async (other: Measurement) => (await survey(other, testCase, subject, context)).outcome === 'fail';
  const space = spaceOf(testCase, subject, context);
  if (law.coversValue) await space.ask('value', { x: testCase.start });
  const trail: Trail = { bases: [], steps: [], curves: [] };
  const { presumes = FOOTINGS } = law;
  let here: BasePoint | undefined;
  async function measure(): Promise<Check[]> {
    const start = await BasePoint.at({ ...space, reach: near * space.reach }, testCase.start, trail);
    const { base, room } = await arrive(testCase, start, presumes.includes('zero'));
    show({ x: (here = base).x });
    return law.measure({ ...testCase, base, room, show, passes, fails });
  }
  try {
    const checks = await measure().catch((error: unknown) => {
      if (!isOwnError(error)) throw error;
      return error as BadAnswer;
    });
    const base = here ?? trail.bases.at(-1);
    const accuses = checks instanceof BadAnswer || breaks(base as BasePoint, checks);
    if (!accuses || !base || (await isFounded(trail, base, presumes))) {
      if (checks instanceof BadAnswer) throw checks;
      return { checks, shown };
    }
  } catch (error) {
    if (!(error instanceof BadAnswer) || isOwnError(error)) throw error;
    if (testCase.function !== undefined && !error.isBreakdown && near > NEARER.least)
      return take(law, testCase, subject, context, near / NEARER.by);
  }
  // A fault that spoils the walk can still be shown at the given point.
  const atStart = testCase.walk > 0 ? await take(law, { ...testCase, walk: 0 }, subject, context, near) : undefined;
  return atStart && judge(atStart, testCase, context).outcome === 'fail' ? atStart : { checks: [UNFOUNDED], shown };
}

function judge({ checks, founded }: Measured, origin: Origin, context: Context): Verdict {
  const declared = toleranceOf(origin, context);
  if (founded === undefined) return allOf(checks.map((check) => check(declared)));
  const looser = toleranceOf(origin, { ...context, accuracy: founded });
  const isLooser = looser.relative > declared.relative;
  // A failure is still measured against what is declared, so that it is not graded as milder than it is.
  return allOf(checks.map((check) => check(isLooser && check(looser).outcome !== 'fail' ? looser : declared)));
}

type Survey = { readonly outcome: Verdict['outcome']; readonly failing?: Walk; readonly isGross: boolean };

/** For each subject under test. */
const surveys = new WeakMap<Context, Map<string, Survey>>();
const SURVEYED_POINTS = 3;

/** The points that a subject gives for a function, or else for its manifold. */
export function givenPoints({ manifold, function: name }: Omit<Origin, 'start'>, context: Context) {
  const isItsManifold = (own: OwnManifold) => manifold.kind === 'own' && own.name === manifold.name;
  return (
    context.ownFunctions.find((own) => own.name === name)?.points ?? context.ownManifolds.find(isItsManifold)?.points
  );
}

/** How a law fares at and near the first few given points. */
async function survey(law: Measurement, from: Origin, subject: CheckedSubject, context: Context): Promise<Survey> {
  const origin = { manifold: from.manifold, function: law.id.startsWith('derivative/') ? from.function : undefined };
  const known = surveys.get(context) ?? new Map<string, Survey>();
  surveys.set(context, known);
  const key = JSON.stringify([law.id, origin]);
  if (known.has(key)) return known.get(key) as Survey;
  const points = givenPoints(origin, context) ?? [];
  const length = law.decades === DECADES.short ? 1e-7 : 0.5;
  const verdicts: Verdict[] = [];
  let failing: Walk | undefined;
  for (const start of points.slice(0, SURVEYED_POINTS))
    for (const walk of [0, STRIDE]) {
      const [heading, a, b] = [2, 3, 4].map((k) => [...irregular(start.length, k)]);
      const testCase = { ...origin, start: [...start], heading, walk, a, b, length, factor: 1, turns: false };
      try {
        verdicts.push(judge(await take(law, testCase, subject, context), testCase, context));
      } catch (error) {
        if (error instanceof BadAnswer) verdicts.push({ outcome: 'fail', ratio: Infinity, what: error.message });
        else if (!isNotImplemented(error) && !(error instanceof NothingToJudge)) throw error;
      }
      if (verdicts.at(-1)?.outcome === 'fail') failing ??= testCase;
    }
  const worst = allOf(verdicts);
  const isGross = worst.outcome === 'fail' && !isSlight(worst);
  return known.set(key, { outcome: worst.outcome, failing, isGross }).get(key) as Survey;
}

const loosenings = new WeakMap<Context, Context[]>();

/** The subject's own terms, and then the same at accuracies that forgive lost digits, up to half of them. */
function loosened(context: Context): Context[] {
  if (!loosenings.has(context)) {
    const error = Math.max(errorOf(context.accuracy), DEFAULT_ACCURACY);
    const errors = [100 * error, 1e4 * error].filter((looser) => looser < Math.sqrt(error));
    const others = errors.map((looser) => ({ ...context, accuracy: withError(context.accuracy, looser) }));
    loosenings.set(context, [context, ...others]);
  }
  return loosenings.get(context) as Context[];
}

/** Measures at the tightest accuracy to which its foundations hold, so that a small fault in them hides no large one. */
async function takeFounded(law: Measurement, testCase: Walk, subject: CheckedSubject, context: Context) {
  let faulty: Measurement | undefined;
  let taken: { measured: Measured; terms: Context } | undefined;
  for (const terms of loosened(context)) {
    faulty = undefined;
    for (const earlier of law.after)
      if (!faulty && (await survey(earlier, testCase, subject, terms)).outcome === 'fail') faulty = earlier;
    // Differences let more through than the accuracy, so a looser pass alone does not show that a fault is small.
    if (faulty && (await survey(faulty, testCase, subject, terms)).isGross) break;
    if (faulty) continue;
    taken = { measured: await take(law, testCase, subject, terms), terms };
    if (!taken.measured.checks.includes(UNFOUNDED)) break;
  }
  if (!taken) throw new SubjectUnavailable(`not judged, because it rests on ${faulty?.id}, which fails`);
  return taken;
}

/** The variants of a probe, and where a case on one of them starts. */
export interface Ground {
  variants(context: Context): readonly string[];
  origin(draw: Draw, variant: string, context: Context): Origin;
}

export const OWN_MANIFOLDS: Ground = {
  variants: ({ ownManifolds }) => ownManifolds.map(({ name }) => name),
  origin(draw, name, { ownManifolds }) {
    const [{ points }] = ownManifolds.filter((own) => own.name === name);
    return { manifold: { kind: 'own', name }, start: [...draw.pick('point', points)] };
  },
};

/** `Measurement.cases` is for this many runs. */
const RUNS = 500;

/** The laws that others wait for. */
const AWAITED = new Set<Measurement>();

/** The probe and the judge of a law. */
export function formOf(law: Measurement, { variants, origin }: Ground = OWN_MANIFOLDS) {
  for (const earlier of law.after) AWAITED.add(earlier);
  return {
    probe: probe<Walk, Measured, Analysis>({
      name: `walk for ${law.id}`,
      needs: law.needs,
      share: law.cases / RUNS,
      byDifferences: true,
      schema: walkSchema,
      variants,
      cases: (variant, context) =>
        arbitraryOf((draw) => drawWalk(draw, origin(draw, variant, context), law.decades ?? DECADES.long)),
      async ask(testCase, subject, context) {
        const { measured, terms } = await takeFounded(law, testCase, subject, context);
        const founded = terms === context ? undefined : terms.accuracy;
        if (!testCase.opens || !AWAITED.has(law) || judge(measured, testCase, terms).outcome === 'fail')
          return { ...measured, founded };
        // However few its cases, a law must not pass while others wait for it.
        const { failing } = await survey(law, testCase, subject, terms);
        const shown = failing ? { ...(await take(law, failing, subject, terms)), testCase: failing } : measured;
        return { ...shown, founded };
      },
      analyse: (testCase, measured, context) => ({ testCase, ...measured, context }),
      isOrdinary: ({ testCase: { length, factor, walk } }) =>
        length > 0 && [length, factor, walk].every((size) => isModest([size])),
      show: ({ shown }) => shown,
    }),
    judge: (analysis: Analysis) => judge(analysis, analysis.testCase, analysis.context),
  };
}
