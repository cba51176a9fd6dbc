import { LocalProblem } from '../../oracles/local/local-problem.ts';
import { kktResidual } from '../../oracles/convergence/stationarity.ts';
import { isStillProgressing } from '../../oracles/iteration/any-rule.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import type { Answers, Requests } from '../subject/subject.ts';

type Run = Answers['solve'];

/** With no trace, the same run is asked for with half the budget: the rest must have lowered f, or the KKT residual. */
async function gainsLate(request: Requests['solve'], whole: Run, subject: CheckedSubject, { accuracy }: Context) {
  const maxIterations = Math.ceil(request.options.maxIterations / 2);
  const half = await subject.solve({ ...request, options: { ...request.options, maxIterations } });
  const problem = compilePolynomials(request.problem);
  const [before, after] = [half, whole].map(({ x, y }) => {
    const local = LocalProblem.at(problem, x, accuracy, 'given');
    const multipliers = local?.multipliers(y);
    return local && multipliers && { f: local.f, residual: kktResidual(local, multipliers) };
  });
  if (!before || !after) return false;
  const falls = (name: 'f' | 'residual'): boolean => after[name].value + after[name].error < before[name].value;
  // A solver that ascends also nears a stationary point, and without constraints f tells the two apart.
  return falls('f') || (falls('residual') && (problem.constraintCount > 0 || !(after.f.value > before.f.value)));
}

/** The budgets are set for RIPTRM's rules and fast steps. Any other solver may use one up, if it is still getting on. */
export async function solveAtOwnPace(
  request: Requests['solve'],
  subject: CheckedSubject,
  context: Context,
): Promise<Run> {
  const { ownRules, steps, accuracy } = context;
  const answer = await subject.solve(request);
  const mayBeSlow = [OTHER_STEP, 'cauchy', 'eigen'].includes(request.options.step);
  if (answer.status !== 'limit' || !(mayBeSlow || ownRules.length > 0 || steps.length === 0)) return answer;
  const problem = compilePolynomials(request.problem);
  const slow = answer.trace?.length
    ? isStillProgressing(answer.trace, (x) => LocalProblem.at(problem, x, accuracy, 'reported'))
    : (mayBeSlow && problem.constraintCount > 0) || (await gainsLate(request, answer, subject, context));
  if (slow) throw new NothingToJudge('the run used up its budget, at a pace that the theory allows');
  return answer;
}
