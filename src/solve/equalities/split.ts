// A problem with equalities as two: equations that cut out a level set, and a problem with inequalities on it.
import { constraintsHessian } from '../../functions/constraints-hessian.ts';
import { mapVector, scale, unitVector, zeros, type Numbers, type Vector } from '../../linalg/vector.ts';
import type { Equations } from '../../manifolds/normals.ts';
import type { Evaluation, Problem } from '../../riptrm/problem.ts';

export interface Split {
  /** The problem without its equalities. */
  readonly inequalities: Problem;
  /** Where each of its constraints, and each equation, stands among the whole problem's. */
  readonly places: { readonly inequalities: readonly number[]; readonly equalities: readonly number[] };
  equationsAt(x: Vector): Equations;
}

const picked = (all: Numbers, places: readonly number[]): Vector => mapVector(places, (i) => all[i]);

/** Writes `part` into its places. */
export function placed(target: Vector, places: readonly number[], part: Numbers): Vector {
  for (let k = 0; k < places.length; k++) target[places[k]] = part[k];
  return target;
}

/** With only the constraints at these places. */
export function keeping(values: Evaluation, places: readonly number[]): Evaluation {
  const whole = (part: Vector): Vector => placed(zeros(values.constraints.length), places, part);
  const shaken = values.shaken?.bind(values);
  return {
    objective: values.objective,
    constraints: picked(values.constraints, places),
    objectiveGradient: () => values.objectiveGradient(),
    jacobian: (v) => picked(values.jacobian(v), places),
    jacobianTranspose: (w) => values.jacobianTranspose(whole(w)),
    lagrangianHessian: (y) => values.lagrangianHessian(whole(y)),
    shaken: shaken && ((random) => keeping(shaken(random), places)),
  };
}

export function split(problem: Problem): Split {
  const { manifold, constraintCount, equalities = [], evaluateEqualities } = problem;
  const isEquality = new Set(equalities);
  const others = Array.from({ length: constraintCount }, (_, i) => i).filter((i) => !isEquality.has(i));
  function equationsAt(x: Vector): Equations {
    const values = evaluateEqualities?.(x) ?? keeping(problem.evaluate(x), equalities);
    return {
      values: values.constraints,
      egrads: equalities.map((_, j) => values.jacobianTranspose(unitVector(equalities.length, j))),
      jacobian: (v) => values.jacobian(v),
      jacobianTranspose: (w) => values.jacobianTranspose(w),
      curvature: (w) =>
        evaluateEqualities ? values.lagrangianHessian(scale(-1, w)) : constraintsHessian(values, scale(-1, w)),
    };
  }
  return {
    inequalities: { manifold, constraintCount: others.length, evaluate: (x) => keeping(problem.evaluate(x), others) },
    places: { inequalities: others, equalities },
    equationsAt,
  };
}
