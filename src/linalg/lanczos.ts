// The least eigenvalue of a self-adjoint operator A, from its products alone, by Lanczos's three-term recurrence.
//
// The least eigenvalue of the tridiagonal matrix T that it builds is an upper bound. The lower bound is that of van
// Dorsselaer, Hochstenbach and van der Vorst (2000): the latest Lanczos vector is p(A)·start for a known polynomial p
// and has length 1, so wherever |p(λ)| > 1/γ, an eigenvector of λ makes up less than γ of the start. A random start
// is rarely so poor in one. Neither bound needs the vectors to stay orthogonal, so only two of them are kept.
import { arbitraryVector } from './arbitrary.ts';
import { accumulate, copyInto, dot, EPSILON, mix, norm, scale, unitVector, zeros, type Vector } from './vector.ts';

export interface SymmetricOperator {
  /** The length of a vector. */
  readonly size: number;
  /** A·v, which is only read, and only until the next call. `lowered` is lower(v). */
  apply(v: Vector, lowered: Vector): Vector;
  /** The inner product in which A is self-adjoint, as a map: ⟨u,v⟩ = lower(u)·v. Default: the dot product. */
  lower?(v: Vector): Vector;
  /**
   * The orthogonal projection onto the subspace on which A acts, if that is not the whole space. It is applied to
   * each product, so `apply` need not. It may write its result to `into`, which may be v.
   */
  project?(v: Vector, into: Vector): Vector;
}

export interface LanczosOptions {
  /**
   * The chance, over the start, that an eigenvalue lies below a level that `compare` clears. Default 1e-6. For an inner product
   * other than the dot product, the chance is at most this times the root of its condition number.
   */
  readonly risk?: number;
  /** Two vectors of zeros to work in, such as those of `withWorkVectors`. */
  readonly room?: readonly Vector[];
}

/** The start is kept apart from the other uses of `arbitraryVector`, which may have made the point itself. */
const SEED = 7919;
/** A remainder this much shorter than ‖A‖ has lost four digits to rounding, which need not lie in the subspace. */
const CANCELLED = 1e-4;

interface Measured {
  readonly v: Vector;
  readonly lowered: Vector;
  readonly length: number;
}

function normalise({ v, lowered, length }: Measured): Measured {
  const factor = 1 / length;
  mix(factor, v, 0, v);
  return { v, lowered: lowered === v ? v : scale(factor, lowered), length: 1 };
}

const noPivots = (level: number) => ({ level, count: 0, last: Infinity, growth: 1, excluded: false });

/** Each `advance` costs one product, so the caller decides when to stop. Values hold to the products' rounding. */
export class Lanczos {
  /** The largest ‖A·v‖ so far, for a unit v: at most ‖A‖, and soon near it. NaN once a product is not finite. */
  norm = 0;
  private readonly operator: SymmetricOperator;
  private readonly options: LanczosOptions;
  private readonly diagonal: number[] = [];
  /** The last entry couples T to the next vector. */
  private readonly offDiagonal: number[] = [];
  private readonly leastShare: number;
  private pivots = noPivots(NaN);
  private previous: Vector;
  private current: Measured | undefined;

  constructor(operator: SymmetricOperator, options: LanczosOptions = {}) {
    const { risk = 1e-6, room = [zeros(operator.size), zeros(operator.size)] } = options;
    [this.operator, this.options] = [operator, options];
    const start = this.inSubspace(copyInto(room[0], arbitraryVector(operator.size, SEED)), Infinity);
    // A point drawn from the cube [−1, 1]ⁿ lies within t of a hyperplane with a chance of at most √2·t (Ball, 1986).
    this.leastShare = risk / (Math.SQRT2 * norm(start.v));
    this.previous = room[1];
    this.current = start.length > 0 ? normalise(start) : undefined;
  }

  get products(): number {
    return this.diagonal.length;
  }

  /** Whether further products can show nothing: the start's invariant subspace is used up, or `norm` is NaN. */
  get exhausted(): boolean {
    return this.current === undefined;
  }

  advance(): void {
    const { current, previous } = this;
    if (!current) return;
    const coupling = this.offDiagonal.at(-1) ?? 0;
    const image = this.operator.apply(current.v, current.lowered);
    // The next vector takes the place of the last but one.
    const along = dot(current.lowered, mix(-coupling, previous, 1, image));
    const next = this.inSubspace(accumulate(previous, -along, current.v), Math.hypot(coupling, along));
    this.diagonal.push(along);
    this.offDiagonal.push(next.length);
    const size = Math.hypot(coupling, along, next.length);
    this.norm = size < Infinity ? Math.max(this.norm, size) : NaN;
    this.previous = current.v;
    this.current = next.length > 0 && size < Infinity ? normalise(next) : undefined;
  }

  /** Whether an eigenvalue is known to lie below the level, or known, but for `risk`, not to. It takes no product. */
  compare(level: number): 'below' | 'above' | undefined {
    const { diagonal, offDiagonal } = this;
    if (Number.isNaN(this.norm)) return undefined;
    // The pivots of T − level·I are positive if no eigenvalue of T is below, and their product gives |p(level)|.
    // A search asks about one level after each product, so it goes on from where it had got to.
    const pivots = level === this.pivots.level ? this.pivots : (this.pivots = noPivots(level));
    for (let k = pivots.count; k < diagonal.length && pivots.last > 0; pivots.count = ++k) {
      pivots.last = diagonal[k] - level - (k > 0 ? offDiagonal[k - 1] * (offDiagonal[k - 1] / pivots.last) : 0);
      pivots.growth *= pivots.last / offDiagonal[k];
      pivots.excluded ||= pivots.growth * this.leastShare >= 1;
    }
    if (!(pivots.last > 0)) return 'below';
    return pivots.excluded || this.exhausted ? 'above' : undefined;
  }

  /** The least eigenvalue is at most this. Infinite before the first product, and on a space of dimension 0. */
  upperBound(): number {
    if (!(this.norm > 0)) return this.products === 0 ? Infinity : this.norm;
    // By bisection. No eigenvalue of T is further from 0 than twice the norm.
    let [low, high] = [-2 * this.norm, 2 * this.norm];
    while (high - low > EPSILON * Math.max(this.norm / 16, Math.abs(low), Math.abs(high))) {
      const middle = low / 2 + high / 2;
      if (this.compare(middle) === 'below') high = middle;
      else low = middle;
    }
    return low;
  }

  /** A unit vector whose Rayleigh quotient is `upperBound`. It makes every product again. */
  eigenvector(): Vector {
    const weights = this.ritzWeights();
    const again = new Lanczos(this.operator, { ...this.options, room: undefined });
    const total = zeros(this.operator.size);
    for (let k = 0; k < weights.length && again.current; k++) {
      accumulate(total, weights[k], again.current.v);
      if (k + 1 < weights.length) again.advance();
    }
    return normalise(this.inSubspace(total, Infinity)).v;
  }

  /**
   * T's least eigenvector, by inverse iteration from e₁. Rounding gives T several copies of an eigenvalue, and a shift
   * that stays clear of their differences takes the mixture of them that stands for the start.
   */
  private ritzWeights(): Vector {
    const unit = this.norm || 1;
    const shift = this.upperBound() - 64 * EPSILON * unit;
    const [pivots, factors] = [zeros(this.products), zeros(this.products)];
    for (let k = 0; k < pivots.length; k++) {
      pivots[k] = this.diagonal[k] - shift - (k > 0 ? this.offDiagonal[k - 1] * factors[k - 1] : 0);
      factors[k] = this.offDiagonal[k] / pivots[k];
    }
    let weights = unitVector(pivots.length, 0);
    for (let pass = 0; pass < 3; pass++) {
      for (let k = 1; k < weights.length; k++) weights[k] -= factors[k - 1] * weights[k - 1];
      for (let k = weights.length - 1; k >= 0; k--)
        weights[k] = weights[k] * (unit / pivots[k]) - factors[k] * (weights[k + 1] ?? 0);
      weights = scale(1 / norm(weights), weights);
    }
    return weights;
  }

  /** Of length 0 if the vector was only rounding off the subspace. `from` is the size of the terms that made it. */
  private inSubspace(a: Vector, from: number): Measured {
    const { project, lower } = this.operator;
    function projected(given: Vector): Measured {
      const v = project?.(given, given) ?? given;
      const lowered = lower?.(v) ?? v;
      return { v, lowered, length: Math.sqrt(Math.max(0, dot(lowered, v))) };
    }
    const first = projected(a);
    if (!project || !(first.length < CANCELLED * from)) return first;
    const second = projected(first.v);
    return second.length > first.length / 2 ? second : { ...second, length: 0 };
  }
}
