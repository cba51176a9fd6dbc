// Whether the KKT residual is within the tolerance, once rounding has excused what it can of each part.
import { multiply } from '../../src/linalg/matrix.ts';
import { dot, mapVector, norm, unitVector, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Truth } from '../measure/estimate.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { Axes } from './cone.ts';
import { exactly, slopeOf, type Standard } from './first-order.ts';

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
    const printing = weight > 0 || g.value < 0 ? standard.printing(g.gradient.value) : 0;
    const gap = Math.abs(g.value);
    return [
      rangeOf(-g.value, noise, printing, harmless),
      rangeOf(weight * gap, weight * noise, weight * printing + printedY[i] * gap, weight * harmless),
      rangeOf(-y[i], 0, 0, 0),
    ];
  });
}

/** The tangent space, split by the constraints with positive multipliers. */
export interface Split {
  /** Hess L, or zero if that is not finite. */
  readonly hessian: Vector;
  /** Orthonormal, and spanning their gradients. */
  readonly held: readonly Vector[];
  readonly free: Axes;
}

/** grad L, axis by axis: a rounded point has a large gradient only where the Hessian is large. */
export function gradientRanges(
  local: LocalProblem,
  standard: Standard,
  y: Numbers,
  printedY: Vector,
  split: Split,
): Range[] {
  const { hessian, held, free } = split;
  const gradient = local.lagrangianGradient(exactly(y)).value;
  const noise = standard.noise.ofGradient(y);
  function along(unit: Vector, harmless: number): Range {
    const ofY = dot(
      printedY,
      mapVector(printedY, (half, i) => half && Math.abs(dot(local.g[i].gradient.value, unit))),
    );
    const printing = standard.shift > 0 ? standard.printing(multiply(hessian, unit, unit.length)) : 0;
    return rangeOf(Math.abs(dot(gradient, unit)), noise.along(unit), printing + ofY, harmless);
  }
  return [
    // Noise across such a constraint only changes its multiplier.
    ...held.map((unit) => along(unit, Infinity)),
    ...Array.from(free.curvatures, (curvature, k) =>
      along(free.expand(unitVector(free.curvatures.length, k)), standard.harmless * Math.abs(curvature)),
    ),
  ];
}
