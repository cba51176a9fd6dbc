import { brief } from '../../formats/certificate.ts';
import { grouped } from '../../formats/limits.ts';
import type { Normals } from '../../manifolds/normals.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { sourcesOf } from './regularity.ts';

/** More would not fit a message. */
const MOST_NAMED = 5;

function listed(problem: Problem, constraints: readonly number[]): string {
  const names = constraints.slice(0, MOST_NAMED).map((i) => problem.describeConstraint?.(i) ?? `constraint ${i}`);
  if (constraints.length > MOST_NAMED) names.push(`${grouped(constraints.length - MOST_NAMED)} more`);
  // A name may hold commas.
  return names.join(names.length > 2 ? '; ' : ' and ');
}

/** Equations are numbered among the equalities. */
function named(problem: Problem, equations: readonly number[]): string {
  const constraints = equations.map((j) => problem.equalities?.[j] ?? j);
  return listed(problem, constraints);
}

export function singularWording(problem: Problem, equations: readonly number[]): string {
  const fault = equations.length > 1 ? 'have dependent gradients' : 'has no gradient along the manifold';
  return `${named(problem, equations)} ${fault}, so the equalities are not regular there; restate them with independent gradients`;
}

export function conflictWording(
  problem: Problem,
  equations: readonly number[],
  miss: number,
  inequalities: number[],
): string {
  const [fault, within] =
    inequalities.length > 0
      ? ['appear to leave no room inside the inequalities', ` strictly inside ${listed(problem, inequalities)}`]
      : ['appear to be inconsistent', ' on the manifold'];
  return `the equalities ${fault}: no point was found that meets ${named(problem, equations)}${within}; the nearest is off by ${brief(miss)}. If there is one, give it as "start"`;
}

/** Of the equations that repeat others, if there are any. */
export function redundancyWording(problem: Problem, normals: Normals): string | undefined {
  const [first, ...more] = [...normals.gradients.keys()].filter((j) => !normals.independent.includes(j));
  if (first === undefined) return undefined;
  const sources = sourcesOf(normals, first);
  const follows = sources.length > 0 ? `follows from ${named(problem, sources)}` : 'holds all over the manifold';
  const rest = more.length > 0 ? `. Also dependent: ${named(problem, more)}` : '';
  return `the equalities are dependent: ${named(problem, [first])} ${follows}, and is given the multiplier 0${rest}`;
}
