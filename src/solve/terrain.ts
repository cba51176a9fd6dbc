// What the method runs on: the problem's own manifold or, where it has equalities, their level set in that.
import { InputError } from '../formats/input-error.ts';
import { grouped, LIMITS } from '../formats/limits.ts';
import { zeros, type Vector } from '../linalg/vector.ts';
import { levelSet } from '../manifolds/level-set.ts';
import type { Manifold } from '../manifolds/manifold.ts';
import { projectPoint } from '../registry/nearest-point.ts';
import { lagrangianEgrad, pointAt } from '../riptrm/iterate.ts';
import type { Problem } from '../riptrm/problem.ts';
import { mergeEqualBounds } from './equalities/equal-bounds.ts';
import { singularAt } from './equalities/regularity.ts';
import { placed, split } from './equalities/split.ts';
import { redundancyWording, singularWording } from './equalities/wording.ts';
import { isStrictlyFeasible, genericPoint, type Search } from './feasible-start.ts';
import { remembered } from './remembered.ts';
import { searchStart } from './search-start.ts';

export interface Terrain {
  /** It has only inequalities. */
  readonly problem: Problem;
  readonly manifold: Manifold;
  /** Some point of the manifold near an ambient one. */
  onto(a: Vector): Vector | undefined;
  /** The multipliers of all the stated constraints, from those of the inequalities. */
  allMultipliers(x: Vector, y: Vector): Vector;
  /** What a user should know of the equalities at a run's last point. */
  remark?(x: Vector): string | undefined;
}

/** A search for a strictly feasible start, and the terrain around what it finds. */
export interface Survey {
  readonly search: Search;
  /** Whether some inequalities are taken as equalities, so that a run has other constraints than were stated. */
  readonly isMerged?: boolean;
  terrainAt(start: Vector): Terrain;
}

const isWithinLimit = ({ equalities = [] }: Problem, base: Manifold): boolean =>
  equalities.length * base.size <= LIMITS.jacobianEntries;

export function survey(stated: Problem, base: Manifold, hint: Vector | undefined, place: string): Survey {
  const whole = remembered(stated);
  const mayClose =
    whole.constraintCount > Math.max(1, whole.equalities?.length ?? 0) &&
    !isStrictlyFeasible(whole, hint ?? genericPoint(whole.manifold, 0));
  const merged = mayClose ? mergeEqualBounds(whole) : undefined;
  const isMerged = merged !== undefined && isWithinLimit(merged.problem, base);
  const problem = isMerged ? merged.problem : whole;
  const search = searchStart(problem, hint, stated);
  const onto = (a: Vector): Vector | undefined => projectPoint(problem.manifold, a);
  if (!problem.equalities?.length) {
    const terrain: Terrain = { problem, manifold: base, onto, allMultipliers: (_, y) => y };
    return { search, terrainAt: () => terrain };
  }
  if (!isWithinLimit(problem, base))
    throw new InputError(
      place,
      `coordinates times equalities is above the limit of ${grouped(LIMITS.jacobianEntries)}`,
    );

  const parts = split(problem);
  const { inequalities, equationsAt, places } = parts;
  function terrainAt(start: Vector): Terrain {
    const rank = levelSet(base, equationsAt).normalsAt(start).independent.length;
    const manifold = levelSet(base, equationsAt, rank);
    return {
      problem: inequalities,
      manifold,
      onto(a) {
        const near = onto(a);
        return near && manifold.settle(near);
      },
      allMultipliers(x, y) {
        const point = pointAt(inequalities, base, x);
        const lambda = manifold.normalsAt(x).multipliers(point.space.gradient(lagrangianEgrad(point, y)));
        const all = placed(placed(zeros(problem.constraintCount), places.inequalities, y), places.equalities, lambda);
        return isMerged ? merged.statedMultipliers(all) : all;
      },
      remark(x) {
        const normals = manifold.normalsAt(x);
        const culprits = singularAt(base, parts, normals);
        if (culprits.length > 0) return `at this point ${singularWording(problem, culprits)}`;
        return redundancyWording(problem, normals);
      },
    };
  }
  return { search, isMerged, terrainAt };
}
