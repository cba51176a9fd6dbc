// A search's state in words: the witness, the reason, or how far it looked.
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import type { AssumptionResult } from '../../../src/formats/assumption-check.ts';
import { grouped } from '../../../src/formats/limits.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { FAMILIES } from '../families/index.ts';
import { LARGEST_SEARCHED, type ProblemSearch } from './search.ts';

const ESCAPES = 'as far as the feasible set allowed with f kept below its level near the start';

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
      return `It lowered f as far as it could, and followed ${runs}.`;
    case 'bounded-constraints':
      return `It raised one constraint after another, and their gradients, ${ESCAPES}.`;
    case 'lipschitz-hessian':
    case 'radial-lipschitz-hessian':
      return rough ? `${singular}.` : 'f and g are smooth everywhere, so it holds on every bounded run.';
    default:
      return `It raised the constraints' gradients ${ESCAPES}. ${singular}${rough ? '' : ', so it holds on every bounded run'}.`;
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

export function resultOf(name: AssumptionName, search: ProblemSearch): AssumptionResult {
  const [reason, finding] = [search.reasons[name], search.findings.get(name)];
  if (!finding)
    return { assumption: name, violated: reason ? false : null, reason: reason ?? whyUnsettled(name, search) };
  const { witness, consequence } = finding;
  const { failure, tried } = consequence;
  const { statement, law } = failure?.conclusion ?? FAMILIES[name].conclusions[0];
  const unbroken =
    tried > 0 ? `It was not seen to fail in ${plural(tried, 'attempt')}.` : 'It was not put to the test.';
  const conclusion = { statement, law, fails: failure !== undefined, measured: failure?.judgement.summary ?? unbroken };
  return {
    assumption: name,
    violated: true,
    point: witness.point,
    path: witness.path,
    witness: witness.summary,
    conclusion,
  };
}
