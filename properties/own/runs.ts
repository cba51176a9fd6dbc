// Whole runs on an own manifold. A probe draws and judges them as on a known kind, with facts from the subject's answers.
import { z } from 'zod';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { barringOverflow } from '../../oracles/measure/verdict.ts';
import { allFinite } from '../../src/linalg/vector.ts';
import type { ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { Draw } from '../cases/draw.ts';
import { DEFINED_LAWS, probe, type GeneratedProbe, type Probe } from '../law.ts';
import { NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { SubjectUnavailable, type OwnManifold } from '../subject/subject.ts';
import { whenAnswered } from './answered.ts';
import { factsFrom, served } from './facts.ts';
import { DEFINING } from './foundations.ts';
import { spotCheck } from './measurer.ts';
import { spaceOf } from './space.ts';

type Run = { problem: { manifold: ManifoldSpec }; x: number[]; others?: Run[] };

export const OWN = 'own' as ManifoldKind;
/** Problems are well conditioned in the coordinates, and stay so in a metric whose lengths are within this factor. Free. */
const MOST_DISTORTION = 30;

/** By default, a `solve` that was written for known kinds is sent only those. */
function solvedOn({ ownManifolds, accepts, kinds, methods = {} }: Context): OwnManifold[] {
  // Planting takes hundreds of requests, which are spared where it is known that no `solve` would follow.
  if ((methods['the port'] ?? methods['the subject'])?.includes('solve') === false) return [];
  // No problem can be sent on a quotient. To pass over one that is meant for `solve` would leave the run green.
  const isMeant = (quotient?: boolean) => (quotient ? accepts && kinds.length === 0 : accepts || kinds.length === 0);
  return ownManifolds.filter(({ quotient, solved }) => solved ?? isMeant(quotient));
}

const named = (name: unknown, context: Context) => solvedOn(context).find((own) => own.name === name);
const nameIn = (run?: Run): unknown => run?.problem?.manifold?.kind === OWN && Object(run.problem.manifold).name;

/** As if the subject had declared this manifold alone, as an instance of a kind. */
function alone(own: OwnManifold, context: Context, manifold = served(own)): Context {
  const [firstOrderKinds, secondOrderKinds] = context.firstOrderKinds.includes(own.name) ? [[OWN], []] : [[], [OWN]];
  return { ...context, kinds: [OWN], firstOrderKinds, secondOrderKinds, instances: [manifold] };
}

/** The points in an answer: of its results, its records and its iterates. */
const pointsIn = (answer: unknown, size: number): number[][] =>
  Object.entries(typeof answer === 'object' ? (answer ?? {}) : {}).flatMap(([name, value]) => {
    if (name === 'x' || name === 'trial') return value?.length === size && allFinite(value) ? [value] : [];
    return ['problem', 'planted', 'question', 'iterates', 'y', 'd'].includes(name) ? [] : pointsIn(value, size);
  });

const on = (run: Run, manifold: object): Run => ({
  ...run,
  problem: { ...run.problem, manifold: manifold as ManifoldSpec },
  ...(Array.isArray(run.others) && { others: run.others.map((other) => on(other, manifold)) }),
});

/** A saved case is validated as one in flat space of the same size. */
const admittingOwn = <Case extends Run>(schema: z.ZodType<Case>) =>
  z.any().transform((saved: Case, context) => {
    const flat = nameIn(saved) ? on(saved, { kind: 'euclidean', n: saved.x?.length }) : saved;
    const { data, error } = schema.safeParse(flat, { reportInput: true });
    for (const issue of error?.issues ?? []) context.addIssue({ ...issue, continue: false });
    return (nameIn(saved) && data ? on(data, saved.problem.manifold) : data) as Case;
  });

/** The manifold with its facts, once `hessian` and all that its law waits for have passed their fixed cases. */
async function answering(own: OwnManifold, subject: CheckedSubject, context: Context, isCurved: boolean) {
  const origin = { manifold: { kind: 'own' as const, name: own.name }, start: [...own.points[0]] };
  const { accuracy } = context;
  for (const id of isCurved ? [...DEFINING, 'geometry/hessian' as const] : DEFINING)
    if ((await spotCheck(id, origin, { subject, context, accuracy })).failing)
      throw new SubjectUnavailable(`not judged, because it rests on ${id}, which fails`);
  return served(own, factsFrom(spaceOf(origin, subject, context, accuracy), isCurved));
}

/** For a case that was drawn before the subject could be asked: its choices, from which it is built again. */
const choices = new WeakMap<object, Draw>();

type RunProbe<Case, Answer, Analysis> = Omit<GeneratedProbe<Case, Answer, Analysis>, 'needs'> & {
  /** Whether its laws need the connection. Default: they do. */
  isCurved?(context: Context): boolean;
};

/** A probe of whole runs that has the subject's own manifolds among its variants. */
export function runProbeOf<Case extends Run, Answer, Analysis>(known: RunProbe<Case, Answer, Analysis>) {
  async function ask(testCase: Case, subject: CheckedSubject, context: Context): Promise<Answer> {
    const own = named(nameIn(testCase), context);
    if (!own) return known.ask(testCase, subject, context);
    const unsent = (why: string) => new SubjectUnavailable(`${why}, so give ${own.name} "solved": false`);
    if (own.quotient) throw unsent('a polynomial is no function on a quotient');
    const manifold = await answering(own, subject, context, known.isCurved?.(context) ?? true);
    const [here, draw] = [alone(own, context, manifold), choices.get(testCase)];
    const again = ({ made, setting: { isSingle } }: Draw) => known.draw(new Draw(made, { isSingle }), OWN, here);
    Object.assign(testCase, draw ? await whenAnswered(() => again(draw)) : on(testCase, manifold));
    choices.delete(testCase);
    const isStretched = (x: readonly number[]): boolean => new Geometry(manifold).conditioning(x) > MOST_DISTORTION;
    if (await whenAnswered(() => isStretched(testCase.x))) {
      const why = `the metric stretches the coordinates by more than ${MOST_DISTORTION} times`;
      const isNeverSent = (own.solved ?? context.accepts) && (await whenAnswered(() => own.points.every(isStretched)));
      throw isNeverSent ? unsent(why) : new NothingToJudge(why);
    }
    const answer = await whenAnswered(() => known.ask(testCase, subject, here));
    // The laws will need no answer that this has not fetched.
    const laws = DEFINED_LAWS.filter((law) => law.probe === whole);
    const judgeAll = (analysis: Analysis) => laws.map((law) => barringOverflow(law.judge, analysis));
    await whenAnswered(() => judgeAll(known.analyse(testCase, answer, here)), pointsIn(answer, testCase.x.length));
    return answer;
  }

  const whole: Probe<Case, Answer, Analysis> = probe({
    needs: ['solve'],
    mostFailures: 2,
    ...known,
    schema: admittingOwn(known.schema),
    variants: (context) => [
      ...known.variants(context),
      ...solvedOn(context).flatMap((own) => (known.variants(alone(own, context)).includes(OWN) ? own.name : [])),
    ],
    partOf(variant, context) {
      const size = named(variant, context)?.points[0].length;
      if (!size) return known.partOf?.(variant, context) ?? 1 / known.variants(context).length;
      // What one of twelve kinds gets, or less where facts are dear. The commonest runs need them at every iterate.
      return 1 / Math.max(12, size ** (known.share > 1 ? 2 : 1));
    },
    draw(draw, variant, context) {
      const own = named(variant, context);
      const testCase = own ? known.draw(draw, OWN, alone(own, context)) : known.draw(draw, variant, context);
      if (own) choices.set(testCase, draw);
      return testCase;
    },
    ask,
    analyse(testCase, answer, context) {
      const own = named(nameIn(testCase), context);
      return known.analyse(testCase, answer, own ? alone(own, context, testCase.problem.manifold) : context);
    },
  });
  return whole;
}
