// Stored cases. Each carries its whole fixture, so that a saved failure replays after the fixtures have changed.
import { z } from 'zod';
import { inFixture } from '../../oracles/fixtures.ts';
import { reachableTolerance } from '../../oracles/tolerance.ts';
import { completeOptions, optionsSchema, STEP_NAMES, usesCurvature } from '../../src/formats/options.ts';
import type { ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { kindsIn } from '../../src/registry/index.ts';
import type { Context } from '../context.ts';
import { BadAnswer } from '../examinee.ts';
import { geometryFixtures, problemFixtures, subproblemFixtures } from '../fixtures/load.ts';
import {
  geometryFixtureSchema,
  problemFixtureSchema,
  subproblemFixtureSchema,
  type FixtureLabel,
  type GeometryFixture,
  type ProblemFixture,
} from '../fixtures/schemas.ts';
import { probe } from '../law.ts';
import type { Answers, Requests } from '../subject.ts';
import { atPoint, posed } from './schemas.ts';
import { fastSteps } from './solutions.ts';
import { stepProbe } from './steps.ts';

/** About ten times the most that any correct solver here has needed. */
const MAX_ITERATIONS = 2000;
const FIRST_RADIUS = 0.25;

interface Study<Case, Answer> {
  readonly fixture: Case;
  readonly answer: Answer;
  readonly accuracy: number;
}

const study = <Case, Answer>(fixture: Case, answer: Answer, { accuracy }: Context): Study<Case, Answer> => ({
  fixture,
  answer,
  accuracy,
});

/** An error or a NaN is a failure too, and must also name its fixture. */
async function answerTo<Answer>(fixture: FixtureLabel, asked: Promise<Answer>): Promise<Answer> {
  try {
    return await asked;
  } catch (error) {
    if (error instanceof BadAnswer) error.message = inFixture(fixture, error.message);
    throw error;
  }
}

const madeOf = (manifold: ManifoldSpec, kinds: readonly ManifoldKind[]): boolean =>
  kindsIn(manifold).every((kind) => kinds.includes(kind));

const geometryRequest = ({ manifold, x, calls: [{ method, params }] }: GeometryFixture) =>
  method === 'dimension' ? { manifold } : { manifold, x, ...params };

/** A case is a fixture with one of its calls, so that a missing method skips no other. */
export const storedValueProbe = probe<GeometryFixture, number | number[], Study<GeometryFixture, number | number[]>>({
  name: 'stored value',
  needs: [],
  share: 0,
  schema: geometryFixtureSchema.refine((fixture) => atPoint().safeParse(fixture).success, {
    path: ['x'],
    message: 'is not a point of the manifold',
  }),
  variants: ({ kinds }) => kinds,
  cases: (kind, { kinds }) =>
    geometryFixtures()
      .filter(({ manifold }) => manifold.kind === kind && madeOf(manifold, kinds))
      .flatMap((fixture) => fixture.calls.map((call) => ({ ...fixture, calls: [call] }))),
  ask: (fixture, subject) =>
    answerTo<number | number[]>(fixture, subject[fixture.calls[0].method](geometryRequest(fixture) as never)),
  study,
  show: ({ fixture }) => geometryRequest(fixture),
});

const stepCaseSchema = subproblemFixtureSchema.safeExtend({ solver: z.enum(STEP_NAMES) });
type StepCase = z.output<typeof stepCaseSchema>;

const stepRequest = ({ solver, H, c, radius }: StepCase): Requests['step'] => ({ solver, H, c, radius });

export const storedStepProbe = probe<StepCase, number[], Study<StepCase, number[]>>({
  name: 'stored subproblem',
  needs: ['step'],
  share: 0,
  schema: stepCaseSchema,
  variants: stepProbe.variants,
  cases: (solver) => subproblemFixtures().map((fixture) => ({ ...fixture, solver: solver as StepCase['solver'] })),
  ask: (fixture, subject) => answerTo(fixture, subject.step(stepRequest(fixture))),
  study,
  show: ({ fixture }) => stepRequest(fixture),
});

const startOf = ({ problem, start }: ProblemFixture) => ({ problem, x: start, y: problem.constraints.map(() => 1) });

const runCaseSchema = problemFixtureSchema
  .safeExtend({ options: optionsSchema })
  .refine((fixture) => posed.safeParse(startOf(fixture)).success, {
    path: ['start'],
    message: 'is not a strictly feasible point of the manifold',
  });
type RunCase = z.output<typeof runCaseSchema>;

function runsOf(fixture: ProblemFixture, context: Context): RunCase[] {
  const tolerance = reachableTolerance(context.accuracy);
  return fastSteps(context).flatMap((step) => {
    const secondOrder = usesCurvature(step) && madeOf(fixture.problem.manifold, context.secondOrderKinds);
    const options = completeOptions({ step, secondOrder, tolerance, maxIterations: MAX_ITERATIONS }, FIRST_RADIUS);
    return secondOrder || !fixture.needsCurvature ? [{ ...fixture, options }] : [];
  });
}

export const storedProblemProbe = probe<RunCase, Answers['solve'], Study<RunCase, Answers['solve']>>({
  name: 'stored problem',
  needs: ['solve'],
  share: 0,
  patience: 2,
  schema: runCaseSchema,
  variants: (context) => (fastSteps(context).length > 0 ? context.kinds : []),
  cases: (kind, context) =>
    problemFixtures()
      .filter(({ problem: { manifold } }) => manifold.kind === kind && madeOf(manifold, context.kinds))
      .flatMap((fixture) => runsOf(fixture, context)),
  ask: (fixture, subject) => answerTo(fixture, subject.solve({ ...startOf(fixture), options: fixture.options })),
  study,
  show: ({ fixture, answer: { x, y, status } }) => {
    const { step, secondOrder, tolerance, maxIterations, radius0 } = fixture.options;
    return {
      ...startOf(fixture),
      options: { step, secondOrder, tolerance, maxIterations, radius0 },
      answer: { x, y, status },
    };
  },
});
