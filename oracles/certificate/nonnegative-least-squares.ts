// min ‖b − Σ y_j a_j‖ over y ≥ 0, by the active-set method of Lawson and Hanson (1974), with an updated QR factorisation.
import {
  accumulate,
  combine,
  dot,
  EPSILON,
  norm,
  scale,
  subtract,
  toVector,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { REDUNDANT } from './thresholds.ts';

/** The columns in use, as Q·R. */
class Factorisation {
  readonly members: number[] = [];
  private readonly q: Vector[] = [];
  /** Column by column. */
  private readonly r: number[][] = [];

  /** False if the column lies in the span of the others. */
  add(index: number, column: Vector): boolean {
    const remainder = toVector(column);
    const coefficients = this.q.map(() => 0);
    // A second pass restores the orthogonality that cancellation lost in the first.
    for (let pass = 0; pass < 2; pass++) {
      this.q.forEach((unit, k) => {
        const along = dot(unit, remainder);
        coefficients[k] += along;
        accumulate(remainder, -along, unit);
      });
      if (norm(remainder) > norm(column) / 2) break;
    }
    const length = norm(remainder);
    if (!(length > REDUNDANT * norm(column))) return false;
    this.members.push(index);
    this.q.push(scale(1 / length, remainder));
    this.r.push([...coefficients, length]);
    return true;
  }

  /** Givens rotations make R triangular again. */
  remove(position: number): void {
    const { q, r } = this;
    this.members.splice(position, 1);
    r.splice(position, 1);
    for (let k = position; k < r.length; k++) {
      const length = Math.hypot(r[k][k], r[k][k + 1]);
      const [cosine, sine] = [r[k][k] / length, r[k][k + 1] / length];
      for (const column of r.slice(k)) {
        [column[k], column[k + 1]] = [
          cosine * column[k] + sine * column[k + 1],
          cosine * column[k + 1] - sine * column[k],
        ];
      }
      r[k].pop();
      [q[k], q[k + 1]] = [
        accumulate(scale(cosine, q[k]), sine, q[k + 1]),
        accumulate(scale(cosine, q[k + 1]), -sine, q[k]),
      ];
    }
    q.pop();
  }

  /** The least-squares weights of the members. */
  fit(target: Vector): number[] {
    const weights = this.q.map((unit) => dot(unit, target));
    for (let k = weights.length - 1; k >= 0; k--) {
      weights[k] /= this.r[k][k];
      for (let i = 0; i < k; i++) weights[i] -= this.r[k][i] * weights[k];
    }
    return weights;
  }
}

/** Moves y to the members' best non-negative fit, and drops each member whose weight reaches zero on the way. */
function settle(used: Factorisation, y: Vector, target: Vector): void {
  for (;;) {
    const fit = used.fit(target);
    const shares = used.members.map((j, k) => (fit[k] > 0 ? Infinity : y[j] / (y[j] - fit[k]) || 0));
    const share = shares.reduce((least, value) => Math.min(least, value), Infinity);
    used.members.forEach((j, k) => (y[j] = share > 1 ? fit[k] : y[j] + share * (fit[k] - y[j])));
    if (share > 1) return;
    const blocking = shares.indexOf(share);
    y[used.members[blocking]] = 0;
    used.remove(blocking);
  }
}

export function nonnegativeLeastSquares(columns: readonly Vector[], target: Vector): Vector {
  const y = zeros(columns.length);
  const used = new Factorisation();
  const lengths = columns.map(norm);
  const noise = EPSILON * norm(target);
  let residual = target;
  for (;;) {
    const gains = columns.map((column, j) => (y[j] > 0 ? 0 : dot(column, residual) / lengths[j] || 0));
    const promising = [...gains.keys()].filter((j) => gains[j] > noise).sort((i, j) => gains[j] - gains[i]);
    // Several columns enter at once, which saves most passes over the matrix. At least one of them stays.
    let room = 1 + Math.floor(used.members.length / 4);
    for (const j of promising) if (room > 0 && used.add(j, columns[j])) room--;
    settle(used, y, target);
    const next = subtract(target, combine(target.length, columns, y));
    if (!(norm(next) < norm(residual))) return y;
    residual = next;
  }
}
