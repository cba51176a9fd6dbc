// A measurement as a probe and a judge.
import { DEFAULT_ACCURACY, errorOf, withError, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { allOf, isSlight, type Verdict } from '../../oracles/measure/verdict.ts';
import { Draw } from '../cases/draw.ts';
import { areModest } from '../cases/round.ts';
import { DEFAULT_RUNS, probe } from '../law.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { SubjectUnavailable } from '../subject/subject.ts';
import { drawWalk, walkSchema, type Origin, type Walk } from './cases.ts';
import type { Measurement } from './measurement.ts';
import { BLOCKED, Measurer, type Measured, type SpotCheck } from './measurer.ts';
import { toleranceOf } from './space.ts';

interface Answer extends Measured {
  /** The operations that it rests on hold to this accuracy, which may be looser than the declared one. */
  readonly soundTo: Accuracy;
  /** Set where a fixed case is shown in place of the drawn one. */
  readonly testCase?: Walk;
}

type Analysis = Answer & { readonly testCase: Walk; readonly context: Context };

/** For each subject under test. */
const spotChecks = new WeakMap<Context, Map<string, SpotCheck>>();

/** At the subject's own accuracy, and then at ones that forgive two and four lost digits, up to half of them. */
function measurersOf(subject: CheckedSubject, context: Context): Measurer[] {
  const known = spotChecks.get(context) ?? new Map<string, SpotCheck>();
  spotChecks.set(context, known);
  const error = Math.max(errorOf(context.accuracy), DEFAULT_ACCURACY);
  const looser = [100 * error, 1e4 * error].filter((each) => each < Math.sqrt(error));
  const accuracies = [context.accuracy, ...looser.map((each) => withError(context.accuracy, each))];
  return accuracies.map((accuracy) => new Measurer(subject, { ...context, accuracy }, known));
}

async function failingPrerequisite(law: Measurement, testCase: Walk, measurer: Measurer) {
  for (const earlier of law.after) {
    const { verdict } = await measurer.spotCheck(earlier, testCase);
    if (verdict.outcome === 'fail') return { id: earlier.id, isSlight: isSlight(verdict) };
  }
  return undefined;
}

/** The laws that others wait for. */
const AWAITED = new Set<Measurement>();

/** Measures at the tightest accuracy to which its prerequisites hold, so that a small fault in them hides no large one. */
async function ask(law: Measurement, testCase: Walk, subject: CheckedSubject, context: Context): Promise<Answer> {
  let faulty, measurer, measured;
  for (const each of measurersOf(subject, context)) {
    faulty = await failingPrerequisite(law, testCase, each);
    if (!faulty) [measurer, measured] = [each, await each.measure(law, testCase)];
    // Differences let more through than the accuracy, so a looser pass alone does not show that a fault is small.
    if (faulty ? !faulty.isSlight : measured !== BLOCKED) break;
  }
  if (!measurer || !measured)
    throw new SubjectUnavailable(`not judged, because it rests on ${faulty?.id}, which fails`);
  const soundTo = measurer.context.accuracy;
  // However few its cases, a law must not pass while others wait for it.
  const needsSpotCheck = testCase.opens && AWAITED.has(law) && measurer.judge(measured, testCase).outcome !== 'fail';
  const failing = needsSpotCheck ? (await measurer.spotCheck(law, testCase)).failing : undefined;
  return failing ? { ...(await measurer.measure(law, failing)), soundTo, testCase: failing } : { ...measured, soundTo };
}

function judge({ checks, soundTo, testCase, context }: Analysis): Verdict {
  const [declared, sound] = [context.accuracy, soundTo].map((accuracy) => toleranceOf(testCase, { accuracy }));
  const isLooser = sound.relative > declared.relative;
  // A failure is still measured against what is declared, so that it is not graded as milder than it is.
  return allOf(checks.map((check) => check(isLooser && check(sound).outcome !== 'fail' ? sound : declared)));
}

/** The variants of a probe, and where a case on one of them starts. */
export interface Domain {
  variants(context: Context): readonly string[];
  origin(draw: Draw, variant: string, context: Context): Origin;
}

export const OWN_MANIFOLDS: Domain = {
  variants: ({ ownManifolds }) => ownManifolds.map(({ name }) => name),
  origin(draw, name, { ownManifolds }) {
    const [{ points }] = ownManifolds.filter((own) => own.name === name);
    return { manifold: { kind: 'own', name }, start: [...draw.pick('point', points)] };
  },
};

export function formOf(law: Measurement, { variants, origin }: Domain = OWN_MANIFOLDS) {
  for (const earlier of law.after) AWAITED.add(earlier);
  const walks = probe<Walk, Answer, Analysis>({
    name: `walk for ${law.id}`,
    needs: law.needs,
    share: law.cases / DEFAULT_RUNS,
    byDifferences: true,
    schema: walkSchema,
    variants,
    draw: (draw, variant, context) => drawWalk(draw, origin(draw, variant, context), law.steps),
    ask: (testCase, subject, context) => ask(law, testCase, subject, context),
    analyse: (testCase, answer, context) => ({ testCase, ...answer, context }),
    isOrdinary: ({ testCase: { length, factor, walk } }) => length > 0 && areModest(length, factor, walk),
    show: ({ shown }) => shown,
  });
  return { probe: walks, judge };
}
