import { jetAlong, type Curve } from '../functions/differences.ts';
import { completed, type SmoothFunction } from '../functions/smooth-function.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import {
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

/** One random direction shows a wrong derivative almost surely. The others are for when it meets a kink. */
const DIRECTIONS = 3;
/** Relative to the point's largest coordinate, or to 1. They go on past √ε, where rounding takes half the digits. */
const STEPS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
/** A derivative may differ by this share, since a supplied one may itself have only half the digits. */
const AGREEMENT = 1e-7;
/** And by so many times the difference's error, which is estimated from two numbers that may both be small by chance. */
const MARGIN = 30;
/** A difference with fewer than three digits confirms nothing. */
const VAGUE = 1e-3;

function compare(curve: Curve, actual: Numbers, length: number): Omit<DerivativeCheck, 'derivative' | 'direction'> {
  const jets = STEPS.map((relative) => jetAlong(curve, relative * length));
  const all = jets.slice(0, -1).map(({ first: { value, error, noise } }, k) => {
    // Rounding may be too regular to show within one stencil. The next step has ten times as much of it.
    const uncertainty = error + norm(subtract(value, jets[k + 1].first.value)) / 10;
    const allowed = MARGIN * (uncertainty + (EPSILON / 2) * noise) + AGREEMENT * norm(value);
    const isSettled = uncertainty <= VAGUE * norm(value) + MARGIN * EPSILON * noise;
    return { value, allowed, isSettled, moves: uncertainty > 0 || norm(value) !== 0 };
  });
  // A step that moves no sample, where another does, may be below what the function's rounding resolves.
  const differences = all.some(({ moves }) => moves) ? all.filter(({ moves }) => moves) : all;
  const fits = (claimed: Numbers, { value, allowed }: (typeof differences)[0]): boolean =>
    norm(subtract(claimed, value)) <= allowed;
  // A long step may pass over a narrow feature, so a result counts only if every shorter step bears it out.
  const [best] = differences
    .filter(({ value, isSettled }, k) => isSettled && differences.slice(k + 1).every((finer) => fits(value, finer)))
    .sort((a, b) => a.allowed - b.allowed);
  // At a stationary point short steps see only rounding, so an error is also compared with how the slope changes nearby.
  const [{ first, second }] = jets;
  const isDenied = best && !(norm(subtract(actual, first.value)) <= AGREEMENT * norm(second.value) * length);
  const outcome = best && fits(actual, best) ? 'pass' : isDenied ? 'fail' : 'inconclusive';
  return { outcome, expected: [...(best ?? first).value], actual: [...actual] };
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
  function check(derivative: DerivativeCheck['derivative']): DerivativeCheck {
    const ofValue = derivative === 'gradient';
    const of = (z: Vector): Numbers => (ofValue ? [value(z)] : project(gradient(z)));
    const checks = directions.map((v) => {
      const claimed = ofValue ? [dot(gradient(x), v)] : project(hessian(x, v));
      return { derivative, direction: [...v], ...compare((t) => of(addScaled(x, t, v)), claimed, length) };
    });
    const withOutcome = (wanted: string) => checks.find(({ outcome }) => outcome === wanted);
    return withOutcome('fail') ?? withOutcome('pass') ?? checks[0];
  }
  return (['gradient', 'hessian'] as const).filter((derivative) => f[derivative]).map(check);
}
