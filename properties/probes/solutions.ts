// Whole runs on problems that any correct solver finishes with a wide margin.
import { z } from 'zod';
import { reachableTolerance } from '../../oracles/tolerance.ts';
import { kindsIn } from '../../src/formats/manifold.ts';
import type { StepName } from '../../src/formats/options.ts';
import { familyOf, type Context } from '../context.ts';
import { drawManifold } from '../generators/geometry.ts';
import { drawGentleOptions } from '../generators/options.ts';
import { drawPlantedProblem, drawSaddleProblem } from '../generators/problems.ts';
import { arbitraryOf } from '../generators/recipe-arbitrary.ts';
import { probe } from '../law.ts';
import type { Answers } from '../subject.ts';
import { classesOf } from './at-point.ts';
import { showRun, solveSchema, stepsOf, studyRun, type RunStudy, type SolveCase } from './runs.ts';
import { vector } from './schemas.ts';

/** The Cauchy and eigen steps converge only linearly, at a rate that worsens as μ falls, so no budget is fair to them. */
export const fastSteps = (context: Context): StepName[] =>
  stepsOf(context).filter((step) => step !== 'cauchy' && step !== 'eigen');
const escapingSteps = (context: Context): StepName[] => fastSteps(context).filter((step) => step !== 'tcg');

export const ESCAPING_STEP = 'the step exact or hybrid';

const wholeRun = { needs: ['solve'], patience: 2, show: showRun } as const;

const solutionSchema = z.object({ x: vector, y: vector, strictlyComplementary: z.boolean() });
type Planted = { solution: z.output<typeof solutionSchema> };
type Saddle = { saddle: number[] };

const CLASSES: Record<string, (study: Planted) => boolean> = {
  'solution with no constraints': ({ solution }) => solution.y.length === 0,
  'solution with an active constraint': ({ solution }) => solution.y.some((y) => y > 0),
  'solution without strict complementarity': ({ solution }) => !solution.strictlyComplementary,
};

export const plantedProbe = probe<SolveCase & Planted, Answers['solve'], RunStudy & Planted>({
  ...wholeRun,
  name: 'planted solution',
  share: 0.15,
  schema: z.intersection(solveSchema, z.object({ solution: solutionSchema })),
  variants: (context) => (fastSteps(context).length > 0 ? context.kinds : []),
  cases: (variant, context) =>
    arbitraryOf((draw) => {
      const manifold = drawManifold(draw, familyOf(variant, context.kinds), 2);
      const { radiusCap, ...planted } = drawPlantedProblem(draw, manifold);
      const options = drawGentleOptions(
        draw,
        draw.pick('step', fastSteps(context)),
        reachableTolerance(context.accuracy),
        radiusCap,
      );
      options.secondOrder &&= kindsIn(manifold).every((kind) => context.secondOrderKinds.includes(kind));
      return { ...planted, options };
    }),
  ask: ({ problem, x, y, options }, subject) => subject.solve({ problem, x, y, options }),
  study: ({ solution, ...request }, answer, context) => ({
    ...studyRun({ request, answer }, context),
    solution,
  }),
  classes: Object.keys(CLASSES),
  classify: (study) => classesOf(CLASSES, study),
});

export const saddleProbe = probe<SolveCase & Saddle, Answers['solve'], RunStudy & Saddle>({
  ...wholeRun,
  name: 'planted saddle',
  share: 0.08,
  schema: z.intersection(solveSchema, z.object({ saddle: vector })),
  variants: (context) => (escapingSteps(context).length > 0 ? context.secondOrderKinds : []),
  cases: (variant, context) =>
    arbitraryOf((draw) => {
      const { radiusCap, muCap, ...planted } = drawSaddleProblem(
        draw,
        drawManifold(draw, familyOf(variant, context.secondOrderKinds), 2),
      );
      const step = draw.pick('step', escapingSteps(context));
      const options = drawGentleOptions(draw, step, reachableTolerance(context.accuracy), radiusCap);
      return { ...planted, options: { ...options, mu0: Math.min(options.mu0, muCap) } };
    }),
  ask: ({ problem, x, y, options }, subject) => subject.solve({ problem, x, y, options }),
  study: ({ saddle, ...request }, answer, context) => ({ ...studyRun({ request, answer }, context), saddle }),
});
