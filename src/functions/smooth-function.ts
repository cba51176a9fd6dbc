import {
  addScaled,
  EPSILON,
  maxAbs,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  type Vector,
} from '../linalg/vector.ts';

/** A function of the flat coordinates, with Euclidean derivatives. Finite differences stand in for any that are left out. */
export interface SmoothFunction {
  value(x: Vector): number;
  gradient?(x: Vector): ArrayLike<number>;
  /** ∇²f(x)·v */
  hessian?(x: Vector, v: Vector): ArrayLike<number>;
}

/** The step that balances rounding against the error of a fourth-order difference. */
const STEP = EPSILON ** (1 / 5);
/** How often the step may be cut to stay inside the function's domain. */
const MOST_CUTS = 8;

/** The derivative of `curve` at 0, with an error of order step⁴. */
export function difference(curve: (t: number) => Vector, step: number): Vector {
  const across = (t: number): Vector => subtract(curve(t), curve(-t));
  return scale(1 / (12 * step), addScaled(scale(8, across(step)), -1, across(2 * step)));
}

function derivativeAlong(f: (x: Vector) => Vector, x: Vector, v: Vector, size: number): Vector {
  let step = (STEP * Math.max(1, size)) / (maxAbs(v) || 1);
  for (let cuts = 0; ; cuts++, step /= 100) {
    const derivative = difference((t) => f(addScaled(x, t, v)), step);
    if (Number.isFinite(maxAbs(derivative)) || cuts === MOST_CUTS) return derivative;
  }
}

export interface CompleteFunction {
  value(x: Vector): number;
  gradient(x: Vector): Vector;
  hessian(x: Vector, v: Vector): Vector;
}

/** The function with both derivatives. It is given copies, so that it may change its arguments or reuse its result. */
export function completed(f: SmoothFunction, name: string): CompleteFunction {
  function sized(result: ArrayLike<number> | undefined, { length }: Vector, what: string): Vector {
    if (result?.length === length) return new Float64Array(result);
    throw new RangeError(`the ${what} of ${name} must be a flat array of ${length} numbers`);
  }
  function value(x: Vector): number {
    const result = f.value(x.slice());
    if (typeof result !== 'number') throw new TypeError(`${name} must return a number`);
    return result;
  }
  const slope = (x: Vector, k: number): number =>
    derivativeAlong((z) => toVector([value(z)]), x, unitVector(x.length, k), Math.abs(x[k]))[0];
  const gradient = (x: Vector): Vector =>
    f.gradient ? sized(f.gradient(x.slice()), x, 'gradient') : tabulate(x.length, (k) => slope(x, k));
  const hessian = (x: Vector, v: Vector): Vector =>
    f.hessian
      ? sized(f.hessian(x.slice(), v.slice()), x, 'Hessian product')
      : derivativeAlong(gradient, x, v, maxAbs(x));
  return { value, gradient, hessian };
}
