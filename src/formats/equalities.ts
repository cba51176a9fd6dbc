import type { Problem } from '../riptrm/problem.ts';
import { InputError } from './input-error.ts';

/** For whatever would take an equality for g ≥ 0, and so misjudge it. */
export function refuseEqualities(problem: Problem, place: string, why: string): void {
  const [first] = problem.equalities ?? [];
  if (first === undefined) return;
  throw new InputError(place, `${problem.describeConstraint?.(first) ?? `constraint ${first}`} is an equality: ${why}`);
}
