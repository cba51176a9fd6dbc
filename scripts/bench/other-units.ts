import { rescaled } from '../../oracles/local/rescaled.ts';
import { entrywise, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Problem } from '../../src/riptrm/problem.ts';

export interface Trial {
  readonly problem: Problem;
  readonly x: Vector;
}

/** Each variable, each constraint and the objective gets a unit of up to 1e±9. */
export function inOtherUnits({ problem, x }: Trial, seed: number): Trial & { variables: Vector } {
  const units = arbitraryVector(x.length + problem.constraintCount + 1, seed).map((u) => 10 ** (9 * u));
  const scales = {
    objective: units[0],
    variables: units.subarray(1, x.length + 1),
    constraints: units.subarray(x.length + 1),
  };
  return { problem: rescaled(problem, scales), x: entrywise(x, scales.variables), variables: scales.variables };
}
