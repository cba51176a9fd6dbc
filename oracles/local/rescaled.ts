import { entrywise, quotients, scale, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';

export interface Scales {
  readonly variables: Numbers;
  readonly constraints?: Numbers;
  readonly objective?: number;
}

/** The same problem in other units: its point is variables∘x, and its functions are multiplied. */
export function rescaled(problem: Problem, scales: Scales): Problem {
  const { variables, constraints = tabulate(problem.constraintCount, () => 1), objective = 1 } = scales;
  const back = (v: Numbers): Vector => quotients(v, variables);
  const from = (values: Evaluation): Evaluation => ({
    objective: objective * values.objective,
    constraints: entrywise(constraints, values.constraints),
    objectiveGradient: () => scale(objective, back(values.objectiveGradient())),
    jacobian: (v) => entrywise(constraints, values.jacobian(back(v))),
    jacobianTranspose: (w) => back(values.jacobianTranspose(entrywise(constraints, w))),
    lagrangianHessian(y) {
      const apply = values.lagrangianHessian(scale(1 / objective, entrywise(constraints, y)));
      return (v) => scale(objective, back(apply(back(v))));
    },
    shaken: values.shaken && ((random) => from(values.shaken?.(random) ?? values)),
  });
  return { ...problem, evaluateEqualities: undefined, evaluate: (x) => from(problem.evaluate(back(x))) };
}
