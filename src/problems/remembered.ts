import { toVector, type Vector } from '../linalg/vector.ts';
import type { Evaluation, Problem } from '../solver/problem.ts';

const bytesOf = (x: Vector): Buffer => Buffer.from(x.buffer, x.byteOffset, x.byteLength);

/** The problem, with its last evaluation kept: the start and the answer are each asked about several times. */
export function remembered(problem: Problem): Problem {
  let last: { bytes: Buffer; values: Evaluation } | undefined;
  function evaluate(x: Vector): Evaluation {
    if (last?.bytes.equals(bytesOf(x))) return last.values;
    const own = toVector(x);
    last = { bytes: bytesOf(own), values: problem.evaluate(own) };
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
