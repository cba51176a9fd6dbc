// Whether the KKT residual is within the tolerance, once rounding has excused what it can of each part.
import {
  addScaled,
  dot,
  mapVector,
  maxAbs,
  norm,
  scale,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Truth } from '../measure/estimate.ts';
import type { Form } from '../measure/form.ts';
import { MARGIN } from '../measure/tolerance.ts';
import type { Axes } from '../products/axes.ts';
import type { Span } from '../products/span.ts';
import { exactly, marginOf, slopeOf, type Standard } from './first-order.ts';
import type { GradientNoise } from './noise.ts';

/** What the size of a part may truly be. `most` leaves out noise that is harmless. */
export interface Range {
  readonly least: number;
  readonly most: number;
}

function rangeOf(value: number, noise: number, printing: number, harmless: number): Range {
  const least = Math.max(0, value - printing - noise);
  return { least, most: Math.max(least, value - printing + noise - harmless) };
}

export const joined = (parts: readonly Range[]): Range => ({
  least: norm(parts.map(({ least }) => least)),
  most: norm(parts.map(({ most }) => most)),
});

export const isWithin = ({ least, most }: Range, tolerance: number): Truth =>
  least <= tolerance ? most <= tolerance || undefined : false;

/** Each constraint's violation, y·g, and negative multiplier. `printedY` is how far each y may have been rounded. */
export function constraintRanges(local: LocalProblem, standard: Standard, y: Numbers, printedY: Vector): Range[] {
  return local.g.flatMap((g, i) => {
    const [noise, harmless, weight] = [standard.noise.g[i], standard.harmless * slopeOf(g), Math.abs(y[i])];
    const margin = marginOf(local, i);
    const printing = !standard.stated && (weight > 0 || margin < 0) ? standard.rowChanges()[i] : 0;
    const violation = rangeOf(-margin, noise, printing, harmless);
    if (local.isEquality(i)) return [violation];
    const gap = Math.abs(g.value);
    return [
      violation,
      rangeOf(weight * gap, weight * noise, weight * printing + printedY[i] * gap, weight * harmless),
      rangeOf(-y[i], 0, 0, 0),
    ];
  });
}

/** The tangent space, split by the constraints with positive multipliers. */
export interface Split {
  /** Hess L, or zero if that is not finite. */
  readonly hessian: Form;
  /** Of their gradients. */
  readonly held: Span;
  /** Axes that carry the rest of a vector. */
  axesOf(v: Vector): Axes;
}

/** An excuse is a move of the point that takes a slope away. Along axes that are not exact, it leaves another. */
function leftByExcuses({ curvatures, leak }: Axes, slopes: Vector, unexcused: Numbers): number {
  const moves = mapVector(slopes, (slope, k) => {
    const excused = Math.max(0, Math.abs(slope) - unexcused[k]);
    return excused && (Math.sign(slope) * excused) / curvatures[k];
  });
  return leak?.(moves) ?? 0;
}

/** Axes from products follow the gradient as it was computed, and so miss a slope that rounding has erased. */
function unseenNoise(noise: GradientNoise, { held, axesOf }: Split, { harmless, tolerance }: Standard): number {
  if (!(MARGIN * noise.size > tolerance)) return noise.size;
  const error = noise.worst(held.without);
  const axes = axesOf(error);
  const parts = axes.weigh(error);
  const harmful = mapVector(parts, (part, k) => Math.max(0, Math.abs(part) - harmless * Math.abs(axes.curvatures[k])));
  return Math.hypot(norm(harmful), leftByExcuses(axes, parts, harmful));
}

/** grad L, axis by axis: a rounded point has a large gradient only where the Hessian is large. */
export function gradientRanges(
  local: LocalProblem,
  standard: Standard,
  y: Numbers,
  printedY: Vector,
  split: Split,
): Range[] {
  const { hessian, held } = split;
  const gradient = local.lagrangianGradient(exactly(y)).value;
  const [noise, free] = [standard.noise.ofGradient(y), split.axesOf(gradient)];
  function along(unit: Vector, harmless: number): Range {
    const ofY = maxAbs(printedY) > 0 ? dot(printedY, mapVector(local.slopesAlong(unit), Math.abs)) : 0;
    const printing = standard.shift > 0 ? standard.printing(hessian.apply(unit)) : 0;
    return rangeOf(Math.abs(dot(gradient, unit)), noise.along(unit), printing + ofY, harmless);
  }
  // Where there is no basis, the one axis that matters is that of the gradient's own part.
  const across = held.basis ? zeros(0) : addScaled(local.frame.project(gradient), -1, held.without(gradient));
  const units = held.basis ?? (norm(across) > 0 ? [scale(1 / norm(across), across)] : []);
  const { curvatures } = free;
  const ranges = Array.from(curvatures, (curvature, k) =>
    along(free.expand(unitVector(curvatures.length, k)), standard.harmless * Math.abs(curvature)),
  );
  const left = leftByExcuses(
    free,
    free.weigh(gradient),
    ranges.map(({ most }) => most),
  );
  const unseen = hessian.matrix ? 0 : unseenNoise(noise, split, standard);
  // Noise across a held constraint only changes its multiplier.
  return [...units.map((unit) => along(unit, Infinity)), ...ranges, { least: 0, most: Math.hypot(left, unseen) }];
}
