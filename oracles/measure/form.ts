// A symmetric operator with a bound on its error: a matrix where that is small, and otherwise known by its products.
import { multiply, symmetricPart } from '../../src/linalg/matrix.ts';
import { concatenate, norm, scale, unitVector, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { seededRandom } from '../../src/functions/shake.ts';
import { magnitude, times, type VectorEstimate } from './estimate.ts';
import { PROBING } from './tolerance.ts';

export type LinearMap = (v: Vector) => Vector;

const POWER_STEPS = 20;

/** The operator norm of a symmetric map, roughly, by the power method. */
export function operatorNorm(apply: LinearMap, size: number): number {
  let v = arbitraryVector(size, 0);
  for (let k = 0; k < POWER_STEPS && norm(v) > 0; k++) v = apply(scale(1 / norm(v), v));
  return norm(v);
}

/**
 * The length of each row of a linear map, as the root mean square of its products with random signs (Hutchinson, 1989).
 * That is exact for a row with one entry. Otherwise its relative error is about 1/√(2·probes) or less.
 */
export function probedRowLengths(apply: LinearMap, size: number, probes = PROBING.rows): Vector {
  const [random, signs] = [seededRandom(2), zeros(size)];
  let squares: Vector | undefined;
  for (let probe = 0; probe < probes; probe++) {
    for (let k = 0; k < size; k++) signs[k] = random() < 0 ? -1 : 1;
    const image = apply(signs);
    squares ??= zeros(image.length);
    for (let i = 0; i < image.length; i++) squares[i] += (image[i] * image[i]) / probes;
  }
  return (squares ?? zeros(0)).map(Math.sqrt);
}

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

  private readonly written = once(() => {
    const columns = Array.from({ length: this.order }, (_, k) => this.apply(unitVector(this.order, k)));
    return symmetricPart(concatenate(columns), this.order);
  });

  private readonly frobenius = once(() => norm(this.matrix ?? probedRowLengths(this.apply, this.order, PROBING.form)));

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
