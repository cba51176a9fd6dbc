import { UpdatedQr } from '../../linalg/updated-qr.ts';
import { accumulate, dot, EPSILON, norm, scale, zeros, type Vector } from '../../linalg/vector.ts';

/** A normal whose remainder is this small a share of it, with four digits left, lies in the span of the active ones. */
const DEPENDENT = 1e-12;

/**
 * Minimises ½‖u‖² + q·u subject to normals[i]·u + offsets[i] ≥ 0, by Goldfarb and Idnani's dual method: from the
 * free minimum, take in the most violated constraint, and let go of any whose multiplier reaches zero on the way.
 * Undefined if the constraints cannot all hold.
 */
export function solveQuadraticProgram(
  q: Vector,
  normals: readonly Vector[],
  offsets: Vector,
): { u: Vector; multipliers: Vector } | undefined {
  const u = scale(-1, q);
  const multipliers = zeros(normals.length);
  const lengths = normals.map(norm);
  const slack = (i: number): number => dot(normals[i], u) + offsets[i];
  /** Constraints that follow from the active ones, and seem violated only by their rounding. */
  const implied = new Set<number>();
  const factors = new UpdatedQr();
  const active = factors.members;

  // In exact arithmetic no active set comes twice. The limit only guards against rounding.
  for (let additions = 0; additions <= 20 * normals.length; additions++) {
    const rounding = 4 * EPSILON * (norm(u) + norm(q));
    let [worst, depth] = [-1, rounding];
    normals.forEach((_, i) => {
      const violation = -slack(i) / lengths[i];
      if (violation > depth && !active.includes(i) && !implied.has(i)) [worst, depth] = [i, violation];
    });
    if (worst < 0) return { u, multipliers };

    for (;;) {
      const { weights, remainder } = factors.fit(normals[worst]);
      const independent = norm(remainder) > DEPENDENT * lengths[worst];
      let [step, leaving] = [independent ? -slack(worst) / dot(remainder, remainder) : Infinity, -1];
      weights.forEach((weight, k) => {
        if (weight > 0 && multipliers[active[k]] / weight < step)
          [step, leaving] = [multipliers[active[k]] / weight, k];
      });
      if (!Number.isFinite(step)) {
        const inherited = weights.reduce(
          (total, weight, k) => total + Math.abs(weight) * lengths[active[k]],
          lengths[worst],
        );
        if (!(-slack(worst) <= rounding * inherited)) return undefined;
        implied.add(worst);
        break;
      }
      if (independent) accumulate(u, step, remainder);
      multipliers[worst] += step;
      active.forEach((i, k) => (multipliers[i] = k === leaving ? 0 : Math.max(0, multipliers[i] - step * weights[k])));
      if (leaving < 0) {
        factors.add(worst, normals[worst]);
        break;
      }
      implied.clear();
      factors.remove(leaving);
    }
  }
  return undefined;
}
