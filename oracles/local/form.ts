// A symmetric operator with a bound on its error: a matrix where that is small, and otherwise known by its products.
import { multiply } from '../../src/linalg/matrix.ts';
import { norm, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { matrixOf, nullSpace } from '../geometry/bases.ts';
import { magnitude, times, type VectorEstimate } from '../measure/estimate.ts';
import { probedRowLengths, SIZE_PROBES, type LinearMap } from './linear.ts';

export class Form implements VectorEstimate {
  /** The length of a vector that it applies to. */
  readonly order: number;
  readonly apply: LinearMap;
  /** The same, perhaps faster, for a tangent vector. The result has yet to be projected, and lasts until the next call. */
  readonly iterate: LinearMap;
  /** In the operator norm. */
  readonly error: number;
  /** Absent where only products are at hand. */
  readonly matrix: Vector | undefined;

  constructor(order: number, source: Vector | LinearMap, error: number, iterate?: LinearMap) {
    [this.order, this.error] = [order, error];
    this.matrix = typeof source === 'function' ? undefined : source;
    this.apply = typeof source === 'function' ? source : (v) => multiply(source, v, order);
    this.iterate = iterate ?? this.apply;
  }

  private readonly written = once(() => matrixOf(this.apply, nullSpace([], this.order)));
  private readonly frobenius = once(() => norm(this.matrix ?? probedRowLengths(this.apply, this.order, SIZE_PROBES)));

  /** The matrix, even if that takes a product for each column. */
  get value(): Vector {
    return this.matrix ?? this.written();
  }

  /** The Frobenius norm, or an estimate of it. It is finite only if the form is. */
  get size(): number {
    return this.frobenius();
  }

  times(v: VectorEstimate): VectorEstimate {
    return { value: this.apply(v.value), error: times({ value: this.size, error: this.error }, magnitude(v)).error };
  }
}
