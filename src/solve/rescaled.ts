import { entrywise, scale, type Vector } from '../linalg/vector.ts';
import type { Problem } from '../riptrm/problem.ts';

/** The problem in the variables x / units, with f divided by `size` and each constraint multiplied by its weight. */
export function rescaled(problem: Problem, units: Vector, size: number, weights?: Vector): Problem {
  const times = (v: Vector): Vector => entrywise(units, v);
  const weighted = (w: Vector): Vector => (weights ? entrywise(weights, w) : w);
  return {
    manifold: problem.manifold,
    constraintCount: problem.constraintCount,
    evaluate(z) {
      const values = problem.evaluate(times(z));
      return {
        objective: values.objective / size,
        constraints: weighted(values.constraints),
        objectiveGradient: () => scale(1 / size, times(values.objectiveGradient())),
        jacobian: (v) => weighted(values.jacobian(times(v))),
        jacobianTranspose: (w) => times(values.jacobianTranspose(weighted(w))),
        lagrangianHessian(y) {
          const hessian = values.lagrangianHessian(scale(size, weighted(y)));
          return (v) => scale(1 / size, times(hessian(times(v))));
        },
      };
    },
  };
}
