import { toVector, type Vector } from '../linalg/vector.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';

/** The problem, with its last evaluation kept: the start and the answer are each asked about several times. */
export function remembered(problem: Problem): Problem {
  let last: { x: Vector; values: Evaluation } | undefined;
  function evaluate(x: Vector): Evaluation {
    if (last?.x.every((entry, k) => Object.is(entry, x[k]))) return last.values;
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
