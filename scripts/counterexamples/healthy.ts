// Runs that violate no assumption, for measuring how often `audit --assumptions` speaks when it should not.
import { suspicionsOf, type Suspicion } from '../../oracles/assumptions/index.ts';
import { RunHistory } from '../../oracles/assumptions/runs/history.ts';
import { certify } from '../../oracles/certificate/certify.ts';
import { DEFAULT_ACCURACY } from '../../oracles/measure/tolerance.ts';
import type { Draw } from '../../properties/cases/draw.ts';
import { arbitraryOf } from '../../properties/cases/recipe-arbitrary.ts';
import { drawPlantedProblem, drawSaddleProblem } from '../../properties/convergence/cases.ts';
import { drawManifold } from '../../properties/geometry/cases.ts';
import { drawGentleOptions, drawOptions } from '../../properties/iteration/options.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { contextOf, familyOf } from '../../properties/subject/context.ts';
import type { Requests } from '../../properties/subject/subject.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { STEP_NAMES, usesCurvature } from '../../src/riptrm/options.ts';

interface Planned {
  readonly request: Requests['solve'];
  /** The solution has an active constraint with a zero multiplier, so one assumption really is violated. */
  readonly degenerate: boolean;
}

/** Planted minima and saddles on every manifold, with any step and options, run to the end or cut short. */
function drawPlanned(draw: Draw): Planned {
  const manifold = drawManifold(draw, familyOf(draw.pick('kind', MANIFOLD_KINDS), contextOf(builtIn.describe())), 2);
  const saddle = draw.pick('saddle', [false, false, false, true]);
  const step = draw.pick('step', saddle ? STEP_NAMES.filter(usesCurvature) : STEP_NAMES);
  const planted = saddle ? undefined : drawPlantedProblem(draw, manifold);
  const { problem, x, y, radiusCap } = planted ?? drawSaddleProblem(draw, manifold);
  const options = draw.pick('gentle', [true, false])
    ? drawGentleOptions(draw, step, 0, radiusCap)
    : drawOptions(draw, step, radiusCap);
  const maxIterations = draw.pick('budget', [400, 400, 400, 40, 10]);
  return {
    request: { problem, x, y, options: { ...options, secondOrder: usesCurvature(step), maxIterations } },
    degenerate: planted?.solution.strictlyComplementary === false,
  };
}

function isDegenerate({ setting: { problem, options } }: RunHistory, x: number[], y: number[]): boolean {
  const { tolerance } = options;
  return certify(problem, { x, y }, { tolerance }).degenerate.length > 0;
}

const PLANS = arbitraryOf(drawPlanned);

export function auditHealthyRun(index: number): Planned & { converged: boolean; suspicions: Suspicion[] } {
  const planned = PLANS.at({ stream: 1, index }).testCase;
  const { problem, options } = planned.request;
  const { trace, x, y, status } = builtIn.solve(planned.request);
  const setting = { problem: compilePolynomials(problem), options, accuracy: DEFAULT_ACCURACY };
  const history = RunHistory.of(setting, trace, { x: [...x], y: [...y], status });
  // The minimum beside a planted saddle is not planted, so the certificate says whether it is degenerate.
  const degenerate = planned.degenerate || (history.converged && isDegenerate(history, [...x], [...y]));
  return { ...planned, degenerate, converged: history.converged, suspicions: suspicionsOf(history) };
}

export const falseAlarms = ({ degenerate, suspicions }: ReturnType<typeof auditHealthyRun>): Suspicion[] =>
  suspicions.filter(({ assumption }) => !(degenerate && assumption === 'strict-complementarity'));
