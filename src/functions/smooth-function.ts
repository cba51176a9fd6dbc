import { addScaled, EPSILON, mapVector, maxAbs, tabulate, toVector, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import { arbitraryVector } from '../oracle-linalg/arbitrary.ts';
import { derivativeOf } from './differences.ts';
import { shakeNumber, type Random } from './shake.ts';
import { stairHeight } from './stair-height.ts';

/** A function of the flat coordinates, with Euclidean derivatives. Finite differences stand in for any that are left out. */
export interface SmoothFunction {
  value(x: Vector): number;
  gradient?(x: Vector): ArrayLike<number>;
  /** ∇²f(x)·v */
  hessian?(x: Vector, v: Vector): ArrayLike<number>;
  /** Of a constraint: whether it must be zero. */
  readonly equality?: boolean;
}

/** The step that balances rounding against the error estimate of a difference, which is of fourth order. */
const STEP = EPSILON ** (1 / 5);
/**
 * The relative corrections that are good enough. The error that is left is about their power 3/2: 1e-12 in a gradient,
 * far below the usual tolerance, and 1e-7 in a Hessian, which is what Newton's steps need.
 */
const PRECISION = { gradient: 1e-8, hessian: 2e-5 };

export interface CompleteFunction {
  value(x: Vector): number;
  gradient(x: Vector): Vector;
  hessian(x: Vector, v: Vector): Vector;
  /** Draws copies of the function with other errors, of the size that it has around x. */
  shakenNear(x: Vector): (random: Random) => CompleteFunction;
}

/**
 * The function with both derivatives. It is given copies, so that it may change its arguments or reuse its result.
 * Finite differences take `stepShare` of their usual step.
 */
export function completed(f: SmoothFunction, name: string, stepShare = 1): CompleteFunction {
  function sized(result: ArrayLike<number> | undefined, { length }: Vector, what: string): Vector {
    if (result?.length === length) return new Float64Array(result);
    throw new RangeError(`the ${what} of ${name} must be a flat array of ${length} numbers`);
  }
  function value(x: Vector): number {
    const result = f.value(x.slice());
    if (typeof result !== 'number') throw new TypeError(`${name} must return a number`);
    return result;
  }
  const stepFor = (size: number): number => stepShare * STEP * Math.max(1, size);
  const slope = (x: Vector, k: number): number =>
    derivativeOf((t) => [value(x.with(k, x[k] + t))], stepFor(Math.abs(x[k])), PRECISION.gradient)[0];
  const gradient = (x: Vector): Vector =>
    f.gradient ? sized(f.gradient(x.slice()), x, 'gradient') : tabulate(x.length, (k) => slope(x, k));
  const hessian = (x: Vector, v: Vector): Vector =>
    f.hessian
      ? sized(f.hessian(x.slice(), v.slice()), x, 'Hessian product')
      : derivativeOf((t) => gradient(addScaled(x, t, v)), stepFor(maxAbs(x)) / (maxAbs(v) || 1), PRECISION.hessian);
  function shakenNear(x: Vector): (random: Random) => CompleteFunction {
    const v = arbitraryVector(x.length, 0);
    const parts = [(z: Vector) => toVector([value(z)]), gradient, (z: Vector) => hessian(z, v)];
    const [ofValue, ofGradient, ofHessian] = parts.map((part) => once(() => stairHeight(part, x)));
    return (random) => {
      const blur = (entry: number, stair: number): number => shakeNumber(entry, random) + stair * random();
      const copy: SmoothFunction = {
        value: (z) => blur(value(z), ofValue()),
        gradient: f.gradient && ((z) => mapVector(gradient(z), (entry) => blur(entry, ofGradient()))),
        hessian: f.hessian && ((z, v) => mapVector(hessian(z, v), (entry) => blur(entry, ofHessian() * maxAbs(v)))),
      };
      // Another step shows the error of the differences themselves.
      return completed(copy, name, 0.7 + 0.2 * random());
    };
  }
  return { value, gradient, hessian, shakenNear };
}
