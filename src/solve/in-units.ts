// A problem in the variables x / units. A small one has its derivatives written out, once for each point.
import { SMALL } from '../large/model.ts';
import { combine, dot, entrywise, tabulate, toVector, unitVector, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';

/** A step factorises H, and the rules ask for as many products again. As matrices, these cost no further sweep. */
function writtenOut(values: Evaluation, size: number): Evaluation {
  const count = values.constraints.length;
  const imagesOf = (map: (v: Vector) => Vector, length: number): Vector[] =>
    Array.from({ length }, (_, k) => toVector(map(unitVector(length, k))));
  const dots = (vectors: Vector[], v: Vector): Vector => tabulate(vectors.length, (k) => dot(vectors[k], v));
  const byRows = count < size;
  const lines = once(() => (byRows ? imagesOf(values.jacobianTranspose, count) : imagesOf(values.jacobian, size)));
  let last: { y: Vector; columns: Vector[] } | undefined;
  return {
    ...values,
    jacobian: (v) => (byRows ? dots(lines(), v) : combine(count, lines(), v)),
    jacobianTranspose: (w) => (byRows ? combine(size, lines(), w) : dots(lines(), w)),
    lagrangianHessian(y) {
      const { columns } = (last = last?.y === y ? last : { y, columns: imagesOf(values.lagrangianHessian(y), size) });
      return (v) => combine(size, columns, v);
    },
  };
}

function evaluationIn(units: Vector, values: Evaluation): Evaluation {
  const times = (v: Vector, into?: Vector): Vector => entrywise(units, v, into);
  const shaken = values.shaken?.bind(values);
  let gradient: Vector | undefined;
  return {
    objective: values.objective,
    constraints: values.constraints,
    objectiveGradient: () => (gradient ??= times(values.objectiveGradient())),
    jacobian: (v, into) => values.jacobian(times(v), into),
    jacobianTranspose: (w, into) => times(values.jacobianTranspose(w, into), into),
    lagrangianHessian(y) {
      const hessian = values.lagrangianHessian(y);
      return (v, into) => times(hessian(times(v), into), into);
    },
    shaken: shaken && ((random) => evaluationIn(units, shaken(random))),
  };
}

export function inUnits(problem: Problem, units: Vector): Problem {
  const isSmall = units.length <= SMALL;
  if (!isSmall && units.every((unit) => unit === 1)) return problem;
  const { evaluateEqualities } = problem;
  return {
    ...problem,
    evaluate(z) {
      const values = evaluationIn(units, problem.evaluate(entrywise(units, z)));
      return isSmall ? writtenOut(values, units.length) : values;
    },
    evaluateEqualities: evaluateEqualities && ((z) => evaluationIn(units, evaluateEqualities(entrywise(units, z)))),
  };
}
