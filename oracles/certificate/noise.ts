// The rounding error of everything that a certificate reads, measured at the point.
import { entrywise, EPSILON, mapVector, maxAbs, norm, subtract, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { deviation, shakenEvaluations } from '../../src/functions/shake.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';
import type { Frame } from '../geometry/frame.ts';
import { NOISE_MARGIN } from '../measure/tolerance.ts';
import { probesOf } from '../local/linear.ts';

/** Where a `unit` is given, coordinate k is measured in unit[k]. */
export interface Noise {
  f(): number;
  g(): Vector;
  /** In each coordinate of grad L. */
  ofGradient(y: Vector): Vector;
  /** In the length of each grad g. */
  ofSlopes(unit: Vector): Vector;
  /** In any curvature of L. */
  ofHessian(y: Vector, unit: Vector): number;
}

function largestOf(errors: readonly Vector[]): Vector {
  const largest = zeros(errors[0].length);
  for (const error of errors)
    for (let k = 0; k < error.length; k++) largest[k] = Math.max(largest[k], NOISE_MARGIN * Math.abs(error[k]));
  return largest;
}

interface Measured {
  readonly problem: Problem;
  readonly frame: Frame;
  readonly values: Evaluation;
  pool(v: Vector): Vector;
}

export function measureNoise(model: Measured): Noise {
  const { problem, frame, values } = model;
  const samples = shakenEvaluations(problem, frame.x);
  const deviations = (read: (each: Evaluation) => Vector): Vector[] => {
    const base = read(values);
    return samples.map((sample) => deviation(read(sample), base));
  };
  /** A matrix applied to random signs has about the length of its Frobenius norm. */
  const alongProbes = (unit: Vector, read: (each: Evaluation, v: Vector) => Vector): Vector[] =>
    probesOf(frame.dimension).map((probe, k) => {
      const v = frame.expand(entrywise(probe, unit));
      return deviation(read(samples[k % samples.length], v), read(values, v));
    });
  return {
    f: once(
      () =>
        NOISE_MARGIN * maxAbs(samples.map(({ objective }) => objective - values.objective || 0)) +
        EPSILON * Math.abs(values.objective),
    ),
    g: once(() => largestOf(deviations(({ constraints }) => constraints))),
    ofGradient: (y) =>
      largestOf(
        deviations((each) => subtract(each.objectiveGradient(), each.jacobianTranspose(y))).map((error) =>
          model.pool(frame.gradient(error)),
        ),
      ),
    ofSlopes(unit) {
      // The frame's own rounding lets in a little of a gradient that is normal to the manifold.
      const steps = model.frame.geometry.factors.some(({ facts }) => facts.tangency) ? maxAbs(unit) * frame.stretch : 0;
      const normal = steps > 0 ? values.jacobian(frame.normalPart(probesOf(frame.x.length)[0])) : undefined;
      const measured = largestOf(alongProbes(unit, (each, v) => each.jacobian(v)));
      return mapVector(measured, (size, i) => size + NOISE_MARGIN * EPSILON * steps * Math.abs(normal?.[i] ?? 0));
    },
    ofHessian: (y, unit) =>
      NOISE_MARGIN *
      maxAbs(
        alongProbes(unit, (each, v) => each.lagrangianHessian(y)(v)).map((error) =>
          norm(entrywise(unit, frame.gradient(error))),
        ),
      ),
  };
}
