// The optimality conditions at a point where every function has a gradient.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import { allFinite, mapVector, maxAbs, norm, toList, zeros, type Vector } from '../../src/linalg/vector.ts';
import { restrict } from '../local/restriction.ts';
import { spanOf } from '../local/span.ts';
import { activeSetAt, type ActiveSet } from './active-set.ts';
import { judgeCurvature } from './curvature.ts';
import { touchedBy } from './descent.ts';
import { REFUSED, witnessing, type Findings, type Observer } from './findings.ts';
import { iterateOn, type Iterate } from './iterate.ts';
import { locate, type Claim, type Located } from './locate.ts';
import type { Model } from './model.ts';
import type { Found } from './nearness.ts';
import { firstIterate } from './newton.ts';
import { findBetter, judgeFeasibility } from './refusal.ts';
import { Scaled } from './scaled.ts';
import { DEFAULT_TOLERANCE, shareFor } from './thresholds.ts';
import { excuse } from './wording.ts';

const shown = (given: Model, { model, y }: Iterate): Findings => witnessing(given, model.x, model.values.objective, y);

/** Whether given multipliers balance the witness, as nearly as a point must agree with it. */
function suits(y: Vector, { witness: { model }, scaled, stiffness }: ActiveSet): boolean {
  const forces = mapVector(y, (yi, i) =>
    model.isEquality[i] ? 0 : Math.hypot(Math.min(0, yi) * scaled.lengths[i], (yi * model.g[i]) / scaled.length),
  );
  const error = Math.max(maxAbs(model.absolute(scaled.times(model.gradL(y)))), maxAbs(forces));
  const terms = Math.max(maxAbs(scaled.times(model.steepness(y))), stiffness * scaled.length);
  return error <= shareFor(DEFAULT_TOLERANCE) * terms;
}

/** What holds at the point itself, where no witness speaks for it. */
function measuredAt({ scaled, model }: Iterate, y: Vector): Findings {
  const { active, licq } = touchedBy(scaled);
  const plain = model.frame.matrixFree ? undefined : new Scaled(model);
  const hessian = plain?.hessian(y);
  const least = plain && hessian ? restrict(hessian, spanOf(plain, active)).least() : NaN;
  return { active, licq: licq ?? null, minCurvature: finiteOrNull(least) };
}

/** For a feasible point that is near no witness: a refusal, or why there is none. */
function judgeAway(first: Iterate, { found, isSmall }: Located, claim: Claim): Findings {
  const undecided = (why: string): Findings => ({
    ...(found && shown(first.model, found.witness)),
    reason: `Optimality is undecided: ${why}.`,
  });
  const noise = found ? brief(norm(found.witness.noise)) : '';
  if (found && found.near === undefined)
    return undecided(`rounding may move the gradient by ${noise}, which hides where it vanishes`);
  const better = findBetter(first, found, claim, isSmall);
  if (better) return better;
  // No point is lower than one that gains by crossing a constraint, however slightly.
  const across = found && !(isSmall && claim.stated) ? judgeFeasibility(first, { ...claim, tolerance: 0 }) : {};
  if (across.feasible === false) return across;
  const where = found ? 'nearer than the witness' : 'nearby';
  return undecided(`no KKT point was found ${where}, and no point that is visibly lower`);
}

/** Of many multipliers, those nearest to the given ones are judged. */
function activeSetFor({ witness, units }: Found, y: Vector | undefined): ActiveSet {
  const set = activeSetAt(witness, units);
  if (!y || set.span.independent) return set;
  const nearest = iterateOn(witness.scaled, witness.units, set.active, y);
  return nearest.ratio <= 1 ? activeSetAt(nearest, units) : set;
}

const LICQ_WARNINGS = {
  true: [],
  false: ['Without LICQ the multipliers may not be unique, and a local minimum need not pass these tests.'],
  undefined: ['LICQ is undecided: the active gradients are too near dependence for products to tell.'],
};

/** For a point that is near its witness. */
function judgeNear(model: Model, found: Found, residual: number, claim: Claim, settled: Observer): Findings {
  const set = activeSetFor(found, claim.y);
  const [{ witness, active, degenerate }, licq] = [set, set.span.independent];
  const known = { ...shown(model, witness), licq: licq ?? null, active: [...active], degenerate: [...degenerate] };
  const rounding = norm(witness.error);
  if (claim.y && residual > claim.tolerance + rounding && (claim.stated || !suits(claim.y, set))) {
    const reason = `The KKT residual is ${brief(residual)} with the given multipliers, but others balance the gradient: leave out y.`;
    return { ...known, ...REFUSED, reason };
  }
  const isOpen = !licq && !claim.y;
  const firstOrder = {
    ...known,
    kkt: true,
    tolerance: Math.max(claim.tolerance, residual),
    strictComplementarity: degenerate.length === 0 || (isOpen ? null : false),
    warnings: [...LICQ_WARNINGS[`${licq}`]],
  };
  settled(firstOrder);
  return { ...firstOrder, ...judgeCurvature(set, isOpen) };
}

export function judgeOptimality(model: Model, claim: Claim, settled: Observer): Findings {
  const first = firstIterate(model);
  const atFirst = judgeFeasibility(first, claim);
  if (atFirst.feasible) settled(atFirst);
  const located = locate(first, claim);
  const { y, residual, found } = located;
  // At 1e-9 from a solution at 0, the point's own units are 1e-9 too.
  const feasibility =
    found && !atFirst.feasible ? judgeFeasibility({ ...first, units: found.units }, claim, found.near) : atFirst;
  const shownY = toList(allFinite(y) ? y : zeros(y.length));
  const known = { y: shownY, residual: finiteOrNull(residual), tolerance: claim.tolerance, ...feasibility };
  if (known.feasible === undefined) return known;
  const findings =
    known.feasible && found?.near
      ? { ...known, ...judgeNear(model, found, residual, claim, (soFar) => settled({ ...known, ...soFar })) }
      : { ...known, ...measuredAt(first, y), ...(known.feasible && judgeAway(first, located, claim)) };
  if (findings.kkt || !found) return findings;
  const needed = Math.max(found.needed, residual + norm(found.witness.noise));
  return { ...findings, reason: findings.reason + excuse(needed) };
}
