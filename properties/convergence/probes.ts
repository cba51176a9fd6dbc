// Whole runs on problems that any correct solver finishes with a wide margin.
import { z } from 'zod';
import { reachableTolerance } from '../../oracles/measure/tolerance.ts';
import { usesCurvature, type StepName } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { tidyNumber } from '../cases/round.ts';
import { vector } from '../cases/schemas.ts';
import { drawLargeManifold, drawManifold, type ManifoldFamily } from '../geometry/cases.ts';
import { drawGentleOptions } from '../iteration/options.ts';
import { solveProbe, solveSchema, type RunAnalysis, type SolveCase } from '../iteration/probes.ts';
import type { Classes } from '../law.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { familyOf, isSecondOrder, secondOrderOnly, stepsOf, type Context } from '../subject/context.ts';
import { drawPlantedProblem, drawSaddleProblem, type Difficulty } from './cases.ts';
import { solveAtOwnPace } from './own-pace.ts';

/** The Cauchy and eigen steps converge only linearly, at a rate that worsens as μ falls, so no budget is fair to them. */
export const fastSteps = (context: Context): StepName[] =>
  stepsOf(context).filter((step) => step !== 'cauchy' && step !== 'eigen');
/** With no constraints there is no μ to slow them. */
const plantedSteps = (context: Context): readonly StepName[] =>
  context.constraints ? fastSteps(context) : stepsOf(context);
const escapingSteps = (context: Context): StepName[] => fastSteps(context).filter(usesCurvature);

export const ESCAPING_STEP = 'the step exact or hybrid';

async function ask({ problem, x, y, options }: SolveCase, subject: CheckedSubject, context: Context) {
  const request = { problem, x, y, options };
  return { request, answer: await solveAtOwnPace(request, subject, context) };
}

const solutionSchema = z.object({ x: vector, y: vector, strictlyComplementary: z.boolean() });
export type Planted = SolveCase & { solution: z.output<typeof solutionSchema> };
type Saddle = SolveCase & { saddle: number[] };

const CLASSES: Classes<RunAnalysis<Planted>> = {
  'solution with no constraints': ({ testCase }) => testCase.solution.y.length === 0,
  'solution with an active constraint': ({ testCase }) => testCase.solution.y.some((y) => y > 0),
  'solution without strict complementarity': ({ testCase }) => !testCase.solution.strictlyComplementary,
};

/** A start near a boundary costs some dozens of iterations. The other difficulties can defeat a correct solver. */
const DIFFICULTIES = [undefined, undefined, undefined, undefined, undefined, 'near a boundary'] as const;

function drawPlantedCase(draw: Draw, family: ManifoldFamily, context: Context, difficulty?: Difficulty): Planted {
  const manifold = drawManifold(draw, family, 2);
  const { radiusCap, ...planted } = drawPlantedProblem(draw, manifold, context.constraints, difficulty);
  const step = draw.pick('step', plantedSteps(context));
  const options = drawGentleOptions(draw, step, reachableTolerance(context.accuracy), radiusCap);
  options.secondOrder &&= context.constraints && isSecondOrder(context, manifold);
  return { ...planted, options };
}

function drawSaddleCase(draw: Draw, kind: string, context: Context): Saddle {
  const family = familyOf(kind, secondOrderOnly(context));
  // A whole run at a large size is cheap only with the hybrid step, which there looks for curvature by other means.
  // Those are the same on every manifold.
  const mayGrow = context.steps.includes('hybrid') && kind === context.secondOrderKinds[0];
  const large = mayGrow ? drawLargeManifold(draw, family, draw.large([2])) : undefined;
  const { radiusCap, muCap, ...planted } = drawSaddleProblem(draw, large ?? drawManifold(draw, family, 2));
  const step = large ? 'hybrid' : draw.pick('step', escapingSteps(context));
  const options = drawGentleOptions(draw, step, reachableTolerance(context.accuracy), radiusCap);
  return { ...planted, options: { ...options, mu0: Math.min(options.mu0, muCap) } };
}

export const plantedProbe = solveProbe<Planted>({
  name: 'planted solution',
  share: 0.15,
  schema: solveSchema.and(z.object({ solution: solutionSchema })),
  variants: (context) => (plantedSteps(context).length > 0 ? context.kinds : []),
  draw: (draw, kind, context) =>
    drawPlantedCase(draw, familyOf(kind, context), context, draw.pick('hardship', DIFFICULTIES)),
  ask,
  classes: CLASSES,
});

const secondOrderWith = (steps: typeof fastSteps) => (context: Context) =>
  steps(context).length > 0 ? context.secondOrderKinds : [];

export const saddleProbe = solveProbe<Saddle>({
  name: 'planted saddle',
  share: 0.08,
  schema: solveSchema.and(z.object({ saddle: vector })),
  variants: secondOrderWith(escapingSteps),
  draw: drawSaddleCase,
  ask,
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

// The paper's theorems on the inner loop assume a second-order retraction.
export const plantedLoopProbe = solveProbe({
  name: 'one inner loop',
  share: 0.04,
  variants: secondOrderWith(fastSteps),
  draw(draw, kind, context) {
    const request = drawPlantedCase(draw, familyOf(kind, secondOrderOnly(context)), context);
    // c magnifies the error in y∘g by about 1/μ, so a small μ would leave less accurate solvers undecided.
    return atFixedMu({ ...request, options: { ...request.options, mu0: draw.pick('fixed mu', [1, 0.2]) } });
  },
  ask,
});

export const saddleLoopProbe = solveProbe({
  name: 'one inner loop from a saddle',
  share: 0.04,
  variants: secondOrderWith(escapingSteps),
  draw: (draw, kind, context) => atFixedMu(drawSaddleCase(draw, kind, context)),
  ask,
});
