// A measurement as a probe and a judge.
import { DEFAULT_ACCURACY, errorOf, toleranceFor, withError, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { allOf, isSlight, type Verdict } from '../../oracles/measure/verdict.ts';
import type { Draw } from '../cases/draw.ts';
import { areModest } from '../cases/round.ts';
import { drawManifold, drawPoint } from '../geometry/cases.ts';
import { DEFAULT_RUNS, DEFINED_LAWS, defineLaw, probe, type Law, type LawId, type Probe } from '../law.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { familyOf, type Context } from '../subject/context.ts';
import { SubjectUnavailable } from '../subject/subject.ts';
import { drawWalk, givenPoints, plansOf, walkSchema, type Origin, type Walk } from './cases.ts';
import { isContinuous } from './continuity.ts';
import { DEFINING } from './foundations.ts';
import {
  BLOCKED,
  measure,
  MEASUREMENTS,
  spotCheck,
  verdictOn,
  type HeldSubject,
  type Measured,
  type Measurement,
} from './measurer.ts';

interface Answer extends Measured {
  /** The operations that it rests on hold to this accuracy, which may be looser than the declared one. */
  readonly soundTo: Accuracy;
  /** Set where a fixed case is shown in place of the drawn one. */
  readonly testCase?: Walk;
}

type Analysis = Answer & { readonly testCase: Walk; readonly accuracy: Accuracy };

/** The subject's own, and then ones that forgive two and four lost digits, up to half of them. */
function accuraciesOf({ accuracy }: Context): Accuracy[] {
  const error = Math.max(errorOf(accuracy), DEFAULT_ACCURACY);
  const looser = [100 * error, 1e4 * error].filter((each) => each < Math.sqrt(error));
  return [accuracy, ...looser.map((each) => withError(accuracy, each))];
}

async function failingPrerequisite(law: Measurement, testCase: Walk, held: HeldSubject) {
  for (const id of law.after) {
    const { verdict } = await spotCheck(id, testCase, held);
    if (verdict.outcome === 'fail') return { id, isSlight: isSlight(verdict) };
  }
  return undefined;
}

/** Measures at the tightest accuracy to which its prerequisites hold, so that a small fault in them hides no large one. */
async function ask(law: Measurement, testCase: Walk, subject: CheckedSubject, context: Context): Promise<Answer> {
  let faulty, held, measured;
  for (const each of accuraciesOf(context).map((accuracy) => ({ subject, context, accuracy }))) {
    faulty = await failingPrerequisite(law, testCase, each);
    if (!faulty) [held, measured] = [each, await measure(law, testCase, each)];
    // Differences let more through than the accuracy, so a looser pass alone does not show that a fault is small.
    if (faulty ? !faulty.isSlight : measured !== BLOCKED) break;
  }
  if (!held || !measured) throw new SubjectUnavailable(`not judged, because it rests on ${faulty?.id}, which fails`);
  const { outcome } = verdictOn(measured, testCase, held);
  if (outcome === 'fail' || !(testCase.opens || testCase.sweep)) return { ...measured, soundTo: held.accuracy };
  const { verdict, failing } = await spotCheck(law.id, testCase, held);
  // However few its cases, a law must not pass while others wait for it.
  if (failing && testCase.opens)
    return { ...(await measure(law, failing, held)), testCase: failing, soundTo: held.accuracy };
  // Neighbours may agree in a wrong answer, so they only extend a verdict that the fixed cases have reached.
  const counts = !testCase.sweep || (outcome === 'pass' && verdict.outcome === 'pass');
  return { ...(counts ? measured : { checks: [] }), soundTo: held.accuracy };
}

function judge({ checks, soundTo, testCase, accuracy }: Analysis): Verdict {
  const [declared, sound] = [accuracy, soundTo].map((each) => toleranceFor(each, testCase.start.length));
  const isLooser = sound.relative > declared.relative;
  // A failure is still measured against what is declared, so that it is not graded as milder than it is.
  return allOf(checks.map((check) => check(isLooser && check(sound).outcome !== 'fail' ? sound : declared)));
}

/** The variant names one of the subject's functions or own manifolds, or else a known kind. */
function drawOrigin(draw: Draw, id: LawId, name: string, context: Context): Origin {
  const f = id.startsWith('derivative/') ? context.ownFunctions.find((own) => own.name === name) : undefined;
  const own = ownNames(context).includes(name) && ({ kind: 'own', name } as const);
  const topic = f
    ? { manifold: f.manifold, function: name }
    : { manifold: own || drawManifold(draw, familyOf(name, context), 2) };
  const given = givenPoints(topic, context);
  return { ...topic, start: given ? [...draw.pick('point', given)] : drawPoint(draw, topic.manifold as never, 'mild') };
}

export const ownNames = ({ ownManifolds }: Context): string[] => ownManifolds.map(({ name }) => name);

type Definition = Omit<Measurement, 'id' | 'needs' | 'after'> &
  Partial<Pick<Probe, 'variants'> & Measurement & Omit<Law, 'variants'>>;

/**
 * Has a law judged by a measurement, on own manifolds unless it names other variants. A law that is already defined
 * keeps its words and its needs.
 */
export function defineMeasurement(id: LawId, definition: Definition): void {
  const known = DEFINED_LAWS.find((law) => law.id === id);
  const { variants = ownNames, ...given } = { id, needs: known?.probe.needs ?? [], after: DEFINING, ...definition };
  const measured: Measurement['measure'] = (placed) =>
    placed.sweep ? isContinuous(given.needs[0], { ...placed, ...placed.sweep }) : given.measure(placed);
  const [law, { plans, cases }] = [{ ...given, measure: measured }, plansOf(given.cases, given.plans)];
  MEASUREMENTS.set(id, law);
  const walks = probe<Walk, Answer, Analysis>({
    name: `walk for ${id}`,
    needs: law.needs,
    share: cases / DEFAULT_RUNS,
    isTargeted: law.plans !== undefined,
    byDifferences: true,
    schema: walkSchema,
    variants,
    draw: (draw, variant, context) =>
      drawWalk(draw, (own) => drawOrigin(own, id, variant, context), plans, law.lengths),
    ask: (testCase, subject, context) => ask(law, testCase, subject, context),
    analyse: (testCase, answer, { accuracy }) => ({ testCase, ...answer, accuracy }),
    isOrdinary: ({ testCase: { length, factor, walk, sweep } }) =>
      !sweep && length > 0 && areModest(length, factor, walk),
    show: ({ shown }) => shown,
  });
  defineLaw({ ...(known as Law), ...law, probe: walks, judge });
}
