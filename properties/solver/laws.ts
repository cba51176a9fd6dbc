import { claim, skipped, type Verdict } from '../../oracles/measure/verdict.ts';
import { ClaimedPoint } from '../../oracles/solver/claimed-point.ts';
import { judgeConverged, judgeMultipliers, judgeNoSaddle, judgeValue, within } from '../../oracles/solver/claims.ts';
import { linearFactor } from '../../oracles/solver/rate.ts';
import { READING } from '../../oracles/solver/thresholds.ts';
import { EPSILON } from '../../src/linalg/vector.ts';
import { PROMISED } from '../iteration/own-rules.ts';
import { defineLaw, type Law } from '../law.ts';
import type { SolverStatus } from '../subject/solver.ts';
import { formatValue } from '../text/values.ts';
import { endAlike, isSuccess, judgeSolved, type JudgedRun } from './analysis.ts';
import { CUT_SHORT } from './classes.ts';
import { afterIsometry, reordered, withConstant, withRedundant } from './equivalent.ts';
import { equivalentProbe, historyProbe, plantedProbe, rateProbe, REPEATS, type SolverAnalysis } from './probes.ts';
import type { Excursion } from './run.ts';

type Rest = Partial<Law<SolverAnalysis>>;

function defineSolverLaw(name: string, statement: string, judge: Law<SolverAnalysis>['judge'], rest: Rest = {}): void {
  const id = `solver/${name}` as const;
  const alsoNeeds = [
    '"accepts"',
    ...(PROMISED[id] ? [`the promise "${PROMISED[id]}"`] : []),
    ...(rest.alsoNeeds ?? []),
  ];
  defineLaw({ id, statement, source: 'the protocol', probe: plantedProbe, judge, ...rest, alsoNeeds });
}

const holds = (what: string): Verdict => claim(what, true, '', '');
/** A field that a solver may leave out is not asked for by `--require`. */
const leftOut = (field: string): Verdict => ({ ...skipped(`solve returns no ${field}`), isWaived: true });

/** A solver keeps this law on each problem of which it does not make the claim. */
const whenClaimed =
  (status: SolverStatus) =>
  ({ runs: [run] }: SolverAnalysis): Verdict =>
    run.result.status === status
      ? run.claim()
      : status === 'converged'
        ? skipped('the solver never converges')
        : holds('the status');

const atSuccess =
  (judge: (point: ClaimedPoint | string, run: JudgedRun) => Verdict) =>
  ({ runs: [run] }: SolverAnalysis): Verdict =>
    isSuccess(run) ? judge(run.point(), run) : skipped('it never rightly claims to converge');

const CLAIMS = ['solver/converged', 'solver/infeasible', 'solver/unbounded'];
const ON_ONE_RUN = ['solver/well-formed', ...CLAIMS, 'solver/solves-convex'];

defineSolverLaw(
  'well-formed',
  'solve answers with a known status, and a success holds no NaN or infinity.',
  () => holds('the answer'),
  { coversErrors: true },
);
defineSolverLaw(
  'on-manifold',
  'A converged x is on the manifold, to within the tolerance.',
  ({ runs: [{ result, question }] }) => {
    if (result.status !== 'converged') return skipped('the solver never converges');
    const [defect, allowed] = [question.space.defect(result.x), READING.linear * question.tolerance];
    return {
      ...within('the relative distance of x from the manifold', defect, allowed),
      isLoose: defect <= READING.loose * allowed,
    };
  },
);
defineSolverLaw(
  'converged',
  '"converged" means that x is near a KKT point, by at least one usual stopping test.',
  whenClaimed('converged'),
  { follows: ['solver/on-manifold'] },
);
defineSolverLaw(
  'infeasible',
  '"infeasible" means that no point is feasible, or that x is infeasible and stationary for the violation.',
  whenClaimed('infeasible'),
);
defineSolverLaw(
  'unbounded',
  '"unbounded" means that the objective has no lower bound on the feasible set.',
  whenClaimed('unbounded'),
);
defineSolverLaw(
  'multipliers',
  'The y of a converged answer makes x stationary for L = f − Σ y·g, and for an inequality is not negative, and zero unless that is active.',
  atSuccess((point, { result: { y } }) => (y ? judgeMultipliers(point, y) : leftOut('y'))),
  { alsoNeeds: ['y'] },
);
defineSolverLaw(
  'value',
  'The value of a converged answer is the objective at its x.',
  atSuccess((point, { result: { value } }) => (value === undefined ? leftOut('value') : judgeValue(point, value))),
  { alsoNeeds: ['value'] },
);
defineSolverLaw(
  'solves-convex',
  'A well-conditioned convex problem is solved, from any start that the solver accepts.',
  ({ runs: [run] }) => judgeSolved(run),
  {
    follows: [...CLAIMS, 'geometry/'],
  },
);
defineSolverLaw(
  'max-iterations',
  'A run takes no more than maxIterations, or one more if it counts the start.',
  ({ runs: [{ planted, result }] }) => {
    const [{ maxIterations, classes }, { iterations }] = [planted, result];
    if (iterations === undefined) return leftOut('iterations');
    const verdict = claim('the iterations', iterations <= maxIterations + 1, `at most ${maxIterations}`, iterations);
    return verdict.outcome === 'fail' || classes.includes(CUT_SHORT) ? verdict : skipped('no run was cut short');
  },
  { alsoNeeds: ['iterations'] },
);

function judgeExcursion(what: string, found?: Excursion): Verdict {
  if (!found) return skipped('no callback could be evaluated outside');
  const { x, outside, by, rounding } = found;
  const shown = `x = ${formatValue(x)}, outside ${outside} by ${formatValue(by)}`;
  return {
    ...within(what, by, rounding, ['a point inside', shown]),
    isLoose: by <= READING.linear * READING.relaxation,
  };
}

defineSolverLaw(
  'within-bounds',
  'No function is evaluated outside the bounds.',
  ({ runs: [run] }) => judgeExcursion('where a function is evaluated', run.excursions.withinBounds),
  {
    alsoNeeds: ['bounds', 'callbacks'],
  },
);
defineSolverLaw(
  'feasible',
  'From a feasible start, the objective is not evaluated outside the inequalities.',
  ({ runs: [run] }) => judgeExcursion('where the objective is evaluated', run.excursions.feasible),
  { alsoNeeds: ['callbacks'] },
);
defineSolverLaw(
  'second-order',
  'A converged x is no strict saddle, even if the gradients lead to one.',
  atSuccess((point) => judgeNoSaddle(point)),
);
defineSolverLaw(
  'superlinear',
  'Near a nondegenerate solution, the error of the iterates does not fall by a steady factor.',
  ({ runs }) => {
    if (runs.some(({ result }) => !result.iterates)) return skipped('solve returns no iterates');
    const errors = runs.map(({ result: { iterates = [] }, planted, question }) =>
      iterates.map(({ x }) => question.space.separation(x, planted.solution ?? x)),
    );
    const factors = errors.map(linearFactor);
    if (!factors.includes(0) && (factors.length < 2 || factors.includes(undefined)))
      return skipped('the iterates do not come near enough to tell');
    const last = errors[0].slice(-6).map((error) => error.toPrecision(2));
    return claim(
      'the last errors ‖x − x*‖',
      factors.includes(0),
      'ratios that tend to 0',
      `${last.join(', ')}: a steady factor of ${factors[0]?.toPrecision(2)}`,
    );
  },
  { probe: rateProbe, alsoNeeds: ['iterates'], follows: ON_ONE_RUN },
);

/** The solution is unique, so two true successes agree. It remains that one statement is solved and the other is not. */
function judgeEquivalent({ runs }: SolverAnalysis): Verdict {
  const record = runs.findIndex((run) => !isSuccess(run));
  if (record < 0) return holds('the answer');
  if (!runs.some(isSuccess)) return skipped('the solver solves neither statement of the problem');
  const verdict = runs[record].claim().outcome === 'fail' ? runs[record].claim() : judgeSolved(runs[record]);
  return { ...verdict, record, what: `${verdict.what}, though the other statement of the problem is solved` };
}

/** A test that is relative to |f| is a usual reading, but a constant loosens it without limit. That loses digits. */
function judgeWithConstant(analysis: SolverAnalysis): Verdict {
  const [{ question }, other = analysis.runs[0]] = analysis.runs;
  if (!analysis.runs.every(isSuccess)) return judgeEquivalent(analysis);
  const rounding = READING.linear * EPSILON * Math.abs(other.question.problem.objective.value(other.result.x));
  const fair = { ...question, tolerance: Math.max(other.question.tolerance, question.tolerance, rounding) };
  const verdict = judgeConverged(ClaimedPoint.at(fair, other.result.x));
  return { ...verdict, record: 1, isLoose: true, what: `${verdict.what}, which is right without the constant` };
}

const RESTATEMENTS = [
  ['order', 'the order of the variables or of the constraints', reordered, judgeEquivalent],
  ['added-constant', 'a constant added to the objective', withConstant, judgeWithConstant],
  ['redundant-constraint', 'a constraint that is repeated, or far from active', withRedundant, judgeEquivalent],
  ['isometry', 'an isometry of the manifold', afterIsometry, judgeEquivalent],
] as const;

for (const [name, change, restate, judge] of RESTATEMENTS)
  defineSolverLaw(name, `The answer to a problem with one solution does not depend on ${change}.`, judge, {
    probe: equivalentProbe(name, restate),
    follows: ON_ONE_RUN,
  });

defineSolverLaw(
  'history',
  'The answer does not depend on what was solved before.',
  ({ runs }) => {
    if (runs[0].isStale && runs[0].claim().outcome === 'fail')
      return { ...runs[0].claim(), record: 0, what: `${runs[0].claim().what}, at the answer to the problem before` };
    const isRepeated = runs.length === 2 * REPEATS && runs.every((run, k) => endAlike(run, runs[k % 2]));
    if (!isRepeated) return holds('the answer');
    const record = isSuccess(runs[0]) && !isSuccess(runs[1]) ? 1 : 0;
    const [own, other] = [runs[record], runs[1 - record]].map(
      ({ result }) => `${result.status} at ${formatValue(result.x)}`,
    );
    return { ...claim('the answer', false, `${other}, as after another problem`, own), record };
  },
  { probe: historyProbe, follows: ['solver/well-formed', ...CLAIMS] },
);
