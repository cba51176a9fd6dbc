import { completed, difference, type SmoothFunction } from '../functions/smooth-function.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import {
  add,
  addScaled,
  dot,
  EPSILON,
  maxAbs,
  norm,
  scale,
  subtract,
  toVector,
  type Numbers,
  type Vector,
} from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';

export interface DerivativeCheck {
  readonly derivative: 'gradient' | 'hessian';
  /** `inconclusive`: the finite differences did not settle, as at a kink. */
  readonly outcome: 'pass' | 'fail' | 'inconclusive';
  /** The tangent vector along which they disagreed most. */
  readonly direction: readonly number[];
  /** By finite differences: the slope along `direction`, or the tangent part of the Hessian product. */
  readonly expected: readonly number[];
  readonly actual: readonly number[];
}

const DIRECTIONS = 3;
/** Relative to the point's largest coordinate, or to 1. */
const STEPS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/** A derivative may differ by this share, and by this many times the uncertainty of the finite difference. */
const AGREEMENT = 1e-7;
const MARGIN = 30;
/** A finite difference that is uncertain by more than this share confirms nothing. */
const VAGUE = 1e-3;

interface Difference {
  readonly expected: Vector;
  readonly allowed: number;
  /** Whether two step sizes agree on it. */
  readonly settled: boolean;
}

function differenceAt(curve: (t: number) => Vector, step: number): Difference {
  const expected = difference(curve, step);
  const rounding = (EPSILON * norm(curve(step))) / step;
  const uncertainty = norm(subtract(expected, difference(curve, step / 3))) + rounding;
  const settled = uncertainty <= VAGUE * norm(expected) + MARGIN * rounding;
  return { expected, allowed: MARGIN * uncertainty + AGREEMENT * norm(expected), settled };
}

function compare(curve: (t: number) => Vector, actual: Vector, length: number) {
  const differences = STEPS.map((relative) => differenceAt(curve, relative * length));
  const fits = (value: Vector, { expected, allowed }: Difference): boolean =>
    norm(subtract(value, expected)) <= allowed;
  // A long step may pass over a narrow feature, so a result counts only if every shorter step bears it out.
  const [best] = differences
    .filter(({ expected, settled }, k) => settled && differences.slice(k + 1).every((finer) => fits(expected, finer)))
    .sort((a, b) => a.allowed - b.allowed);
  // At a stationary point short steps see only rounding, so an error is also compared with how the slope changes nearby.
  const step = STEPS[0] * length;
  const change = norm(addScaled(add(curve(step), curve(-step)), -2, curve(0))) / STEPS[0] / step;
  const isDenied = best && !(norm(subtract(actual, differences[0].expected)) <= AGREEMENT * change);
  const outcome: DerivativeCheck['outcome'] = best && fits(actual, best) ? 'pass' : isDenied ? 'fail' : 'inconclusive';
  return { outcome, expected: [...(best ?? differences[0]).expected], actual: [...actual] };
}

/**
 * Compares the derivatives that `f` supplies with finite differences at x. With a manifold, only tangent
 * directions count, because the rest of a Euclidean gradient depends on how f is extended off it.
 */
export function checkDerivatives(f: SmoothFunction, point: Numbers, manifold?: ManifoldSpec): DerivativeCheck[] {
  const x = toVector(point);
  const { value, gradient, hessian } = completed(f, 'the function');
  const project = manifold ? createManifold(manifold).at(x).project : (v: Vector) => v;
  const length = Math.max(1, maxAbs(x));
  const directions = Array.from({ length: DIRECTIONS }, (_, seed) => {
    const v = project(arbitraryVector(x.length, seed));
    return scale(1 / (norm(v) || 1), v);
  });
  function check(derivative: DerivativeCheck['derivative'], of: (z: Vector) => Vector, claimed: (v: Vector) => Vector) {
    const checks = directions.map((v) => ({
      derivative,
      direction: [...v],
      ...compare((t) => of(addScaled(x, t, v)), claimed(v), length),
    }));
    const withOutcome = (wanted: string) => checks.find(({ outcome }) => outcome === wanted);
    return withOutcome('fail') ?? withOutcome('pass') ?? checks[0];
  }
  return [
    ...(f.gradient
      ? [
          check(
            'gradient',
            (z) => toVector([value(z)]),
            (v) => toVector([dot(gradient(x), v)]),
          ),
        ]
      : []),
    ...(f.hessian
      ? [
          check(
            'hessian',
            (z) => project(gradient(z)),
            (v) => project(hessian(x, v)),
          ),
        ]
      : []),
  ];
}
