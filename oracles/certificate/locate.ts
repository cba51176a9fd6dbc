// From a point to the witness beside it.
import { NonFiniteMatrixError } from '../../src/linalg/non-finite.ts';
import type { Vector } from '../../src/linalg/vector.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { Unconverged } from '../local/krylov.ts';
import { activeSetAt } from './active-set.ts';
import type { Iterate } from './iterate.ts';
import { Model } from './model.ts';
import { fitMultipliers, residualOf } from './multipliers.ts';
import { judgeNearness, unitsBeside, type Found, type Standard } from './nearness.ts';
import { findWitness, firstIterate } from './newton.ts';
import { Scaled } from './scaled.ts';

export interface Claim extends Standard {
  readonly y?: Vector;
  /** How far the point was from its manifold, where that counts towards the residual. */
  readonly offManifold: number;
}

export interface Located {
  /** The given multipliers, or else an estimate. */
  readonly y: Vector;
  readonly residual: number;
  /** Whether the point's errors are within the tolerance in the user's units, for some multipliers. */
  readonly isSmall: boolean;
  readonly found?: Found;
}

export function locate(first: Iterate, claim: Claim): Located {
  const [{ model }, { tolerance }] = [first, claim];
  const witness = findWitness(first, tolerance);
  const weigh = (y: Vector) => ({ y, residual: Math.hypot(residualOf(model, y), claim.offManifold) });
  /** The witness's multipliers, unless only a fit at the point itself brings the residual within the tolerance. */
  function estimate(): ReturnType<typeof weigh> {
    const own = weigh((witness ?? first).y);
    if (!(own.residual > tolerance)) return own;
    // An interior-point answer leans a little even on distant constraints.
    const fitted = weigh(fitMultipliers(new Scaled(model), Infinity));
    return fitted.residual < own.residual && (!witness || fitted.residual <= tolerance) ? fitted : own;
  }
  const given = claim.y && weigh(claim.y);
  const best = given && given.residual <= tolerance ? given : estimate();
  const found = witness && judgeNearness(model, witness, claim, best.residual);
  return { ...(given ?? best), isSmall: found?.isSmall ?? best.residual <= tolerance, found };
}

type NearbyActiveSet = { active: readonly number[]; degenerate?: readonly number[]; licq?: boolean };

/** The active set of the witness beside a run's answer. Without one, it is the guess from which the search began. */
export function activeSetNear(problem: Problem, x: Vector, tolerance: number): NearbyActiveSet {
  if (problem.constraintCount === 0) return { active: [], degenerate: [] };
  const model = Model.at(problem, projectPoint(problem.manifold, x) ?? x);
  try {
    const first = model?.isSmooth ? firstIterate(model) : undefined;
    const witness = first && findWitness(first, tolerance);
    if (!first || !witness) return { active: first?.held ?? [] };
    const { active, degenerate, span } = activeSetAt(witness, unitsBeside(first.model, witness));
    return { active, degenerate, licq: span.independent };
  } catch (error) {
    if (error instanceof Unconverged || error instanceof NonFiniteMatrixError) return { active: [] };
    throw error;
  }
}
