// The optimality conditions at a point where every function has a gradient.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import type { Point } from '../../src/formats/point.ts';
import { dot, mapVector, norm, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { Form, operatorNorm } from '../measure/form.ts';
import { restrict } from '../products/restriction.ts';
import { isAffordable, spanOf } from '../products/span.ts';
import { findActiveSet, indicesOf, type Active } from './active-set.ts';
import { constraintRanges, gradientRanges, isWithin, joined } from './balance.ts';
import { judgeCurvature } from './curvature.ts';
import type { Findings } from './direction.ts';
import { exactly, residualOf, slopeOf, type Standard } from './first-order.ts';
import { estimateMultipliers, multipliersOfRounded } from './multipliers.ts';
import { explainResidual, findLongDescent } from './refusal.ts';
import { roundingOf } from './rounding.ts';
import type { Face } from './second-order.ts';
import { borderlineWarning, excuse } from './wording.ts';

/** From products, grad L is split along this many axes at first, and along twice as many while that settles nothing. */
const AXES = { first: 20, most: 320 };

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
  const form = local.lagrangianHessian(exactly(y));
  const size = operatorNorm(form.apply, dimension);
  const smooth = Number.isFinite(size);
  const hessian = smooth
    ? form
    : new Form(dimension, form.matrix ? zeros(form.matrix.length) : () => zeros(dimension), 0);
  const stiffness = smooth ? size : 0;
  const slopes = local.g.map(slopeOf);
  /** A fitted multiplier may be owed to the gradient that printing x left. */
  const pushes = once(() => standard.rowChanges(hessian.apply));
  const owed = (yi: number, i: number): number => yi && shift && Math.min(Math.abs(yi), pushes()[i] / slopes[i] ** 2);
  const printedY = stated ? zeros(y.length) : printed ? roundingOf(y) : mapVector(y, owed);
  const residual = Math.hypot(residualOf(local, y), offManifold);
  const gradient = local.lagrangianGradient(exactly(y)).value;
  const stationarity = norm(gradient);

  // The most that could be excused. Printing x moves grad L by the Hessian, and g by its gradient; printing y moves grad L.
  const gradientNoise = noise.ofGradient(y).size;
  const weights = local.g.map(({ value }, i) =>
    local.isEquality(i) ? 1 : Math.hypot(y[i], value < noise.g[i] ? 1 : 0),
  );
  const rounding = gradientNoise + norm(mapVector(weights, (weight, i) => weight && weight * noise.g[i]));
  const moved = stated ? 0 : shift * (stiffness + norm(mapVector(weights, (weight, i) => weight * slopes[i])));
  const allowed = tolerance + rounding + moved + dot(printedY, slopes);

  const imbalance = Math.min(stationarity, tolerance) + gradientNoise;
  const set = findActiveSet(local, y, hessian, { ...standard, imbalance, allowed });
  function faceOf(held: readonly Active[]): Face {
    const span = spanOf(local, indicesOf(held), set.angle);
    return { span, curvatures: restrict(hessian, span) };
  }
  const tight = faceOf(set.active);
  const firm = set.active.filter(({ degenerate }) => !degenerate);
  const loose = once(() => (firm.length === set.active.length ? tight : faceOf(firm)));
  const axes = () => loose().curvatures.axes(gradient, AXES.first);

  const off = stated ? offManifold : 0;
  const others = joined([...constraintRanges(local, standard, y, printedY), { least: off, most: off }]);
  // Most points are settled by the length of grad L, without a look at each axis.
  const least = Math.max(0, stationarity - (allowed - tolerance));
  let range = joined([others, { least, most: stationarity + gradientNoise }]);
  for (let count = AXES.first; isWithin(range, tolerance) === undefined; count *= 2) {
    const split = { hessian, held: loose().span, axesOf: (v: Vector) => loose().curvatures.axes(v, count) };
    range = joined([others, ...gradientRanges(local, standard, y, printedY, split)]);
    if (hessian.matrix || count >= Math.min(AXES.most, dimension) || !isAffordable(2 * count, dimension)) break;
  }
  const kkt = isWithin(range, tolerance);
  // What was excused in fact, where that is less than what could have been.
  const bar = kkt === false ? Math.min(allowed, tolerance + residual - range.least) : allowed;
  return { y: [...y], kkt, residual, rounding, allowed: bar, smooth, hessian, stiffness, set, tight, loose, axes };
}

/** `settled` is told the first-order findings before the curvature is searched, which may take long. */
export function judgeOptimality(
  problem: Problem,
  local: LocalProblem,
  written: Point,
  standard: Standard,
  offManifold: number,
  settled: (findings: Judged) => void,
): Judged {
  const estimated = once(() => {
    const first = weigh(problem, local, standard, estimateMultipliers(local, standard), false, offManifold);
    if (first.kkt || standard.shift === 0 || standard.stated) return first;
    const second = weigh(problem, local, standard, multipliersOfRounded(local, standard), false, offManifold);
    return second.kkt ? second : first;
  });
  const weighed = written.y ? weigh(problem, local, standard, written.y, true, offManifold) : estimated();
  const { y, kkt, residual, rounding, allowed, smooth, hessian, stiffness, set, tight, loose } = weighed;
  const licq = set.active.every(({ vanishes }) => !vanishes) && (tight.span.independent ?? null);
  const measurements = {
    kkt: kkt ?? null,
    licq,
    residual: finiteOrNull(residual),
    tolerance: finiteOrNull(allowed),
    active: set.active.map(({ index }) => index),
    degenerate: set.active.filter(({ degenerate }) => degenerate).map(({ index }) => index),
    y,
    minCurvature: smooth ? finiteOrNull(tight.curvatures.least()) : null,
    needed: residual + rounding,
  };
  const advice = excuse(measurements.needed);
  if (kkt === undefined) {
    const doubt = local.frame.matrixFree ? Math.max(rounding, allowed - standard.tolerance) : rounding;
    const reason = `Optimality is undecided: rounding may move the KKT residual by ${brief(doubt)}, and the tolerance is ${brief(standard.tolerance)}.`;
    return { ...measurements, reason: reason + advice };
  }

  const scrutiny = { problem, local, standard, walls: measurements.active, stiffness };
  if (!kkt) {
    const above = `The KKT residual ${brief(residual)} is above ${brief(allowed)}`;
    settled({ ...measurements, ...REFUSED, reason: `${above}.${advice}` });
    const refitted = estimated();
    const walls = [...new Set([...scrutiny.walls, ...refitted.set.active.map(({ index }) => index)])];
    const { reason, ...shown } = refitted.kkt === false ? explainResidual({ ...scrutiny, walls }, refitted.y) : {};
    const cause = reason
      ? `. ${reason}`
      : ` with the given multipliers, but others bring it to ${brief(refitted.residual)}: leave out y.`;
    return { ...measurements, ...REFUSED, ...shown, reason: above + cause + advice };
  }
  const descent = standard.stated ? undefined : findLongDescent(scrutiny, y, weighed.axes(), hessian, loose().span);
  if (descent) return { ...measurements, ...REFUSED, ...descent, reason: descent.reason + advice };

  const openMultipliers = !licq && !written.y;
  const strictComplementarity = measurements.degenerate.length === 0 || (openMultipliers ? null : false);
  const warnings = set.borderline.length > 0 ? [borderlineWarning(set.borderline)] : [];
  if (licq === false)
    warnings.push('Without LICQ the multipliers may not be unique, and a local minimum need not pass these tests.');
  if (licq === null)
    warnings.push('LICQ is undecided: the active gradients are too near dependence for products to tell.');
  const firstOrder = { ...measurements, strictComplementarity, warnings };
  settled(firstOrder);
  const curvature: Findings = smooth
    ? judgeCurvature({ problem, local, standard, y, set, hessian, stiffness, tight, loose, openMultipliers })
    : { reason: 'Curvature is undecided: a function has no finite Hessian here.' };
  return { ...firstOrder, ...curvature, warnings: warnings.concat(curvature.warnings ?? []) };
}
