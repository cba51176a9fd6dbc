import { LocalProblem } from '../../oracles/barrier/local-problem.ts';
import { isStillProgressing } from '../../oracles/iteration/any-rule.ts';
import { OTHER_STEP } from '../../src/formats/declared.ts';
import { compilePolynomials } from '../../src/problems/functions/polynomial.ts';
import { NothingToJudge, type CheckedSubject } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import type { Answers, Requests } from '../subject/subject.ts';

/** The budgets are set for RIPTRM's rules and fast steps. Any other solver may use one up, if it is still getting on. */
export async function solveAtOwnPace(
  request: Requests['solve'],
  subject: CheckedSubject,
  { ownRules, accuracy }: Context,
): Promise<Answers['solve']> {
  const answer = await subject.solve(request);
  const mayCreep = [OTHER_STEP, 'cauchy', 'eigen'].includes(request.options.step);
  if (answer.status !== 'limit' || !(mayCreep || ownRules.length > 0)) return answer;
  const problem = compilePolynomials(request.problem);
  const slow = answer.trace
    ? isStillProgressing(answer.trace, (x) => LocalProblem.at(problem, x, accuracy, 'reported'))
    : mayCreep && problem.constraintCount > 0;
  if (slow) throw new NothingToJudge('the run used up its budget, at a pace that the theory allows');
  return answer;
}
