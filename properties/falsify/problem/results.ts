// A search's state in words: the witness, the reason, or how far it looked.
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import type { AssumptionCheck, AssumptionResult } from '../../../src/formats/assumption-check.ts';
import { grouped } from '../../../src/formats/limits.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { FAMILIES } from '../families/index.ts';
import { LARGEST_SEARCHED, type ProblemSearch } from './search.ts';

function howItLooked(name: AssumptionName, { form, effort, problem }: ProblemSearch): string {
  const runs = plural(effort.runs, 'run');
  const rough = form.singular();
  const singular = rough
    ? `It sought a feasible point where one of ${plural(rough.constraintCount, 'argument')} makes its operation singular`
    : 'No operation is singular anywhere';
  switch (name) {
    case 'licq':
      return `It walked the walls of ${plural(problem.constraintCount, 'constraint')} and their corners, and examined the limits of ${runs}.`;
    case 'strict-complementarity':
      return `It examined the limits of ${runs}.`;
    case 'completeness':
      return `The manifold is not complete, but f drew none of ${runs} to its edge.`;
    case 'well-defined-on-quotient':
      return 'At each, other bases of the subspace gave the same f and g, to rounding.';
    case 'bounded-objective':
    case 'bounded-constraints':
      return `It followed ${runs} onwards, and saw nothing grow.`;
    case 'lipschitz-hessian':
    case 'radial-lipschitz-hessian':
      return rough ? `${singular}.` : 'f and g are smooth everywhere, so it holds on every bounded run.';
    default:
      return `${singular}${rough ? '' : ', so it holds on every bounded run'}.`;
  }
}

function whyUnsettled(name: AssumptionName, search: ProblemSearch): string {
  const { isTooLarge, first, effort, isDone } = search;
  const { coordinates, constraints } = LARGEST_SEARCHED;
  if (isTooLarge)
    return `Not searched: the search is limited to ${coordinates} coordinates and ${grouped(constraints)} constraints.`;
  if (!first && isDone) return 'Not searched: no feasible point was found. If there is one, give it as "start".';
  if (effort.starts === 0) return 'The search ended before it was done with its first start.';
  return `Nothing found from ${plural(effort.starts, 'start')}. ${howItLooked(name, search)}`;
}

/** Whether the method can start at all. */
export function startOf({ canStart, first, isTooLarge }: ProblemSearch): NonNullable<AssumptionCheck['start']> {
  if (canStart === undefined)
    return { found: null, reason: 'The search ended before it knew whether the method can start.' };
  if (canStart) return { found: true, reason: 'A strictly feasible point was found, so the method can start.' };
  const rest = first
    ? 'A feasible point was found, so the feasible set may have no interior.'
    : isTooLarge
      ? 'If there is one, give it as "start".'
      : 'Nor was a feasible one.';
  return { found: false, reason: `No strictly feasible point was found, so the method cannot start. ${rest}` };
}

const ONLY_SUSPECTED = 'This is only a suspicion: a finite path cannot show that a quantity has no bound.';

function whereItLies(reached: boolean | undefined, { effort: { runs } }: ProblemSearch): string | undefined {
  if (reached === undefined) return undefined;
  if (reached) return 'At a solution: a run of the method ends at this point.';
  if (runs === 0) return 'No run was made, so it is not known whether one would end at this point.';
  return `Away from the solutions that were found: none of ${plural(runs, 'run')} ends at this point.`;
}

export function resultOf(name: AssumptionName, search: ProblemSearch): AssumptionResult {
  const [reason, finding] = [search.reasons[name], search.findings.get(name)];
  if (!finding)
    return { assumption: name, violated: reason ? false : null, reason: reason ?? whyUnsettled(name, search) };
  const { witness, consequence } = finding;
  const shown = { point: witness.point, path: witness.path, witness: witness.summary };
  if (witness.isSuspicion)
    return { assumption: name, violated: null, suspected: true, ...shown, reason: ONLY_SUSPECTED };
  const { failure, tried } = consequence;
  const { statement, law } = failure?.conclusion ?? FAMILIES[name].conclusions[0];
  const unbroken =
    tried > 0 ? `It was not seen to fail in ${plural(tried, 'attempt')}.` : 'It was not put to the test.';
  const conclusion = { statement, law, fails: failure !== undefined, measured: failure?.judgement.summary ?? unbroken };
  const reached = search.isReached(name, finding);
  return { assumption: name, violated: true, ...shown, reached, reason: whereItLies(reached, search), conclusion };
}
