// What the method runs on: the problem in its units, on its own manifold or, if it has equalities, on their level set.
import { quotients, zeros, type Vector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { levelSet } from '../manifolds/level-set.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import { lagrangianEgrad, pointAt } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import { singularAt } from './equalities/regularity.ts';
import { placed, split } from './equalities/split.ts';
import { redundancyWording, singularWording } from './equalities/wording.ts';
import { inUnits } from './in-units.ts';

/** Its points are the user's, divided by the units. */
export interface Reduced {
  readonly units: Vector;
  readonly whole: Problem;
  /** It has only inequalities. */
  readonly problem: Problem;
  readonly manifold: Manifold;
  /** Some point of the manifold near an ambient one. */
  onto(a: Vector): Vector | undefined;
  /** The multipliers of all the constraints, from those of the inequalities. */
  allMultipliers(z: Vector, y: Vector): Vector;
  /** What a user should know of the equalities at a run's last point. */
  remark?(z: Vector): string | undefined;
}

/** @param x A feasible point, at which the rank of the equalities is read. */
export function reduce(stated: Problem, units: Vector, x: Vector): Reduced {
  const problem = inUnits(stated, units);
  const base = createManifold(problem.manifold);
  const onto = (a: Vector): Vector | undefined => projectPoint(problem.manifold, a);
  if (!problem.equalities?.length)
    return { units, whole: problem, problem, manifold: base, onto, allMultipliers: (_, y) => y };

  const parts = split(problem);
  const { inequalities, equationsAt, places } = parts;
  const rank = levelSet(base, equationsAt).normalsAt(quotients(x, units)).independent.length;
  const manifold = levelSet(base, equationsAt, rank);
  return {
    units,
    whole: problem,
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
    remark(z) {
      const normals = manifold.normalsAt(z);
      const culprits = singularAt(base, parts, normals);
      if (culprits.length > 0) return `at this point ${singularWording(problem, culprits)}`;
      return redundancyWording(problem, normals);
    },
  };
}
