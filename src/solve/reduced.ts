// What the method runs on: the problem in its units, on its own manifold or, if it has equalities, on their level set.
import { quotients, zeros, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { levelSet } from '../manifolds/level-set.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import { lagrangianEgrad, pointAt, type Iterate } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import { singularAt } from './equalities/regularity.ts';
import { placed, split } from './equalities/split.ts';
import { redundancyWording, singularWording } from './equalities/wording.ts';
import { inUnits } from './in-units.ts';

/** Its points are the user's, divided by the units. */
export interface Reduced {
  readonly units: Vector;
  /** It has only inequalities. */
  readonly problem: Problem;
  readonly manifold: Manifold;
  /** Some point of the manifold near an ambient one. */
  onto(a: Vector): Vector | undefined;
  /** The multipliers of all the constraints, from those of the inequalities. */
  allMultipliers(z: Vector, y: Vector): Vector;
  /** The Euclidean Hess L of the whole problem, whose rows no projection has mixed. */
  hessianAt(iterate: Iterate): (v: Vector) => Vector;
  /** What a user should know of the equalities at a run's last point. */
  remark?(z: Vector): string | undefined;
}

/** @param x A feasible point, at which the rank of the equalities is read. */
export function reduce(whole: Problem, units: Vector, x: Vector): Reduced {
  const problem = inUnits(whole, units);
  const base = createManifold(problem.manifold);
  const onto = (a: Vector): Vector | undefined => projectPoint(problem.manifold, a);
  if (!problem.equalities?.length) {
    const hessianAt: Reduced['hessianAt'] = ({ values, y }) => values.lagrangianHessian(y);
    return { units, problem, manifold: base, onto, allMultipliers: (_, y) => y, hessianAt };
  }

  const parts = split(problem);
  const { inequalities, equationsAt, places } = parts;
  const rank = levelSet(base, equationsAt).normalsAt(quotients(x, units)).independent.length;
  const manifold = levelSet(base, equationsAt, rank);
  return {
    units,
    problem: inequalities,
    manifold,
    onto(a) {
      const near = onto(a);
      return near && manifold.settle(near);
    },
    allMultipliers(z, y) {
      const point = pointAt(inequalities, base, z);
      const lambda = manifold.normalsAt(z).multipliers(point.space.gradient(lagrangianEgrad(point, y)));
      return placed(placed(zeros(problem.constraintCount), places.inequalities, y), places.equalities, lambda);
    },
    hessianAt({ x: z, y }) {
      return problem.evaluate(z).lagrangianHessian(this.allMultipliers(z, y));
    },
    remark(z) {
      const normals = manifold.normalsAt(z);
      const culprits = singularAt(base, parts, normals);
      if (culprits.length > 0) return `at this point ${singularWording(problem, culprits)}`;
      return redundancyWording(problem, normals);
    },
  };
}
