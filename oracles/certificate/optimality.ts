// The optimality conditions at a point where every function has a gradient.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import type { Point } from '../../src/formats/point.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { allFinite, dot, mapVector, norm, zeros, type Numbers } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { findActiveSet, spanOf } from './active-set.ts';
import { constraintRanges, gradientRanges, isWithin, joined, type Split } from './balance.ts';
import { leastOf, principalAxes } from './cone.ts';
import { judgeCurvature } from './curvature.ts';
import type { Findings } from './direction.ts';
import {
  estimateMultipliers,
  exactly,
  multipliersOfRounded,
  residualOf,
  slopeOf,
  type Standard,
} from './first-order.ts';
import { explainResidual, findLongDescent } from './refusal.ts';
import { roundingOf } from './rounding.ts';
import { operatorNorm } from './second-order.ts';
import { borderlineWarning, excuse } from './wording.ts';

export const REFUSED = { kkt: false, strictComplementarity: false, weakSecondOrder: false, secondOrder: false };

/** `needed` is the least stated tolerance at which the point is sure to pass as a KKT point. */
export type Judged = Findings & { readonly needed?: number };

/** The first-order conditions for one choice of multipliers, which may have been `printed` with few digits. */
function weigh(
  problem: Problem,
  local: LocalProblem,
  standard: Standard,
  y: Numbers,
  printed: boolean,
  offManifold: number,
) {
  const { dimension } = local.frame;
  const { tolerance, stated, shift, noise } = standard;
  const matrix = local.lagrangianHessian(exactly(y)).value;
  const smooth = allFinite(matrix);
  const hessian = smooth ? matrix : zeros(matrix.length);
  const stiffness = operatorNorm(hessian, dimension);
  const slopes = local.g.map(slopeOf);
  /** A fitted multiplier may be owed to the gradient that printing x left. */
  const owed = (yi: number, i: number): number =>
    yi &&
    shift &&
    Math.min(yi, standard.printing(multiply(hessian, local.g[i].gradient.value, dimension)) / slopes[i] ** 2);
  const printedY = stated ? zeros(y.length) : printed ? roundingOf(y) : mapVector(y, owed);
  const residual = Math.hypot(residualOf(local, y), offManifold);
  const stationarity = norm(local.lagrangianGradient(exactly(y)).value);

  // The most that could be excused. Printing x moves grad L by the Hessian, and g by its gradient; printing y moves grad L.
  const gradientNoise = noise.ofGradient(y).size;
  const weights = local.g.map(({ value }, i) => Math.hypot(y[i], value < noise.g[i] ? 1 : 0));
  const rounding = gradientNoise + norm(mapVector(weights, (weight, i) => weight && weight * noise.g[i]));
  const moved = stated ? 0 : shift * (stiffness + norm(mapVector(weights, (weight, i) => weight * slopes[i])));
  const allowed = tolerance + rounding + moved + dot(printedY, slopes);

  const imbalance = Math.min(stationarity, tolerance) + gradientNoise;
  const set = findActiveSet(local, y, hessian, { ...standard, imbalance, allowed });
  const span = spanOf(set.active, set.angle);
  const axes = once(() => principalAxes(hessian, dimension, span));
  const firm = set.active.filter(({ degenerate }) => !degenerate);
  const split = once((): Split => {
    if (firm.length === set.active.length) return { hessian, held: span, free: axes() };
    const held = spanOf(firm, set.angle);
    return { hessian, held, free: principalAxes(hessian, dimension, held) };
  });

  const off = stated ? offManifold : 0;
  const others = joined([...constraintRanges(local, standard, y, printedY), { least: off, most: off }]);
  // Most points are settled by the length of grad L, without a look at each axis.
  const least = Math.max(0, stationarity - (allowed - tolerance));
  let range = joined([others, { least, most: stationarity + gradientNoise }]);
  if (isWithin(range, tolerance) === undefined)
    range = joined([others, ...gradientRanges(local, standard, y, printedY, split())]);
  const kkt = isWithin(range, tolerance);
  // What was excused in fact, where that is less than what could have been.
  const bar = kkt === false ? Math.min(allowed, tolerance + residual - range.least) : allowed;
  return { y: [...y], kkt, residual, rounding, allowed: bar, smooth, hessian, stiffness, set, span, axes, split };
}

export function judgeOptimality(
  problem: Problem,
  local: LocalProblem,
  written: Point,
  standard: Standard,
  offManifold: number,
): Judged {
  const estimated = once(() => {
    const first = weigh(problem, local, standard, estimateMultipliers(local, standard), false, offManifold);
    if (first.kkt || standard.shift === 0 || standard.stated) return first;
    const second = weigh(problem, local, standard, multipliersOfRounded(local, standard), false, offManifold);
    return second.kkt ? second : first;
  });
  const weighed = written.y ? weigh(problem, local, standard, written.y, true, offManifold) : estimated();
  const { y, kkt, residual, rounding, allowed, smooth, hessian, stiffness, set, span } = weighed;
  const licq = span.length === set.active.length;
  const least = smooth ? leastOf(weighed.axes()) : undefined;
  const measurements = {
    kkt: kkt ?? null,
    licq,
    residual: finiteOrNull(residual),
    tolerance: finiteOrNull(allowed),
    active: set.active.map(({ index }) => index),
    degenerate: set.active.filter(({ degenerate }) => degenerate).map(({ index }) => index),
    y,
    minCurvature: least?.curvature ?? null,
    needed: residual + rounding,
  };
  const advice = excuse(measurements.needed);
  if (kkt === undefined) {
    const reason = `Optimality is undecided: rounding may move the KKT residual by ${brief(rounding)}, and the tolerance is ${brief(standard.tolerance)}.`;
    return { ...measurements, reason: reason + advice };
  }

  const scrutiny = { problem, local, standard, walls: measurements.active, stiffness };
  if (!kkt) {
    const above = `The KKT residual ${brief(residual)} is above ${brief(allowed)}`;
    const refitted = estimated();
    const walls = [...new Set([...scrutiny.walls, ...refitted.set.active.map(({ index }) => index)])];
    const { reason, ...shown } = refitted.kkt === false ? explainResidual({ ...scrutiny, walls }, refitted.y) : {};
    const cause = reason
      ? `. ${reason}`
      : ` with the given multipliers, but others bring it to ${brief(refitted.residual)}: leave out y.`;
    return { ...measurements, ...REFUSED, ...shown, reason: above + cause + advice };
  }
  const descent = standard.stated ? undefined : findLongDescent(scrutiny, y, weighed.split().free);
  if (descent) return { ...measurements, ...REFUSED, ...descent, reason: descent.reason + advice };

  const openMultipliers = !licq && !written.y;
  const strictComplementarity = measurements.degenerate.length === 0 || (openMultipliers ? null : false);
  const curvature: Findings = smooth
    ? judgeCurvature({ problem, local, standard, y, set, hessian, stiffness, least, openMultipliers })
    : { reason: 'Curvature is undecided: a function has no finite Hessian here.' };
  const warnings = set.borderline.length > 0 ? [borderlineWarning(set.borderline)] : [];
  if (!licq)
    warnings.push('Without LICQ the multipliers may not be unique, and a local minimum need not pass these tests.');
  return { ...measurements, strictComplementarity, ...curvature, warnings: warnings.concat(curvature.warnings ?? []) };
}
