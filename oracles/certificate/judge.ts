// The optimality conditions at a point where every function has a gradient.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import { mapVector, maxAbs, norm, quotients, toList, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import { DEFAULT_TOLERANCE, NEWTON } from '../measure/tolerance.ts';
import { Unconverged } from '../products/conjugate-gradients.ts';
import { spanOf } from '../products/span.ts';
import { activeSetAt, type ActiveSet } from './active-set.ts';
import { balanceOn, type Balance } from './balance.ts';
import { judgeCurvature } from './curvature.ts';
import { touchedBy } from './descent.ts';
import { REFUSED, witnessing, type Findings } from './findings.ts';
import { Model } from './model.ts';
import { estimateMultipliers, residualOf } from './multipliers.ts';
import { judgeNearness, shareFor, unitsBeside, type Standard } from './nearness.ts';
import { findWitness, firstBalance } from './newton.ts';
import { findBetter, judgeFeasibility } from './refusal.ts';
import { excuse } from './wording.ts';

export interface Claim extends Standard {
  readonly y?: Vector;
  /** How far the point was from its manifold, where that counts towards the residual. */
  readonly offManifold: number;
}

const furthestFor = ({ frame }: Model, tolerance: number): number =>
  NEWTON.furthest[frame.matrixFree ? 'products' : 'matrices'] * shareFor(tolerance);

/** The witness that Newton's method finds from a point, and whether the point is near it. */
function locate(first: Balance, claim: Claim) {
  const { model } = first;
  const witness = findWitness(first, furthestFor(model, claim.tolerance));
  const weigh = (y: Vector) => ({ y, residual: Math.hypot(residualOf(model, y), claim.offManifold) });
  const estimated = once(() => {
    const own = weigh((witness ?? first).y);
    const fitted = own.residual > claim.tolerance && model.g.length > 0 ? weigh(estimateMultipliers(model)) : own;
    return fitted.residual < own.residual && (!witness || fitted.residual <= claim.tolerance) ? fitted : own;
  });
  const stated = claim.y && weigh(claim.y);
  const best = stated && stated.residual <= claim.tolerance ? stated : estimated();
  if (!witness) return { stated, best };
  const units = unitsBeside(model, witness);
  return { stated, best, found: { witness, units, ...judgeNearness(model, witness, units, claim, best.residual) } };
}

/** Whether given multipliers balance the witness, as nearly as a point must agree with it. */
function suits(y: Vector, { witness: { model }, scaled, stiffness }: ActiveSet): boolean {
  const forces = mapVector(y, (yi, i) =>
    model.isEquality[i] ? 0 : Math.hypot(Math.min(0, yi) * scaled.lengths[i], (yi * model.g[i]) / scaled.length),
  );
  const error = Math.max(maxAbs(model.pool(scaled.times(model.imbalance(y)))), maxAbs(forces));
  return (
    error <= shareFor(DEFAULT_TOLERANCE) * Math.max(maxAbs(scaled.times(model.steepness(y))), stiffness * scaled.length)
  );
}

/** What holds at the point itself, where no witness speaks for it. */
function activeAt({ scaled }: Balance): Findings {
  const active = touchedBy(scaled);
  const licq = active.every((i) => scaled.lengths[i] > 0) && spanOf(scaled, active).independent;
  return { active, licq: licq ?? null };
}

/** The active set of the witness beside a run's answer. Without one, it is the guess from which the search began. */
export function activeSetNear(
  problem: Problem,
  x: Vector,
  tolerance: number,
): { active: readonly number[]; isStrict: boolean } {
  if (problem.constraintCount === 0) return { active: [], isStrict: true };
  const model = Model.at(problem, projectPoint(problem.manifold, x) ?? x);
  try {
    const first = model?.isSmooth ? firstBalance(model) : undefined;
    const witness = first && findWitness(first, furthestFor(first.model, tolerance));
    if (!first || !witness) return { active: first?.held ?? [], isStrict: false };
    const { active, degenerate } = activeSetAt(witness, unitsBeside(first.model, witness));
    return { active, isStrict: degenerate.length === 0 };
  } catch (error) {
    if (error instanceof Unconverged) return { active: [], isStrict: false };
    throw error;
  }
}

/** `settled` is told what is known before each long stage. */
export function judgeOptimality(model: Model, claim: Claim, settled: (findings: Findings) => void): Findings {
  const first = firstBalance(model);
  const atFirst = judgeFeasibility(first, claim);
  if (atFirst.feasible) settled(atFirst);
  const { stated, best, found } = locate(first, claim);
  // At 1e-9 from a solution at 0, the point's own units are 1e-9 too.
  const feasibility = found && !atFirst.feasible ? judgeFeasibility({ ...first, units: found.units }, claim) : atFirst;
  const { y, residual } = stated ?? best;
  const measured = { y: toList(y), residual: finiteOrNull(residual), tolerance: claim.tolerance };
  const advice = found ? excuse(Math.max(found.needed, residual + norm(found.witness.noise))) : '';
  if (feasibility.feasible === undefined) return { ...measured, ...feasibility };

  if (!found?.near || !feasibility.feasible) {
    const known = { ...measured, ...activeAt(first), ...feasibility };
    if (!known.feasible) return { ...known, reason: `${known.reason}${advice}` };
    const isSmall = found?.isSmall ?? best.residual <= claim.tolerance;
    const isVague = found && found.near === undefined;
    const better = isVague ? undefined : findBetter(first, found, claim, isSmall);
    if (better) return { ...known, ...better, reason: `${better.reason}${advice}` };
    // No point is lower than one that gains by crossing a constraint, however slightly.
    const across =
      found && !isVague && !(isSmall && claim.stated) && judgeFeasibility(first, { ...claim, tolerance: 0 });
    if (across && across.feasible === false) return { ...known, ...across, reason: `${across.reason}${advice}` };
    const shown =
      found && witnessing(model, found.witness.model.x, found.witness.model.values.objective, found.witness.y);
    const why = isVague
      ? `rounding may move the gradient by ${brief(norm(found.witness.noise))}, which hides where it vanishes`
      : `no KKT point was found ${found ? 'nearer than the witness' : 'nearby'}, and no point that is visibly lower`;
    return { ...known, ...shown, reason: `Optimality is undecided: ${why}.${advice}` };
  }

  let set = activeSetAt(found.witness, found.units);
  if (claim.y && !set.licq) {
    // Of many multipliers, the curvature is judged for those nearest to the given ones.
    const held = set.active.filter((i) => found.witness.scaled.lengths[i] > 0);
    const nearest = balanceOn(found.witness.scaled, found.witness.units, held, claim.y, found.witness.floor);
    if (nearest.ratio <= 1) set = activeSetAt(nearest, found.units);
  }
  const { witness, licq, active, degenerate } = set;
  const atWitness = {
    ...measured,
    ...witnessing(model, witness.model.x, witness.model.values.objective, witness.y),
    feasible: true,
    licq: licq ?? null,
    active: [...active],
    degenerate: [...degenerate],
  };
  const rounding = norm(quotients(witness.allowance, witness.scaled.unit));
  if (claim.y && residual > claim.tolerance + rounding && (claim.stated || !suits(claim.y, set))) {
    const reason = `The KKT residual is ${brief(residual)} with the given multipliers, but others balance the gradient: leave out y.`;
    return { ...atWitness, ...REFUSED, reason: reason + advice };
  }
  const isOpen = !licq && !claim.y;
  const warnings =
    licq === false
      ? ['Without LICQ the multipliers may not be unique, and a local minimum need not pass these tests.']
      : licq === undefined
        ? ['LICQ is undecided: the active gradients are too near dependence for products to tell.']
        : [];
  const firstOrder = {
    ...atWitness,
    kkt: true,
    tolerance: Math.max(claim.tolerance, residual),
    strictComplementarity: degenerate.length === 0 || (isOpen ? null : false),
    warnings,
  };
  settled(firstOrder);
  const curvature = judgeCurvature(set, found.units, isOpen);
  return { ...firstOrder, ...curvature, warnings: warnings.concat(curvature.warnings ?? []) };
}
