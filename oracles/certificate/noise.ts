// The rounding error of everything that a certificate reads, measured at the point.
import { deviation, largestOf, shakenEvaluations } from '../../src/functions/shake.ts';
import { addScaled, entrywise, EPSILON, maxAbs, norm, subtract, type Vector } from '../../src/linalg/vector.ts';
import type { Evaluation } from '../../src/riptrm/problem.ts';
import type { Derivatives } from '../local/derivatives.ts';
import { probesOf, type LinearMap } from '../local/linear.ts';

/** A few shakes may all fall short of the worst, so rounding is taken to be this many times the largest change. */
const SAFETY = 2;

/** Where a `unit` is given, coordinate k is measured in unit[k]. `absolute` gives the magnitude of each coordinate. */
export function measureNoise({ problem, frame, values }: Derivatives, absolute: LinearMap) {
  const samples = shakenEvaluations(problem, frame.x, values);
  function deviations(read: (each: Evaluation) => Vector): Vector[] {
    const base = read(values);
    return samples.map((sample) => deviation(read(sample), base));
  }
  /** A matrix applied to random signs has about the length of its Frobenius norm. */
  const alongProbes = (unit: Vector, mapOf: (each: Evaluation) => LinearMap, base = mapOf(values)): Vector[] =>
    probesOf(frame.dimension).map((probe, k) => {
      const v = frame.expand(entrywise(probe, unit));
      return deviation(mapOf(samples[k % samples.length])(v), base(v));
    });
  const changes = samples.map(({ objective }) => objective - values.objective || 0);
  return {
    f: SAFETY * maxAbs(changes) + EPSILON * Math.abs(values.objective),
    g: largestOf(
      deviations(({ constraints }) => constraints),
      SAFETY,
    ),
    /** In each coordinate of grad L. */
    ofGradient(y: Vector): Vector {
      const errors = deviations((each) => subtract(each.objectiveGradient(), each.jacobianTranspose(y)));
      return largestOf(
        errors.map((error) => absolute(frame.gradient(error))),
        SAFETY,
      );
    },
    /** In the length of each grad g. */
    ofSlopes(unit: Vector): Vector {
      const measured = largestOf(
        alongProbes(unit, (each) => (v) => each.jacobian(v)),
        SAFETY,
      );
      if (!frame.geometry.factors.some(({ facts }) => facts.tangency)) return measured;
      // The frame's own rounding lets in a little of a gradient that is normal to the manifold.
      const normal = values.jacobian(frame.normalPart(probesOf(frame.x.length)[0]));
      return addScaled(measured, SAFETY * EPSILON * maxAbs(unit) * frame.stretch, normal.map(Math.abs));
    },
    /** In any curvature of L. */
    ofHessian(y: Vector, unit: Vector): number {
      const errors = alongProbes(unit, (each) => each.lagrangianHessian(y));
      return SAFETY * maxAbs(errors.map((error) => norm(entrywise(unit, frame.gradient(error)))));
    },
  };
}
