// ml-matrix can only factorise afresh, which would cost an active-set method n³ steps at each change instead of n².
import { accumulate, dot, mix, norm, scale, toVector, type Vector } from './vector.ts';

/** A = Q·R, for a matrix whose columns come and go. */
export class UpdatedQr {
  /** The index under which each column was added. */
  readonly members: number[] = [];
  private readonly q: Vector[] = [];
  /** Column by column. */
  private readonly r: number[][] = [];

  /** v = Q·coefficients + remainder, with the remainder orthogonal to Q. */
  project(v: Vector): { coefficients: number[]; remainder: Vector } {
    const remainder = toVector(v);
    const coefficients = this.q.map(() => 0);
    // A second pass restores the orthogonality that cancellation lost in the first.
    for (let pass = 0; pass < 2; pass++) {
      this.q.forEach((unit, k) => {
        const along = dot(unit, remainder);
        coefficients[k] += along;
        accumulate(remainder, -along, unit);
      });
      if (norm(remainder) > norm(v) / 2) break;
    }
    return { coefficients, remainder };
  }

  /** False, and nothing is added, if no more than the share `negligible` of the column lies outside the span of the others. */
  add(index: number, column: Vector, negligible = 0): boolean {
    const { coefficients, remainder } = this.project(column);
    const length = norm(remainder);
    if (!(length > negligible * norm(column))) return false;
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
        const [upper, lower] = [column[k], column[k + 1]];
        [column[k], column[k + 1]] = [cosine * upper + sine * lower, cosine * lower - sine * upper];
      }
      r[k].pop();
      const turned = accumulate(scale(cosine, q[k]), sine, q[k + 1]);
      [q[k], q[k + 1]] = [turned, mix(cosine, q[k + 1], -sine, q[k])];
    }
    q.pop();
  }

  /** The least-squares fit: target = A·weights + remainder. */
  fit(target: Vector): { weights: number[]; remainder: Vector } {
    const { coefficients: weights, remainder } = this.project(target);
    for (let k = weights.length - 1; k >= 0; k--) {
      weights[k] /= this.r[k][k];
      for (let i = 0; i < k; i++) weights[i] -= this.r[k][i] * weights[k];
    }
    return { weights, remainder };
  }
}
