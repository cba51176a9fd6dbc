// Bounds on the least eigenvalue of a symmetric operator A, from its products. It shares no code with the solver's.
//
// The recurrence β_k·q_{k+1} = (A − α_k)·q_k − β_{k−1}·q_{k−1} builds a tridiagonal matrix T.
// No eigenvalue of T is below all of A's, which gives the upper bound. For the lower one, the q_k = ±p_k(A)·q_0 are
// orthonormal, and |p_k| only grows below T's eigenvalues. So an eigenvector below a level makes up at most
// 1/√Σp_k(level)² of q_0, and a random q_0 is seldom that poor in it (van Dorsselaer, Hochstenbach and van der Vorst,
// 2000, argue so from the last p_k alone).
import { accumulate, copyInto, dot, EPSILON, mix, norm, toVector, zeros, type Vector } from '../linalg/vector.ts';
import { arbitraryVector } from './arbitrary.ts';
import { nonpositiveDirection } from './cholesky.ts';

export interface SymmetricOperator {
  readonly size: number;
  /** A·v. The result need last only until the next call. */
  apply(v: Vector): Vector;
  /** Restricts A to a subspace: the orthogonal projection onto it, which may overwrite `into`. */
  readonly project?: (v: Vector, into: Vector) => Vector;
}

/** The start must be independent of the solver's, and of a point or a probe that was made from a small seed. */
const START_SEED = 1 << 20;
/** A remainder that has lost four digits is projected again, since its rounding need not lie in the subspace. */
const CANCELLATION = 1e-4;
/** A level is lowered by this, so that an eigenvalue of exactly 0 is not below 0. */
const STRICTLY = 1e-300;

export class Lanczos {
  /** The largest ‖A·q_k‖: at most ‖A‖, and soon near it. NaN after a product that is not finite. */
  norm = 0;
  /** Whether further products can show nothing. */
  exhausted: boolean;
  private readonly operator: SymmetricOperator;
  private readonly alphas: number[] = [];
  private readonly betas: number[] = [];
  /** The √Σp_k(level)² that rules out an eigenvalue below the level. */
  private readonly conclusive: number;
  private q: Vector;
  private before: Vector;

  /** `risk` is the chance that the lower bound is wrong. */
  constructor(operator: SymmetricOperator, risk = 1e-6) {
    this.operator = operator;
    [this.before, this.q] = [zeros(operator.size), arbitraryVector(operator.size, START_SEED)];
    const length = this.makeUnit(Infinity);
    // Along any unit vector, a uniform point of [−1, 1]ⁿ has a part below t with a chance of at most √2·t (Ball, 1986).
    this.conclusive = (Math.SQRT2 * length) / risk;
    this.exhausted = !(length > 0);
  }

  get products(): number {
    return this.alphas.length;
  }

  advance(products = 1): void {
    for (let k = 0; k < products && !this.exhausted; k++) {
      const [{ q }, behind] = [this, this.betas.at(-1) ?? 0];
      const remainder = mix(-behind, this.before, 1, this.operator.apply(q));
      const alpha = dot(remainder, q);
      [this.before, this.q] = [q, accumulate(remainder, -alpha, q)];
      const beta = this.makeUnit(Math.hypot(behind, alpha));
      this.alphas.push(alpha);
      this.betas.push(beta);
      this.norm = Math.max(this.norm, Math.hypot(behind, alpha, beta));
      if (this.norm === Infinity) this.norm = NaN;
      this.exhausted = !(beta > 0 && this.norm > 0);
    }
  }

  /** 'below' if an eigenvalue is below the level, and 'above' if, but for `risk`, none is. It takes no product. */
  compare(level: number): 'below' | 'above' | undefined {
    if (Number.isNaN(this.norm)) return undefined;
    const { alphas, betas } = this;
    let [squares, value] = [1, 1];
    // Sturm's sequence: the ratio is β_k·p_{k+1}/p_k, and the first that is not positive shows an eigenvalue.
    for (let k = 0, ratio = 1; k < alphas.length; k++) {
      const behind = k === 0 ? 0 : betas[k - 1];
      ratio = alphas[k] - (level - STRICTLY) - (behind / ratio) * behind;
      if (!(ratio > 0)) return 'below';
      squares += (value *= ratio / betas[k]) ** 2;
    }
    return this.exhausted || squares >= this.conclusive ** 2 ? 'above' : undefined;
  }

  /** Advances until the level is settled or `limit` products are spent. Comparisons take time, so they grow rarer. */
  settle(level: number, limit: number): 'below' | 'above' | undefined {
    while (!this.compare(level) && this.products < limit && !this.exhausted) this.advance(1 + this.products / 64);
    return this.compare(level);
  }

  /** The least eigenvalue is at most this. Infinite before the first product, and on a space of dimension 0. */
  upperBound(): number {
    return this.products === 0 ? Infinity : this.lastLevel((level) => this.compare(level) !== 'below');
  }

  /** The least eigenvalue is at least this, but for `risk`. */
  lowerBound(): number {
    if (this.products === 0) return this.exhausted ? Infinity : -Infinity;
    return this.lastLevel((level) => this.compare(level) === 'above');
  }

  /** A unit vector whose Rayleigh quotient is `upperBound`. No q_k was kept, so it makes the products again. */
  eigenvector(): Vector {
    // The first leading part of T with so low an eigenvalue, before rounding has made copies of it.
    const level = this.upperBound() + 8 * EPSILON * this.norm;
    const rows = this.alphas.map((alpha, k) =>
      toVector(k === 0 ? [alpha - level] : [this.betas[k - 1], alpha - level]),
    );
    const weights = nonpositiveDirection(rows) ?? zeros(0);
    const [rerun, total] = [new Lanczos(this.operator), zeros(this.operator.size)];
    for (let k = 0, last = weights.findLastIndex(Boolean); k <= last; k++, rerun.advance())
      accumulate(total, weights[k], rerun.q);
    rerun.q = total;
    rerun.makeUnit(Infinity);
    return total;
  }

  /** The highest level that passes a test which all lower ones pass, by bisection. */
  private lastLevel(passes: (level: number) => boolean): number {
    const size = this.norm;
    if (!(size > 0)) return size;
    let level = -2 * size;
    while (!passes(level)) if ((level *= 2) === -Infinity) return level;
    for (let stride = 2 * size - level / 2; stride > (EPSILON / 4) * (size / 8 + Math.abs(level)); stride /= 2)
      if (passes(level + stride)) level += stride;
    return level;
  }

  /** Projects and normalises q, in place. Returns the length that it had: 0 if it was only rounding of `terms`. */
  private makeUnit(terms: number): number {
    const [{ q }, { project }] = [this, this.operator];
    const measure = (): number => norm(project ? copyInto(q, project(q, q)) : q);
    const rough = measure();
    const length = project && rough < CANCELLATION * terms ? measure() : rough;
    if (length <= rough / 2 && length < Infinity) return 0;
    mix(1 / length, q, 0, q);
    return length;
  }
}
