// Whole runs on problems that any correct solver finishes with a wide margin.
import { z } from 'zod';
import { reachableTolerance } from '../../oracles/measure/tolerance.ts';
import { usesCurvature, type StepName } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { tidyNumber } from '../cases/round.ts';
import { vector } from '../cases/schemas.ts';
import { drawLargeManifold, drawManifold, type ManifoldFamily } from '../geometry/cases.ts';
import { drawGentleOptions } from '../iteration/options.ts';
import {
  analyseRun,
  isOrdinaryRun,
  showRun,
  solveSchema,
  stepsOf,
  type RunAnalysis,
  type SolveCase,
} from '../iteration/probes.ts';
import { probe } from '../law.ts';
import { familyOf, isSecondOrder, type Context } from '../subject/context.ts';
import type { Answers } from '../subject/subject.ts';
import { drawPlantedProblem, drawSaddleProblem, type Hardship } from './cases.ts';
import { solveAtOwnPace } from './own-pace.ts';

/** The Cauchy and eigen steps converge only linearly, at a rate that worsens as μ falls, so no budget is fair to them. */
export const fastSteps = (context: Context): StepName[] =>
  stepsOf(context).filter((step) => step !== 'cauchy' && step !== 'eigen');
/** With no constraints there is no μ to slow them. */
const plantedSteps = (context: Context): readonly StepName[] =>
  context.constraints ? fastSteps(context) : stepsOf(context);
const escapingSteps = (context: Context): StepName[] => fastSteps(context).filter(usesCurvature);

export const ESCAPING_STEP = 'the step exact or hybrid';

const wholeRun = { needs: ['solve'], mostFailures: 2, show: showRun, isOrdinary: isOrdinaryRun } as const;

const solutionSchema = z.object({ x: vector, y: vector, strictlyComplementary: z.boolean() });
type Planted = { solution: z.output<typeof solutionSchema> };
type Saddle = { saddle: number[] };

const CLASSES: Record<string, (analysis: Planted) => boolean> = {
  'solution with no constraints': ({ solution }) => solution.y.length === 0,
  'solution with an active constraint': ({ solution }) => solution.y.some((y) => y > 0),
  'solution without strict complementarity': ({ solution }) => !solution.strictlyComplementary,
};

/** A start near a boundary costs some dozens of iterations. The other hardships can defeat a correct solver. */
const HARDSHIPS = [undefined, undefined, undefined, undefined, undefined, 'near a boundary'] as const;

function drawPlantedCase(
  draw: Draw,
  family: ManifoldFamily,
  context: Context,
  hardship?: Hardship,
): SolveCase & Planted {
  const manifold = drawManifold(draw, family, 2);
  const { radiusCap, ...planted } = drawPlantedProblem(draw, manifold, context.constraints, hardship);
  const step = draw.pick('step', plantedSteps(context));
  const options = drawGentleOptions(draw, step, reachableTolerance(context.accuracy), radiusCap);
  options.secondOrder &&= context.constraints && isSecondOrder(context, manifold);
  return { ...planted, options };
}

function drawSaddleCase(draw: Draw, family: ManifoldFamily, context: Context): SolveCase & Saddle {
  // A whole run at a large size is cheap only with the hybrid step, which there looks for curvature by other means.
  // Those are the same on every manifold.
  const mayGrow = context.steps.includes('hybrid') && family.kind === context.secondOrderKinds[0];
  const large = mayGrow
    ? drawLargeManifold(
        draw,
        family,
        draw.large((index) => index === 2),
      )
    : undefined;
  const { radiusCap, muCap, ...planted } = drawSaddleProblem(draw, large ?? drawManifold(draw, family, 2));
  const step = large ? 'hybrid' : draw.pick('step', escapingSteps(context));
  const options = drawGentleOptions(draw, step, reachableTolerance(context.accuracy), radiusCap);
  return { ...planted, options: { ...options, mu0: Math.min(options.mu0, muCap) } };
}

export const plantedProbe = probe<SolveCase & Planted, Answers['solve'], RunAnalysis & Planted>({
  ...wholeRun,
  name: 'planted solution',
  share: 0.15,
  schema: z.intersection(solveSchema, z.object({ solution: solutionSchema })),
  variants: (context) => (plantedSteps(context).length > 0 ? context.kinds : []),
  cases: (variant, context) =>
    arbitraryOf(
      (draw) => drawPlantedCase(draw, familyOf(variant, context), context, draw.pick('hardship', HARDSHIPS)),
      context.accuracy,
    ),
  ask: ({ problem, x, y, options }, subject, context) => solveAtOwnPace({ problem, x, y, options }, subject, context),
  analyse: ({ solution, ...request }, answer, context) => ({
    ...analyseRun({ request, answer }, context),
    solution,
  }),
  classes: CLASSES,
});

export const saddleProbe = probe<SolveCase & Saddle, Answers['solve'], RunAnalysis & Saddle>({
  ...wholeRun,
  name: 'planted saddle',
  share: 0.08,
  schema: z.intersection(solveSchema, z.object({ saddle: vector })),
  variants: (context) => (escapingSteps(context).length > 0 ? context.secondOrderKinds : []),
  cases: (variant, context) => arbitraryOf((draw) => drawSaddleCase(draw, familyOf(variant, context, true), context)),
  ask: ({ problem, x, y, options }, subject, context) => solveAtOwnPace({ problem, x, y, options }, subject, context),
  analyse: ({ saddle, ...request }, answer, context) => ({ ...analyseRun({ request, answer }, context), saddle }),
});

/**
 * The same case as one inner loop: the stopping test asks for all that the tolerance did, and the tolerance only for
 * what any outer iterate has.
 */
function atFixedMu({ problem, x, y, options }: SolveCase): SolveCase {
  const forcing = tidyNumber(options.tolerance / options.mu0);
  const forcings = { gradientForcing: forcing, complementarityForcing: forcing, curvatureForcing: forcing };
  const tolerance = tidyNumber(3 * options.tolerance + (2 + y.length) * options.mu0);
  return { problem, x, y, options: { ...options, ...forcings, tolerance } };
}

/** The paper's theorems on the inner loop assume a second-order retraction. */
const innerLoopProbe = (
  name: string,
  steps: typeof fastSteps,
  drawCase: (draw: Draw, family: ManifoldFamily, context: Context) => SolveCase,
) =>
  probe<SolveCase, Answers['solve'], RunAnalysis>({
    ...wholeRun,
    name,
    share: 0.04,
    schema: solveSchema,
    variants: (context) => (steps(context).length > 0 ? context.secondOrderKinds : []),
    cases: (variant, context) =>
      arbitraryOf((draw) => atFixedMu(drawCase(draw, familyOf(variant, context, true), context))),
    ask: solveAtOwnPace,
    analyse: (request, answer, context) => analyseRun({ request, answer }, context),
  });

export const plantedLoopProbe = innerLoopProbe('one inner loop', fastSteps, (draw, family, context) => {
  // c magnifies the error in y∘g by about 1/μ, so a small μ would leave less accurate solvers undecided.
  const request = drawPlantedCase(draw, family, context);
  return { ...request, options: { ...request.options, mu0: draw.pick('fixed mu', [1, 0.2]) } };
});
export const saddleLoopProbe = innerLoopProbe('one inner loop from a saddle', escapingSteps, drawSaddleCase);
