// Evidence that a derivative is not Lipschitz at a point: it changes like a power of the distance below 1.
import { addScaled, norm, scale, subtract, sum, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { isLarge } from '../barrier/local-problem.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { fitOrder, halvings, type RateSample } from '../measure/rate.ts';
import { RATE, SMOOTHNESS_DISTANCES, toleranceFor } from '../measure/tolerance.ts';
import type { Evidence } from './evidence.ts';

export type Derivative = 'gradient' | 'hessian';

const NAMES = { gradient: "the constraints' gradients", hessian: 'the Hessians of f and g' };

/** The derivative of an arbitrary sum of the functions, in which no kink cancels, with the size of its terms. */
function derivativeAt(problem: Problem, derivative: Derivative, x: Vector, v: Vector) {
  const values = problem.evaluate(x);
  const weights = arbitraryVector(problem.constraintCount, 1);
  const value = derivative === 'gradient' ? values.jacobianTranspose(weights) : values.lagrangianHessian(weights)(v);
  const terms = (values.termSizes?.() ?? []).map((sizes) => sizes[derivative]).filter(Number.isFinite);
  return { value, size: norm(value) + sum(terms) * (derivative === 'hessian' ? norm(v) : 1) };
}

function changesAlong(problem: Problem, derivative: Derivative, frame: Frame, v: Vector): RateSample[] {
  const { rounding } = toleranceFor(0, frame.x.length, frame.conditioning);
  const base = derivativeAt(problem, derivative, frame.x, v);
  // Where the derivative does not exist at the point, what is measured is its growth on the way there.
  const from = Number.isFinite(base.size) ? base : { value: zeros(v.length), size: 0 };
  return halvings(SMOOTHNESS_DISTANCES.largest * frame.reach, SMOOTHNESS_DISTANCES.count).map((t) => {
    const { value, size } = derivativeAt(problem, derivative, addScaled(frame.x, t, v), v);
    return { t, remainder: subtract(value, from.value), noise: rounding * (size + from.size) };
  });
}

/** `x` is a point of the manifold. */
export function smoothnessAt(problem: Problem, x: Numbers, derivative: Derivative): Evidence {
  const frame = new Frame(new Geometry(problem.manifold), x, isLarge(problem));
  const heading = frame.project(arbitraryVector(frame.dimension, 2));
  // A smooth function can show a low order on one side, where two of its terms nearly cancel, but not on both.
  const sides = [1, -1].map((sign) =>
    changesAlong(problem, derivative, frame, frame.expand(scale(sign / norm(heading), heading))),
  );
  const order = Math.max(...sides.map((samples) => fitOrder(samples)?.order ?? Infinity));
  const measured =
    order < Infinity ? `change like t^${order.toFixed(2)}` : 'change by no more than rounding, or by no one power';
  const points = sides[0].map(({ t, remainder }) => [t, norm(remainder)] as const);
  return {
    violated: order < 1 - RATE.belowOrder,
    summary: `Over a distance t ${NAMES[derivative]} ${measured}; a Lipschitz bound needs t^1.`,
    curve: { x: 'distance t', y: `change in ${NAMES[derivative]}`, scale: 'log-log', points, slopes: [1] },
  };
}
