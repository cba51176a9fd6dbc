// What a certificate says in words.
import { brief } from '../../src/formats/certificate.ts';
import type { Problem } from '../../src/functions/problem.ts';
import type { BasisDependence } from './quotient.ts';

const MOST_LISTED = 12;

export const listed = (indices: readonly number[]): string =>
  indices.slice(0, MOST_LISTED).join(', ') + (indices.length > MOST_LISTED ? `, … (${indices.length} in all)` : '');

const constraints = (indices: readonly number[]): string =>
  `constraint${indices.length > 1 ? 's' : ''} ${listed(indices)}`;

export function basisWarning({ factor, functions }: BasisDependence): string {
  const others = functions.filter((j) => j > 0).map((j) => j - 1);
  const which = [...(functions[0] === 0 ? ['the objective'] : []), ...(others.length > 0 ? [constraints(others)] : [])];
  return (
    `Not a function of the subspace: ${which.join(' and ')}. Another basis of Grassmann factor ${factor} gives another ` +
    'value, so this certificate speaks of one basis only. The same problem on stiefel is well defined.'
  );
}

export const borderlineWarning = (indices: readonly number[]): string =>
  `Whether ${constraints(indices)} ${indices.length > 1 ? 'are' : 'is'} active or degenerate depends on the threshold. ` +
  'A more accurate point would settle it.';

export function violationReason(problem: Problem, violated: readonly number[], worst: number, value: number): string {
  const origin = problem.describeConstraint ? ` (${problem.describeConstraint(worst)})` : '';
  const rest = violated.length > 1 ? ` In all, ${violated.length} constraints are violated.` : '';
  return `Constraint ${worst}${origin} ${Number.isNaN(value) ? 'is not defined here' : `is ${brief(value)}, below 0`}.${rest}`;
}
