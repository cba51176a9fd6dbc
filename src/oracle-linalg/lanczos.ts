// Bounds on the least eigenvalue of a self-adjoint operator A, from its products. It shares no code with the solver's.
//
// No eigenvalue of T is below all of A's, which gives the upper bound. For the lower one, q_k = ±p_k(A)·q_0 has length
// 1, and |p_k| only grows below T's eigenvalues. So an eigenvector below a level makes up at most 1/|p_k(level)| of
// q_0, and a random q_0 is seldom that poor in it (van Dorsselaer, Hochstenbach and van der Vorst, 2000).
import { accumulate, copyInto, dot, EPSILON, mix, norm, scale, zeros, type Vector } from '../linalg/vector.ts';
import { arbitraryVector } from './arbitrary.ts';
import { sturmSequenceAt, Tridiagonal, type SturmSequence } from './tridiagonal.ts';

export interface SymmetricOperator {
  readonly size: number;
  /** A·v, given also lower(v). The result need last only until the next call. */
  apply(v: Vector, lowered: Vector): Vector;
  /** ⟨u,v⟩ = lower(u)·v is the inner product in which A is self-adjoint. Default: the dot product. */
  lower?(v: Vector): Vector;
  /** Restricts A to a subspace: the orthogonal projection onto it, which may overwrite `into`. */
  project?(v: Vector, into: Vector): Vector;
}

export interface LanczosOptions {
  /** The chance that the lower bound is wrong, times at most the root of `lower`'s condition number. Default 1e-6. */
  readonly risk?: number;
  readonly seed?: number;
}

/** A point or a probe may have been made from a small seed, and the start must be independent of it. */
const START_SEED = 1 << 20;
/** A remainder below this share of its terms is projected again, since its rounding need not lie in the subspace. */
const CANCELLATION = 1e-4;

export class Lanczos {
  /** The largest ‖A·q_k‖: at most ‖A‖, and soon near it. NaN after a product that is not finite. */
  norm = 0;
  /** Whether further products can show nothing. */
  exhausted: boolean;
  private readonly operator: SymmetricOperator;
  private readonly options: LanczosOptions;
  private readonly T = new Tridiagonal();
  /** The |p_k(level)| that rules out an eigenvalue below the level. */
  private readonly conclusive: number;
  private asked = sturmSequenceAt(NaN);
  private q: Vector;
  private lowered: Vector;
  private before: Vector;

  constructor(operator: SymmetricOperator, options: LanczosOptions = {}) {
    this.operator = operator;
    this.options = options;
    this.before = zeros(operator.size);
    this.q = this.lowered = arbitraryVector(operator.size, START_SEED + (options.seed ?? 0));
    const length = this.makeUnit(Infinity);
    // Along any unit vector, a uniform point of [−1, 1]ⁿ has a part below t with a chance of at most √2·t (Ball, 1986).
    this.conclusive = (Math.SQRT2 * length * norm(this.q)) / (options.risk ?? 1e-6);
    this.exhausted = !(length > 0);
  }

  get products(): number {
    return this.T.alphas.length;
  }

  /** One product. */
  advance(): void {
    if (this.exhausted) return;
    const { q, lowered, T } = this;
    const behind = T.betas[this.products - 1] ?? 0;
    const remainder = mix(-behind, this.before, 1, this.operator.apply(q, lowered));
    const alpha = dot(remainder, lowered);
    [this.before, this.q] = [q, accumulate(remainder, -alpha, q)];
    const beta = this.makeUnit(Math.hypot(behind, alpha));
    T.alphas.push(alpha);
    T.betas.push(beta);
    this.norm = Math.max(this.norm, Math.hypot(behind, alpha, beta));
    if (this.norm === Infinity) this.norm = NaN;
    this.exhausted = !(beta > 0 && this.norm > 0);
  }

  /** 'below' if an eigenvalue is at or below the level, and 'above' if, but for `risk`, none is. It takes no product. */
  compare(level: number): 'below' | 'above' | undefined {
    if (Number.isNaN(this.norm)) return undefined;
    if (level !== this.asked.level) this.asked = sturmSequenceAt(level);
    if (this.clears(this.T.follow(this.asked))) return 'above';
    return this.asked.ratio > 0 ? undefined : 'below';
  }

  /** The least eigenvalue is at most this. Infinite before the first product, and on a space of dimension 0. */
  upperBound(): number {
    if (this.products === 0) return Infinity;
    return this.norm > 0 ? this.T.lastLevel(({ ratio }) => ratio > 0, this.norm) : this.norm;
  }

  /** The least eigenvalue is at least this, but for `risk`. */
  lowerBound(): number {
    if (this.products === 0) return this.exhausted ? Infinity : -Infinity;
    return this.norm > 0 ? this.T.lastLevel((sequence) => this.clears(sequence), this.norm) : this.norm;
  }

  /** A unit vector whose Rayleigh quotient is `upperBound`. No q_k was kept, so it makes the products again. */
  eigenvector(): Vector {
    const weights = this.T.resolvent(this.upperBound() - 64 * EPSILON * this.norm);
    const [rerun, total] = [new Lanczos(this.operator, this.options), zeros(this.operator.size)];
    scale(1 / norm(weights), weights).forEach((weight, k) => {
      if (k > 0) rerun.advance();
      accumulate(total, weight, rerun.q);
    });
    rerun.q = total;
    rerun.makeUnit(Infinity);
    return total;
  }

  private clears({ ratio, peak }: SturmSequence): boolean {
    return ratio > 0 && (this.exhausted || peak >= this.conclusive);
  }

  /** Projects and normalises q, in place. Returns the length that it had: 0 if it was only rounding of `terms`. */
  private makeUnit(terms: number): number {
    const { q, operator } = this;
    const measure = (): number => {
      if (operator.project) copyInto(q, operator.project(q, q));
      this.lowered = operator.lower?.(q) ?? q;
      return Math.sqrt(Math.max(dot(q, this.lowered), 0));
    };
    const rough = measure();
    const length = operator.project && rough < CANCELLATION * terms ? measure() : rough;
    if (length <= rough / 2 && length < Infinity) return 0;
    if (this.lowered !== q) this.lowered = scale(1 / length, this.lowered);
    mix(1 / length, q, 0, q);
    return length;
  }
}
