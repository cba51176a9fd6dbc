import { dot, EPSILON, mapVector, maxAbs, norm, type Vector } from '../../linalg/vector.ts';
import { eigenvalueNoise, type Step } from './model.ts';

/** Only a guard: the convergence is monotone and quadratic. */
const MAX_NEWTON_STEPS = 100;

/**
 * The global minimiser: (H + νI)d = −c with ν ≥ 0, H + νI ⪰ 0, ‖d‖ ≤ Δ and ν(Δ − ‖d‖) = 0 (Proposition B.5).
 * The paper finds it by a generalised eigenproblem, and this by Newton's method on ν (Moré and Sorensen, 1983).
 *
 * It works in H's eigenvectors, and its unknown is the shift ν + min(λ₁, 0). Unlike ν, the shift keeps its
 * relative accuracy as it nears zero, so a nearly hard case needs no threshold and no code of its own.
 */
export const exactStep: Step = (model, radius) => {
  const { values: computed, coordinates, expand } = model.spectrum();
  const values = withNoiseMadePositive(computed);
  const c = coordinates(model.c);
  const gaps = mapVector(values, (value) => value - Math.min(values[0], 0));
  const stepAt = (shift: number): Vector => mapVector(c, (ci, i) => (ci === 0 ? 0 : -ci / (gaps[i] + shift)));

  // No single coordinate may exceed the radius, so the shift is at least this.
  let shift = c.reduce((least, ci, i) => Math.max(least, Math.abs(ci) / radius - gaps[i]), 0);
  let d = stepAt(shift);
  if (shift === 0 && norm(d) <= radius) {
    const hardCase = values[0] < 0;
    if (hardCase) d[0] = Math.sqrt(Math.max(0, radius * radius - dot(d, d)));
    return expand(d);
  }

  // 1/‖d‖ is concave in the shift, so Newton's method rises to the root without overshooting.
  for (let k = 0; k < MAX_NEWTON_STEPS && norm(d) > radius * (1 + 4 * EPSILON); k++) {
    const slope = d.reduce((total, di, i) => (di === 0 ? total : total + (di * di) / (gaps[i] + shift)), 0);
    shift += (dot(d, d) / slope) * (norm(d) / radius - 1);
    d = stepAt(shift);
  }
  return expand(d);
};

/**
 * Eigenvalues that are zero to rounding, made positive. Where H is singular, trusting their signs would send every
 * step to the boundary along a flat direction, for a gain that is itself rounding, and the inner loop would not end.
 */
function withNoiseMadePositive(values: Vector): Vector {
  const noise = eigenvalueNoise(values);
  const least = EPSILON * maxAbs(values);
  return mapVector(values, (value) => (value < -noise ? value : Math.max(Math.abs(value), least)));
}
