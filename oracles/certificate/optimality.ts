// The optimality conditions at a point where every function has a gradient.
import { brief, finiteOrNull, type Certificate } from '../../src/formats/certificate.ts';
import type { Point } from '../../src/formats/point.ts';
import type { Problem } from '../../src/functions/problem.ts';
import { allFinite, dot, maxAbs, norm, scale, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Site } from '../site.ts';
import { BLIND_SHARE } from '../tolerance.ts';
import { findActiveSet, spanOf, type ActiveSet } from './active-set.ts';
import { leastOnSubspace, type Curved, type Search } from './cone.ts';
import { estimateMultipliers, exactly, residualOf, slopeOf, type Standard } from './first-order.ts';
import { lagrangianHessian } from './hessian.ts';
import { roundingOf } from './rounding.ts';
import { dependsOnMultipliers, operatorNorm, searchCriticalCone } from './second-order.ts';
import { CURVATURE_PER_RESIDUAL, EDGE, likelyError, MARGIN } from './thresholds.ts';
import { borderlineWarning } from './wording.ts';

export type Findings = Partial<Omit<Certificate, 'format'>>;

/** A direction in the frame's coordinates, as a certificate reports it. */
export function showing(site: Site, directionKind: Certificate['directionKind'], coordinates: Vector): Findings {
  const unit = scale(1 / norm(coordinates), coordinates);
  return allFinite(unit) ? { direction: [...site.frame.expand(unit)], directionKind } : {};
}

/** Either the objective falls along a direction that the constraints allow, or the given multipliers are at fault. */
function explainResidual(site: Site, best: Numbers, residual: number, allowed: number): Findings {
  const above = `The KKT residual ${brief(residual)} is above ${brief(allowed)}`;
  const least = residualOf(site, best).value;
  if (least <= allowed) {
    return { reason: `${above} with the given multipliers, but others bring it to ${brief(least)}: leave out y.` };
  }
  const descent = scale(-1, site.lagrangianGradient(exactly(best)).value);
  const slope = dot(site.f.gradient.value, descent) / norm(descent);
  if (!(slope < 0)) return { reason: `${above}.` };
  const reason = `${above}. Along the direction the objective has slope ${brief(slope)}, and no active constraint blocks it.`;
  return { ...showing(site, 'descent', descent), reason };
}

interface AtKktPoint {
  readonly problem: Problem;
  readonly site: Site;
  readonly set: ActiveSet;
  readonly hessian: Vector;
  /** On the null space of the active gradients. */
  readonly least?: Curved;
  /** Curvature above this may be zero at the exact point. */
  readonly floor: number;
  /** Whether the multipliers are one estimate among many. */
  readonly openMultipliers: boolean;
}

function judgeCurvature({ problem, site, set, hessian, least, floor, openMultipliers }: AtKktPoint): Findings {
  const degenerate = set.active.filter(({ degenerate }) => degenerate).length;
  const weakSecondOrder = !least || least.curvature >= floor;
  let found: Search = weakSecondOrder ? 'none' : least;
  if (weakSecondOrder && degenerate > 0) found = searchCriticalCone(hessian, site.frame.dimension, set, floor);
  if (found === 'none') return { weakSecondOrder, secondOrder: true };
  if (found === 'undecided') {
    return {
      weakSecondOrder,
      reason: `With ${degenerate} degenerate constraints, the critical cone has too many faces to search.`,
    };
  }
  const where = weakSecondOrder ? 'lies in the critical cone' : 'is orthogonal to every active gradient';
  const reason = `The direction ${where}, and along it the Lagrangian has curvature ${brief(found.curvature)}.`;
  const shown = showing(site, 'curvature', found.direction);
  if (openMultipliers && dependsOnMultipliers(problem, site, set, found.direction)) {
    const doubt = 'Without LICQ other multipliers fit too, and may give another curvature: supply y to decide.';
    return { ...shown, weakSecondOrder: weakSecondOrder || null, reason: `${reason} ${doubt}` };
  }
  return { ...shown, weakSecondOrder, secondOrder: false, reason };
}

export function judgeOptimality(
  problem: Problem,
  site: Site,
  written: Point,
  standard: Standard,
  offManifold: number,
): Findings {
  const { dimension } = site.frame;
  const { tolerance, stated, shift } = standard;
  const y = written.y ?? [...estimateMultipliers(site, standard)];
  const { value: matrix, error: matrixError } = lagrangianHessian(problem, site, y);
  const hessian = allFinite(matrix) ? matrix : undefined;
  const stiffness = hessian ? operatorNorm(hessian, dimension) : 0;

  // Printing x moves grad L by the Hessian, and g and y·g by the gradients; printing y moves grad L directly.
  const slopes = site.g.map(slopeOf);
  const printedG = norm(site.g.map(({ value }, i) => Math.min(Math.max(0, -value), shift * slopes[i])));
  const printedY = written.y ? dot(roundingOf(y), slopes) : 0;
  const printing = shift * (stiffness + norm(slopes.map((slope, i) => slope * y[i]))) + printedG + printedY;
  const measured = residualOf(site, y);
  const residual = Math.hypot(measured.value, offManifold);
  const allowed = tolerance + measured.noise + (stated ? 0 : printing);
  const kkt = (stated ? residual : measured.value) <= allowed;

  const imbalance = Math.min(measured.stationarity + measured.noise, allowed);
  const set = findActiveSet(site, y, hessian, { ...standard, imbalance });
  const span = spanOf(set.active, set.angle);
  const licq = span.length === set.active.length;
  const degenerate = set.active.filter(({ degenerate }) => degenerate);
  const least = hessian && leastOnSubspace(hessian, dimension, span);
  const measurements = {
    kkt,
    licq,
    residual: finiteOrNull(residual),
    tolerance: finiteOrNull(allowed),
    active: set.active.map(({ index }) => index),
    degenerate: degenerate.map(({ index }) => index),
    y,
    minCurvature: least?.curvature ?? null,
  };
  if (!kkt) {
    const explanation = explainResidual(site, written.y ? estimateMultipliers(site, standard) : y, residual, allowed);
    return {
      ...measurements,
      strictComplementarity: false,
      weakSecondOrder: false,
      secondOrder: false,
      ...explanation,
    };
  }

  // Near the edge of a cone the bound on rounding grows without limit, and is then no evidence of stationarity.
  const excusable = site.frame.conditioning > EDGE.conditioning ? EDGE.tolerances * tolerance + printing : Infinity;
  const blind = Math.max(tolerance, BLIND_SHARE * standard.slope * site.frame.stretch);
  if (measured.stationarity > Math.min(blind, excusable)) {
    const reason = `Optimality is undecided: rounding alone could explain a gradient of ${brief(measured.stationarity)} here.`;
    return { ...measurements, kkt: null, reason };
  }

  const openMultipliers = !licq && !written.y;
  const strictComplementarity = degenerate.length === 0 || (openMultipliers ? null : false);
  const warnings = set.borderline.length > 0 ? [borderlineWarning(set.borderline)] : [];
  if (!licq)
    warnings.push('Without LICQ the multipliers may not be unique, and a local minimum need not pass these tests.');
  if (!hessian) {
    return {
      ...measurements,
      strictComplementarity,
      warnings,
      reason: 'Curvature is undecided: a function has no finite Hessian here.',
    };
  }
  const noise = MARGIN * likelyError(site, matrixError);
  const displacement = shift + maxAbs(degenerate.map(({ distance }) => distance));
  const floor = -(noise + CURVATURE_PER_RESIDUAL * measured.value + MARGIN * stiffness * displacement);
  if (least && least.curvature >= floor && least.curvature < -(noise + MARGIN * tolerance)) {
    warnings.push(`The curvature ${brief(least.curvature)} counts as zero only because the point is inexact.`);
  }
  const curvature = judgeCurvature({ problem, site, set, hessian, least, floor, openMultipliers });
  return { ...measurements, strictComplementarity, warnings, ...curvature };
}
