// What the coefficients of a Lanczos recurrence, β_k·q_{k+1} = (A − α_k)·q_k − β_{k−1}·q_{k−1}, say about A.
import { EPSILON, zeros, type Vector } from '../linalg/vector.ts';

/** The polynomials with q_k = ±p_k(A)·q_0, followed at one level. */
export interface SturmSequence {
  readonly level: number;
  degree: number;
  /** β·p_k/p_{k−1}. The first that is not positive shows an eigenvalue at or below the level, and ends the sequence. */
  ratio: number;
  /** p_k(level), and the largest so far. */
  value: number;
  peak: number;
}

export const sturmSequenceAt = (level: number): SturmSequence => ({ level, degree: 0, ratio: 1, value: 1, peak: 1 });

/** The symmetric matrix T with α on its diagonal and β beside it. The last β leads out of it. */
export class Tridiagonal {
  readonly alphas: number[] = [];
  readonly betas: number[] = [];

  /** Brings a sequence up to date with the rows that were added since. */
  follow(sequence: SturmSequence): SturmSequence {
    const { alphas, betas } = this;
    let { degree, ratio, value, peak } = sequence;
    for (; degree < alphas.length && ratio > 0; degree++) {
      const behind = degree === 0 ? 0 : betas[degree - 1];
      ratio = alphas[degree] - sequence.level - (behind / ratio) * behind;
      value *= ratio / betas[degree];
      if (value > peak) peak = value;
    }
    return Object.assign(sequence, { degree, ratio, value, peak });
  }

  /** The highest level whose sequence passes a test that is passed at all lower ones. `size` is about ‖T‖. */
  lastLevel(passes: (sequence: SturmSequence) => boolean, size: number): number {
    const passesAt = (level: number): boolean => passes(this.follow(sturmSequenceAt(level)));
    let level = -2 * size;
    while (!passesAt(level)) if ((level *= 2) === -Infinity) return level;
    for (let stride = 2 * size - level / 2; stride > (EPSILON / 4) * (size / 8 + Math.abs(level)); stride /= 2)
      if (passesAt(level + stride)) level += stride;
    return level;
  }

  /**
   * A multiple of (T − shift)⁻¹e₁, by a continued fraction from the last row up. For a shift just below the least
   * eigenvalue that is its eigenvector, or where rounding has made copies of it, the mixture that stands for the start.
   */
  resolvent(shift: number): Vector {
    const { alphas, betas } = this;
    const column = zeros(alphas.length);
    for (let k = alphas.length - 1, below = 0; k > 0; k--) {
      column[k] = -betas[k - 1] / (alphas[k] - shift + below);
      below = betas[k - 1] * column[k];
    }
    for (let k = 0; k < column.length; k++) column[k] = k === 0 ? 1 : column[k] * column[k - 1];
    return column;
  }
}
