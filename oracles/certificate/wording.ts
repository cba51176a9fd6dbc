// What a certificate says in words.
import { brief } from '../../src/formats/certificate.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { BasisDependence } from './quotient.ts';

/** So many indices fit on one line of a certificate. */
const MOST_LISTED = 12;

export const listed = (indices: readonly number[]): string =>
  indices.slice(0, MOST_LISTED).join(', ') + (indices.length > MOST_LISTED ? `, … (${indices.length} in all)` : '');

const constraints = (indices: readonly number[]): string =>
  `constraint${indices.length > 1 ? 's' : ''} ${listed(indices)}`;

export function basisReason({ factor, functions }: BasisDependence): string {
  const others = functions.filter((j) => j > 0).map((j) => j - 1);
  const which = [...(functions[0] === 0 ? ['the objective'] : []), ...(others.length > 0 ? [constraints(others)] : [])];
  const evidence = `Another basis of Grassmann factor ${factor} gives another value.`;
  return `Not a function of the subspace: ${which.join(' and ')}. ${evidence} The same problem on stiefel is well defined.`;
}

/** Names a tolerance of two digits, a little above what is needed, if that is below 1. */
export function excuse(needed: number): string {
  const unit = 10 ** (Math.floor(Math.log10(needed)) - 1);
  const tolerance = Math.ceil((1.001 * needed) / unit) * unit;
  return tolerance < 1 ? ` It would pass as a KKT point with --tolerance ${brief(tolerance)}.` : '';
}

export const nameOf = (problem: Problem, index: number): string =>
  `${index}${problem.describeConstraint ? ` (${problem.describeConstraint(index)})` : ''}`;

export function violationReason(problem: Problem, violated: readonly number[], worst: number, value: number): string {
  const rest = violated.length > 1 ? ` In all, ${violated.length} constraints are violated.` : '';
  return `Constraint ${nameOf(problem, worst)} ${Number.isNaN(value) ? 'is not defined here' : `is ${brief(value)}, ${problem.equalities?.includes(worst) ? 'not' : 'below'} 0`}.${rest}`;
}
