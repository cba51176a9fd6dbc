import { OTHER_STEP } from '../../src/formats/declared.ts';
import { usesCurvature } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { problemOf } from '../cases/functions.ts';
import { scaled } from '../cases/polynomials.ts';
import { tidyNumber } from '../cases/round.ts';
import { drawFreeProblem, drawPlantedProblem, drawSaddleProblem } from '../convergence/cases.ts';
import { drawLargeManifold, drawManifold, roughened, ROUGHNESS, type ManifoldFamily } from '../geometry/cases.ts';
import { familyOf, stepsOf, type Context } from '../subject/context.ts';
import type { Requests } from '../subject/subject.ts';
import { clearedFor, STOPPING_TARGETS, TARGETS, type Aim } from './aim.ts';
import { drawOptions } from './options.ts';

type SolveCase = Requests['solve'];

/** Solvers may floor μ near rounding level, so no run is asked to go that far. */
const LEAST_TOLERANCE = 1e-12;

/** The same problem in other units, which shows an absolute threshold on f, g, y or μ. */
function rescaled(draw: Draw, request: SolveCase): SolveCase {
  const { problem, x, y, options } = request;
  const value = draw.pick('f scale', draw.setting.isSingle ? [1, 0.01, 100, 1] : [1, 1e-8, 1e6, 1e-5, 1, 1, 1]);
  const slack = draw.pick('g scale', draw.setting.isSingle ? [1, 1e-3, 1e3, 1] : [1, 1e-12, 1e12, 1, 1]);
  const constraints = problem.constraints.map(({ polynomial }) => scaled(slack, polynomial));
  const tolerance = Math.max(LEAST_TOLERANCE, tidyNumber(value * options.tolerance));
  return {
    problem: problemOf(problem.manifold, scaled(value, problem.objective.polynomial), constraints),
    x,
    y: y.map((multiplier) => tidyNumber((multiplier * value) / slack)),
    options: value === 1 ? options : { ...options, tolerance, mu0: tidyNumber(value * options.mu0), muPower: 1 },
  };
}

const times = <const Option>(count: number, option: Option): Option[] => Array<Option>(count).fill(option);

/** Half of the runs are aimed, since each of those tests one side of one threshold. */
const PLANS = [
  'free',
  'aimed',
  'saddle',
  'planted',
  ...times(2, 'hard'),
  ...times(2, 'free'),
  ...times(6, 'aimed'),
] as const;
/** Only about a third of the problems have negative curvature to aim at. */
const WEIGHTED_TARGETS = [...TARGETS.filter((target) => target !== 'ratio 0'), ...times(3, 'curvatureForcing')];

/** Enough for each to show. Near a boundary the radius must first fall to the slack, by a quarter at a time. */
const BUDGETS = {
  'strong pull': 20,
  'near a boundary': 30,
  'large offset': 20,
  'ill conditioned': 20,
  long: 250,
  large: 3,
};

const HARD_RUNS = [...Object.keys(BUDGETS), 'strong pull', 'near a boundary'] as (keyof typeof BUDGETS)[];

/** A planted problem that strains a solver's arithmetic, its counters or its formulas for large sizes. */
function drawHardRun(from: Draw, family: ManifoldFamily, context: Context): SolveCase {
  const [wanted, draw] = from.branch('hardship', HARD_RUNS);
  // Hundreds of coordinates are cheap only on vectors.
  const isVector = !family.instances && (family.kind === 'euclidean' || family.kind === 'sphere');
  const extent = wanted === 'large' && draw.large(isVector ? 'all' : [0]);
  const large = extent ? drawLargeManifold(draw, family, isVector ? 2 * extent : extent) : undefined;
  // And hundreds of iterations test the loop, which is the same on every manifold.
  const canLast = isVector || family.kind === 'product' || !family.factorKinds.includes('sphere') || family.instances;
  const kind = (wanted === 'large' && !large) || (wanted === 'long' && !canLast) ? 'strong pull' : wanted;
  const manifold = large ?? drawManifold(draw, family, 2);
  const difficulty = kind === 'long' || kind === 'large' ? undefined : kind;
  const { problem, x, y, radiusCap } = drawPlantedProblem(draw, manifold, context.constraints, difficulty);
  const step = draw.pick('step', stepsOf(context));
  const options = drawOptions(draw, step, kind === 'long' ? Math.min(0.01, radiusCap) : radiusCap);
  const lasting = {
    maxIterations: BUDGETS[kind],
    secondOrder: context.constraints && options.secondOrder,
    tolerance: draw.setting.isSingle ? 1e-5 : 1e-8,
    ...(kind === 'long' && { muFactor: 0.95, muPower: 1 }),
  };
  return { problem, x: roughened(x, draw.pick('roughness', ROUGHNESS)), y, options: { ...options, ...lasting } };
}

/** The thresholds that the subject has. Every rule for the radius has one where the merit stops falling. */
function targetsFor({ constraints, ownRules }: Context): readonly Aim['target'][] {
  const stops = constraints && !ownRules.includes('stopping');
  const targets = WEIGHTED_TARGETS.filter((target) => stops || !STOPPING_TARGETS.some((each) => each === target));
  return ownRules.includes('radius') ? [...targets, 'ratio 0', 'ratio 0'] : targets;
}

export function drawRunCase(from: Draw, variant: string, context: Context): SolveCase & { aim?: Aim } {
  const [family, steps] = [familyOf(variant, context), stepsOf(context)];
  const [plan, draw] = from.branch('plan', PLANS);
  if (plan === 'hard') return drawHardRun(draw, family, context);
  const manifold = drawManifold(draw, family, 2);
  const aim =
    plan === 'aimed'
      ? { target: draw.structure('target', targetsFor(context)), side: draw.pick('side', ['down', 'up'] as const) }
      : undefined;
  const curving = steps.filter(usesCurvature);
  const step = draw.pick('step', plan === 'saddle' && curving.length > 0 ? curving : steps);
  // A step that stops short of the boundary needs a convex model.
  // So does dogleg, which would otherwise decline nearly every run that is aimed at a rejection.
  const convex = aim && (aim.target === 'boundary' || (step === OTHER_STEP && draw.pick('convex', [false, true])));
  const aimedAt = convex ? drawPlantedProblem : drawFreeProblem;
  const pose = {
    free: drawFreeProblem,
    aimed: aimedAt,
    saddle: context.constraints ? drawSaddleProblem : drawPlantedProblem,
    planted: drawPlantedProblem,
  }[plan];
  const { problem, x, y, radiusCap } = pose(draw, manifold, context.constraints);
  const options = drawOptions(draw, step, radiusCap);
  if (aim) return { ...clearedFor(aim, { problem, x, y, options }, curving.length > 0), aim };
  // Long runs are for problems that end, and reach small μ; elsewhere the first iterations show the most.
  const budgets = plan === 'planted' ? [2, 3, 5, 10, 30, 60, 60, 60, 60, 60, 60] : [2, 3, 5, 8, 12, 12, 20, 20];
  const request = { problem, x, y, options: { ...options, maxIterations: draw.pick('maxIterations', budgets) } };
  return plan === 'free' ? rescaled(draw, request) : request;
}
