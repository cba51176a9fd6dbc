import { claim, skipped, type Verdict } from '../../oracles/measure/verdict.ts';
import { ClaimedPoint } from '../../oracles/solver/claimed-point.ts';
import { judgeConverged, judgeMultipliers, judgeNoSaddle, judgeValue, within } from '../../oracles/solver/claims.ts';
import { judgeSuperlinear } from '../../oracles/solver/rate.ts';
import { READING } from '../../oracles/solver/thresholds.ts';
import { EPSILON } from '../../src/linalg/vector.ts';
import { PROMISED } from '../iteration/own-rules.ts';
import { defineLaw, type Law } from '../law.ts';
import { formatValue } from '../text/values.ts';
import { endAlike, isSuccess, judgeSolved, type JudgedRun } from './analysis.ts';
import { CUT_SHORT } from './classes.ts';
import { afterIsometry, reordered, withConstant, withRedundant } from './equivalent.ts';
import { equivalentProbe, historyProbe, plantedProbe, rateProbe, REPEATS, type SolverAnalysis } from './probes.ts';
import type { Excursion } from './run.ts';

const HOLDS = claim('the answer', true, '', '');
const NO_SUCCESS = skipped('it never rightly claims to converge');
/** A field that a solver may leave out is not asked for by `--require`. */
const leftOut = (field: string): Verdict => ({ ...skipped(`solve returns no ${field}`), isWaived: true });

function judgeOnManifold({ result, question }: JudgedRun): Verdict {
  if (result.status !== 'converged') return NO_SUCCESS;
  const verdict = within("x's relative defect", question.space.defect(result.x), READING.linear * question.tolerance);
  return { ...verdict, isLoose: verdict.ratio <= READING.loose };
}

function judgeIterations({ planted: { maxIterations, classes }, result: { iterations } }: JudgedRun): Verdict {
  if (iterations === undefined) return leftOut('iterations');
  const verdict = claim('the iterations', iterations <= maxIterations + 1, `at most ${maxIterations}`, iterations);
  return verdict.outcome === 'fail' || classes.includes(CUT_SHORT) ? verdict : skipped('no run was cut short');
}

function judgeExcursion(found?: Excursion): Verdict {
  if (!found) return skipped('there is no callback with anything to be outside of');
  const shown = `x = ${formatValue(found.x)}, which is outside by ${formatValue(found.by)}`;
  const verdict = claim('where the solver evaluates', found.by === 0, 'a point inside', shown);
  return { ...verdict, isLoose: found.by <= READING.linear * READING.relaxation };
}

function judgeField<Given>(run: JudgedRun, name: 'y' | 'value', judge: (point: ClaimedPoint, given: Given) => Verdict) {
  if (!isSuccess(run)) return NO_SUCCESS;
  return run.result[name] === undefined ? leftOut(name) : judge(run.point() as ClaimedPoint, run.result[name] as Given);
}

function judgeRate(...runs: JudgedRun[]): Verdict {
  if (runs.some(({ result }) => !result.iterates)) return skipped('solve returns no iterates');
  const errorsOf = ({ result, planted, question }: JudgedRun): number[] =>
    (result.iterates ?? []).map(({ x }) => question.space.separation(x, planted.solution ?? x));
  return judgeSuperlinear(runs.map(errorsOf));
}

/** The solution is unique, so two true successes agree. It remains that one statement is solved and the other is not. */
function judgeEquivalent(...runs: JudgedRun[]): Verdict {
  const record = runs.findIndex((run) => !isSuccess(run));
  if (record < 0 || !runs.some(isSuccess)) return record < 0 ? HOLDS : NO_SUCCESS;
  const verdict = runs[record].claim().outcome === 'fail' ? runs[record].claim() : judgeSolved(runs[record]);
  return { ...verdict, record, what: `${verdict.what}, though the other statement of the problem is solved` };
}

/** A test that is relative to |f| is a usual reading, but a constant loosens it without limit. That loses digits. */
function judgeWithConstant(first: JudgedRun, other = first): Verdict {
  if (!isSuccess(first) || !isSuccess(other)) return judgeEquivalent(first, other);
  const rounding = READING.linear * EPSILON * Math.abs(other.question.problem.objective.value(other.result.x));
  const tolerance = Math.max(first.question.tolerance, other.question.tolerance, rounding);
  const verdict = judgeConverged(ClaimedPoint.at({ ...first.question, tolerance }, other.result.x));
  return { ...verdict, record: 1, isLoose: true, what: `${verdict.what}, which is right without the constant` };
}

function judgeHistory(...runs: JudgedRun[]): Verdict {
  const stale = runs[0].isStale ? runs[0].claim() : HOLDS;
  if (stale.outcome === 'fail') return { ...stale, record: 0, what: `${stale.what}, at the last problem's answer` };
  if (runs.length < 2 * REPEATS || !runs.every((run, k) => endAlike(run, runs[k % 2]))) return HOLDS;
  const record = Number(isSuccess(runs[0]) && !isSuccess(runs[1]));
  const [own, other] = [record, 1 - record].map((k) => `${runs[k].result.status} at ${formatValue(runs[k].result.x)}`);
  return { ...claim('the answer', false, `${other}, as after another problem`, own), record };
}

const STATEMENTS = {
  'well-formed': 'solve answers with a known status, and a success holds no NaN or infinity.',
  'on-manifold': 'A converged x is on the manifold, to within the tolerance.',
  converged: '"converged" means that x is near a KKT point, by at least one usual stopping test.',
  infeasible: '"infeasible" means that no point is feasible, or that x is infeasible and stationary for the violation.',
  unbounded: '"unbounded" means that the objective has no lower bound on the feasible set.',
  multipliers: "A converged y makes x stationary for f − Σ y·g. An inequality's is not negative, and 0 unless active.",
  value: 'The value of a converged answer is the objective at its x.',
  'solves-convex': 'A well-conditioned convex problem is solved, from any start that the solver accepts.',
  'max-iterations': 'A run takes no more than maxIterations, or one more if it counts the start.',
  'within-bounds': 'No callback is evaluated outside the bounds.',
  feasible: 'From a feasible start, an objective that is a callback is not evaluated outside the inequalities.',
  'second-order': 'A converged x is no strict saddle, even if the gradients lead to one.',
  superlinear: 'Near a nondegenerate solution, the error of the iterates does not fall by a steady factor.',
  order: 'A unique solution is found whatever the order of the variables and of the constraints.',
  'added-constant': 'A unique solution is found whatever constant is added to the objective.',
  'redundant-constraint': 'A unique solution is still found beside a constraint that is repeated, or far from active.',
  isometry: 'A unique solution is still found after an isometry of the manifold.',
  history: 'The answer does not depend on what was solved before.',
};

function define(name: keyof typeof STATEMENTS, judge: typeof judgeRate, rest: Partial<Law<SolverAnalysis>> = {}): void {
  const id = `solver/${name}` as const;
  const alsoNeeds = ['"accepts"', ...(PROMISED[id] ? [`the promise "${PROMISED[id]}"`] : [])];
  const law = { id, statement: STATEMENTS[name], source: 'the protocol', probe: plantedProbe, alsoNeeds, ...rest };
  defineLaw<SolverAnalysis>({ ...law, judge: ({ runs }) => judge(...runs) });
}

/** A false one leaves a problem unsolved, which a false success does not. */
const CLAIMS = ['solver/infeasible', 'solver/unbounded'];
const follows = ['solver/well-formed', 'solver/converged', ...CLAIMS, 'solver/solves-convex'];

define('well-formed', () => HOLDS, { coversErrors: true });
define('on-manifold', judgeOnManifold);
define('converged', (run) => (run.result.status === 'converged' ? run.claim() : NO_SUCCESS), {
  follows: ['solver/on-manifold'],
});
// A solver keeps these two on each problem of which it does not make the claim.
define('infeasible', (run) => (run.result.status === 'infeasible' ? run.claim() : HOLDS));
define('unbounded', (run) => (run.result.status === 'unbounded' ? run.claim() : HOLDS));
define('multipliers', (run) => judgeField(run, 'y', judgeMultipliers));
define('value', (run) => judgeField(run, 'value', judgeValue));
define('solves-convex', judgeSolved, { follows: [...CLAIMS, 'geometry/'] });
define('max-iterations', judgeIterations);
define('within-bounds', (run) => judgeExcursion(run.excursions.withinBounds));
define('feasible', (run) => judgeExcursion(run.excursions.feasible));
define('second-order', (run) => (isSuccess(run) ? judgeNoSaddle(run.point()) : NO_SUCCESS));
define('superlinear', judgeRate, { probe: rateProbe, follows });
define('order', judgeEquivalent, { probe: equivalentProbe('order', reordered), follows });
define('added-constant', judgeWithConstant, { probe: equivalentProbe('added-constant', withConstant), follows });
define('redundant-constraint', judgeEquivalent, {
  probe: equivalentProbe('redundant-constraint', withRedundant),
  follows,
});
define('isometry', judgeEquivalent, { probe: equivalentProbe('isometry', afterIsometry), follows });
define('history', judgeHistory, { probe: historyProbe, follows });
