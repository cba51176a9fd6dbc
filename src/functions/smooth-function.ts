import {
  addScaled,
  EPSILON,
  mapVector,
  maxAbs,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  type Vector,
} from '../linalg/vector.ts';
import { once } from '../once.ts';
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

/** The step that balances rounding against the error of a fourth-order difference. */
const STEP = EPSILON ** (1 / 5);
/** How often the step may be cut to stay inside the function's domain. */
const MOST_CUTS = 8;
/** How often it may then be halved, for a function that varies on a shorter scale. */
const MOST_HALVINGS = 20;
/** The relative error at which a difference is good enough. */
const PRECISION = { gradient: 1e-12, hessian: 1e-7 };

const fourthOrder = (across: Vector, twiceAsFar: Vector, step: number): Vector =>
  scale(1 / (12 * step), addScaled(scale(8, across), -1, twiceAsFar));

/** The derivative of `curve` at 0, with an error of order step⁴. */
export const difference = (curve: (t: number) => Vector, step: number): Vector =>
  fourthOrder(subtract(curve(step), curve(-step)), subtract(curve(2 * step), curve(-2 * step)), step);

/** The same, with the step halved for as long as that gains digits. */
function refinedDifference(curve: (t: number) => Vector, first: number, precision: number): Vector {
  const across = (t: number): Vector => subtract(curve(t), curve(-t));
  const far = curve(2 * first);
  let near = across(first);
  let current = fourthOrder(near, subtract(far, curve(-2 * first)), first);
  let [best, error] = [current, Infinity];
  for (let halvings = 0, step = first / 2; halvings < MOST_HALVINGS; halvings++, step /= 2) {
    const nearer = across(step);
    const finer = fourthOrder(nearer, near, step);
    const change = maxAbs(subtract(finer, current));
    if (!(change < error / 2)) break;
    [best, error, current, near] = [current, change, finer, nearer];
    if (error <= precision * maxAbs(best) + (4 * EPSILON * maxAbs(far)) / step) break;
  }
  return best;
}

function derivativeAlong(f: (x: Vector) => Vector, x: Vector, v: Vector, length: number, precision: number): Vector {
  let step = length / (maxAbs(v) || 1);
  for (let cuts = 0; ; cuts++, step /= 100) {
    const derivative = refinedDifference((t) => f(addScaled(x, t, v)), step, precision);
    if (Number.isFinite(maxAbs(derivative)) || cuts === MOST_CUTS) return derivative;
  }
}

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
    derivativeAlong(
      (z) => toVector([value(z)]),
      x,
      unitVector(x.length, k),
      stepFor(Math.abs(x[k])),
      PRECISION.gradient,
    )[0];
  const gradient = (x: Vector): Vector =>
    f.gradient ? sized(f.gradient(x.slice()), x, 'gradient') : tabulate(x.length, (k) => slope(x, k));
  const hessian = (x: Vector, v: Vector): Vector =>
    f.hessian
      ? sized(f.hessian(x.slice(), v.slice()), x, 'Hessian product')
      : derivativeAlong(gradient, x, v, stepFor(maxAbs(x)), PRECISION.hessian);
  function shakenNear(x: Vector): (random: Random) => CompleteFunction {
    const [ofValue, ofGradient, ofHessian] = [
      (z: Vector) => toVector([value(z)]),
      gradient,
      (z: Vector) =>
        hessian(
          z,
          mapVector(x, (_, k) => Math.cos(k)),
        ),
    ].map((part) => once(() => stairHeight(part, x)));
    return (random) => {
      const blur = (entry: number, stair: number): number => shakeNumber(entry, random) + stair * random();
      const copy: SmoothFunction = {
        value: (z) => blur(value(z), ofValue()),
        gradient: f.gradient && ((z) => mapVector(gradient(z), (entry) => blur(entry, ofGradient()))),
        hessian: f.hessian && ((z, v) => mapVector(hessian(z, v), (entry) => blur(entry, ofHessian() * maxAbs(v)))),
      };
      // Another step shows the error of the differences themselves.
      return completed(copy, name, 0.7 + (0.2 * random()) / (random.strength ?? 1));
    };
  }
  return { value, gradient, hessian, shakenNear };
}
