// Whether a derivative of the problem is Lipschitz: at one point, and with one constant along a run.
import { termSizesAt } from '../../src/functions/shake.ts';
import { valuesIn } from '../../src/functions/values.ts';
import { addScaled, norm, scale, subtract, toVector, type Numbers } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { isLarge } from '../local/derivatives.ts';
import { fitOrder, halvings, type RateSample } from '../measure/rate.ts';
import { RATE, toleranceFor } from '../measure/tolerance.ts';
import type { Assumption } from './assumption.ts';
import type { Evidence } from './evidence.ts';
import { limitOf, probingDirections, type Case } from './runs/case.ts';
import { growthOf } from './runs/trends.ts';
import { PROBES, SHORT_STEPS } from './thresholds.ts';

type Derivative = 'gradient' | 'hessian';

function changesAlong(problem: Problem, derivative: Derivative, frame: Frame, v: Float64Array): RateSample[] {
  /** The derivative of an arbitrary sum of the functions, in which no kink cancels, with the size of its terms. */
  function derivativeAt(t: number) {
    const [x, weights] = [addScaled(frame.x, t, v), arbitraryVector(problem.constraintCount, 1)];
    const read = (values: Evaluation) =>
      derivative === 'gradient' ? values.jacobianTranspose(weights) : values.lagrangianHessian(weights)(v);
    const value = read(problem.evaluate(x));
    return { value, size: norm(value) + norm(termSizesAt(problem, x)(read)) };
  }
  const { rounding } = toleranceFor(0, frame.x.length, frame.conditioning);
  const base = derivativeAt(0);
  // Where the derivative does not exist at the point, what is measured is its growth on the way there.
  const from = Number.isFinite(base.size) ? base : { value: scale(0, v), size: 0 };
  return halvings((SHORT_STEPS.longest / 2) * frame.reach, SHORT_STEPS.count).map((t) => {
    const { value, size } = derivativeAt(t);
    return { t, remainder: subtract(value, from.value), noise: rounding * (size + from.size) };
  });
}

/** Whether the derivative changes like a power of the distance from x below 1. Nothing is measured without an x. */
function smoothnessAt(problem: Problem, x: Numbers | undefined, derivative: Derivative): Evidence | undefined {
  if (!x) return undefined;
  const frame = new Frame(new Geometry(problem.manifold), x, isLarge(problem));
  // A smooth function can show a low order on one side, where two of its terms nearly cancel, but not on both.
  const sides = probingDirections(frame, 0).map((v) => changesAlong(problem, derivative, frame, v));
  const order = Math.max(...sides.map((samples) => fitOrder(samples)?.order ?? Infinity));
  const what = derivative === 'gradient' ? "the constraints' gradients" : 'the Hessians of f and g';
  const how = order < Infinity ? `like t^${order.toFixed(2)}` : 'by no more than rounding, or by no one power';
  const points = sides[0].map(({ t, remainder }) => [t, norm(remainder)] as const);
  return {
    violated: order < 1 - RATE.belowOrder,
    summary: `Over a distance t ${what} change ${how}; a Lipschitz bound needs t^1.`,
    curve: { x: 'distance t', y: `change in ${what}`, scale: 'log-log', points, slopes: [1] },
  };
}

/** The least that a derivative of this order must reach, by the mean value theorem for divided differences. */
function derivativeBound(times: readonly number[], values: readonly number[], noise: number, order: 2 | 3): number {
  const last = times.length - 1;
  const bounds = times.slice(0, last - order + 1).map((_, first) => {
    // The node t = 0, and `order` lengths in a row.
    const nodes = [last, ...Array.from({ length: order }, (_, k) => first + k)];
    const weights = nodes.map((i) => nodes.reduce((w, j) => (j === i ? w : w / (times[i] - times[j])), 1));
    const difference = nodes.reduce((total, i, k) => total + weights[k] * (values[i] - values[last]), 0);
    return (Math.abs(difference) - RATE.visible * order * noise * norm(weights)) * (order === 2 ? 2 : 6);
  });
  return Math.max(0, ...bounds.filter(Number.isFinite));
}

/**
 * A radially Lipschitz gradient bounds the second derivative of each t ↦ g(R_x(tv)), and such a Hessian the third,
 * that of f included. Smooth functions can lose either bound only along a run that leaves every bounded set.
 */
function* radialSmoothness({ setup, problem, start, run, retract }: Case, derivative: Derivative) {
  if (setup.steps) yield smoothnessAt(problem, start.x, derivative);
  const order = derivative === 'gradient' ? 2 : 3;
  const what = order === 2 ? 'second derivative of g' : 'third derivative of f or g';
  yield growthOf(run(), `${what} nearby`, ({ frame, f, g, tolerance }) => {
    const times = [...halvings(PROBES.reach * frame.reach, PROBES.halvings), 0];
    const bounds = probingDirections(frame).flatMap((v) => {
      const curve = times.map((t) => valuesIn(problem.evaluate(toVector(t ? retract(frame.x, scale(t, v)) : frame.x))));
      const ofEach = [f, ...g].map(({ error }, j) => {
        const values = curve.map((all) => all[j]);
        const noise = error + tolerance.rounding * Math.max(...values.filter(Number.isFinite).map(Math.abs));
        return derivativeBound(times, values, noise, order);
      });
      return ofEach.slice(order === 2 ? 1 : 0);
    });
    return Math.max(0, ...bounds);
  });
  yield smoothnessAt(problem, run().end, derivative);
}

function radiallyLipschitz(derivative: Derivative, statement: string): Assumption {
  const isHessian = derivative === 'hessian';
  return {
    source: `the assumption of radially Lipschitz ${isHessian ? 'Hessians' : 'gradients'}, Section 4.2`,
    statement: `Along a step, ${statement} changes at most in proportion to the step's length.`,
    inRun: ({ setting, end }) => smoothnessAt(setting.problem, end, derivative),
    inCase: (measured) => radialSmoothness(measured, derivative),
    beside: ({ rough, constraints }) => (isHessian ? rough([0, ...constraints], 2) : rough(constraints, 1)),
  };
}

export const radialLipschitzGradient = radiallyLipschitz('gradient', "each constraint's slope");
export const radialLipschitzHessian = radiallyLipschitz('hessian', 'the curvature of f and of each g');

export const lipschitzHessian: Assumption = {
  ...radialLipschitzHessian,
  source: 'the assumption of Lipschitz Hessians, Section 4.3',
  statement: 'Near the limit, the Hessians of f and g change at most in proportion to the distance from it.',
  *inCase(measured) {
    const limit = limitOf(measured);
    if (limit && measured.run().localProblemAt(limit)) yield smoothnessAt(measured.problem, limit, 'hessian');
  },
};
