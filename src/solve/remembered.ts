import { toVector, type Vector } from '../linalg/vector.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';

function isSame(a: Vector, b: Vector): boolean {
  for (let k = 0; k < a.length; k++) if (!Object.is(a[k], b[k])) return false;
  return a.length === b.length;
}

/** The problem, with its last evaluation kept: the start and the answer are each asked about several times. */
export function remembered(problem: Problem): Problem {
  let last: { x: Vector; values: Evaluation } | undefined;
  function evaluate(x: Vector): Evaluation {
    if (last && isSame(last.x, x)) return last.values;
    const own = toVector(x);
    last = { x: own, values: problem.evaluate(own) };
    return last.values;
  }
  const { manifold, constraintCount, equalities } = problem;
  return {
    manifold,
    constraintCount,
    equalities,
    evaluate,
    evaluateEqualities: problem.evaluateEqualities?.bind(problem),
    describeConstraint: problem.describeConstraint?.bind(problem),
  };
}
