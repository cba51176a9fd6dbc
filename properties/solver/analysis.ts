// What the laws on a whole solver have in common: whether its claim is true, and how a run is shown.
import { ClaimedPoint, type Question } from '../../oracles/solver/claimed-point.ts';
import { judgeConverged, judgeStationaryViolation } from '../../oracles/solver/claims.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { claim, skipped, type Verdict } from '../../oracles/measure/verdict.ts';
import { once } from '../../src/once.ts';
import type { Context } from '../subject/context.ts';
import { solverProblemOf, type Planted } from './planted.ts';
import { hasGivenUp, toleranceOf, type Run } from './run.ts';

export interface JudgedRun extends Run {
  readonly question: Question;
  point(): ClaimedPoint | string;
  /** On what its status claims. */
  claim(): Verdict;
}

const TRUTHS = { solvable: 'a minimum', infeasible: 'no feasible point', unbounded: 'no minimum and no KKT point' };

function judgeClaim({ planted: { truth }, result }: Run, point: JudgedRun['point']): Verdict {
  const { status } = result;
  if (hasGivenUp(result)) return skipped('the solver claims nothing');
  if (status === 'converged' && truth !== 'unbounded') return judgeConverged(point());
  if (status === 'infeasible' && truth !== 'infeasible') return judgeStationaryViolation(point());
  return claim('the status', status === truth, `not "${status}", since there is ${TRUTHS[truth]}`, status);
}

export function judged(run: Run, context: Context): JudgedRun {
  const { planted, result } = run;
  const [space, problem] = [new Geometry(planted.problem.manifold), solverProblemOf(planted)];
  const question = { space, problem, start: planted.x, tolerance: toleranceOf(planted, context) };
  const point = once(() => ClaimedPoint.at(question, result.x));
  return { ...run, question, point, claim: once(() => judgeClaim(run, point)) };
}

export const isSuccess = (run: JudgedRun): boolean =>
  run.result.status === 'converged' && run.claim().outcome !== 'fail';

/** On a problem that must be solved. Whether a success is true is another law's matter. */
export function judgeSolved(run: JudgedRun): Verdict {
  const { planted, result, isSlowByScale } = run;
  if (!planted.mustSolve) return skipped('no problem was one that must be solved');
  if (isSlowByScale) return skipped('its steps are in proportion to the gradient, which is tiny');
  if (result.status === 'infeasible' && planted.problem.manifold.kind !== 'euclidean' && run.claim().outcome !== 'fail')
    return skipped('it ended at a stationary point of the violation');
  return claim('the status', result.status === 'converged', 'converged', result.status);
}

/** `riptrm solve` and `certify` read `problem`, `x` and the answer's `x` from this. */
export function showRun({ problem, x, tolerance, maxIterations, solution }: Planted, result?: Run['result']): object {
  const fields = Object.entries(result ?? {}).filter(([name, value]) => name !== 'iterates' && value !== undefined);
  const answer = result && Object.fromEntries(fields);
  return { problem, x, options: { tolerance, maxIterations }, 'planted solution': solution, answer };
}

/** Two runs that end further apart than this, at true successes, have found different solutions. Free. */
const OTHER_SOLUTION = 0.3;

export const endAlike = (a: JudgedRun, b: JudgedRun): boolean =>
  isSuccess(a) ? isSuccess(b) && a.question.space.separation(a.result.x, b.result.x) <= OTHER_SOLUTION : !isSuccess(b);
