import { accumulate, dot, EPSILON, norm, scale, toVector, zeros, type Vector } from '../linalg/vector.ts';

/** A normal whose remainder is this small a share of it lies in the span of the active ones. */
const DEPENDENT = 1e-12;

/** Gram-Schmidt on a growing list of vectors: A = QR, with each column of R kept as an array. */
class Factorisation {
  private readonly units: Vector[] = [];
  private readonly columns: number[][] = [];

  /** v = A·weights + remainder, with the remainder orthogonal to A. */
  split(v: Vector): { weights: number[]; remainder: Vector; column: number[] } {
    const remainder = toVector(v);
    const column = this.units.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      this.units.forEach((unit, k) => {
        const share = dot(unit, remainder);
        column[k] += share;
        accumulate(remainder, -share, unit);
      });
    }
    const weights = [...column];
    for (let k = weights.length - 1; k >= 0; k--) {
      weights[k] /= this.columns[k][k];
      for (let j = 0; j < k; j++) weights[j] -= this.columns[k][j] * weights[k];
    }
    return { weights, remainder, column };
  }

  append(v: Vector): void {
    const { remainder, column } = this.split(v);
    this.units.push(scale(1 / norm(remainder), remainder));
    this.columns.push([...column, norm(remainder)]);
  }

  truncate(count: number): void {
    this.units.length = this.columns.length = count;
  }
}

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
  const active: number[] = [];
  /** Constraints that follow from the active ones, and seem violated only by their rounding. */
  const implied = new Set<number>();
  const factors = new Factorisation();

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
      const { weights, remainder } = factors.split(normals[worst]);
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
        active.push(worst);
        factors.append(normals[worst]);
        break;
      }
      implied.clear();
      active.splice(leaving, 1);
      factors.truncate(leaving);
      for (const i of active.slice(leaving)) factors.append(normals[i]);
    }
  }
  return undefined;
}
