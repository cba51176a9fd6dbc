// The rounding error of everything that a certificate reads, measured at the point.
import {
  addScaled,
  dot,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  tabulate,
  toVector,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { deviation, seededRandom, shakenEvaluations } from '../../src/problems/functions/shake.ts';
import type { Evaluation, Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import type { LinearMap } from '../measure/form.ts';
import { NOISE_MARGIN } from '../measure/tolerance.ts';

export interface GradientNoise {
  readonly size: number;
  /** Its part along a unit vector. A stiff direction's noise excuses nothing in another. */
  along(unit: Vector): number;
  /** An error as large as any that this projection keeps. */
  worst(project: LinearMap): Vector;
}

export interface Noise {
  readonly f: number;
  readonly g: Vector;
  /** In the length of each grad g. */
  readonly slopes: Vector;
  /** In grad L. */
  ofGradient(y: Numbers): GradientNoise;
  /** In any curvature of L. */
  ofHessian(y: Numbers): number;
}

export function measureNoise(problem: Problem, { frame, f, g, values: base }: LocalProblem): Noise {
  const [samples, random] = [shakenEvaluations(problem, frame.x), seededRandom(1)];
  // A matrix applied to random signs has about the length of its Frobenius norm.
  const probes = samples.map(() => frame.expand(tabulate(frame.dimension, () => Math.sign(random()))));
  const deviations = (read: (values: Evaluation, probe: Vector) => Numbers): Vector[] =>
    samples.map((sample, k) => deviation(read(sample, probes[k]), read(base, probes[k])));
  const largest = (sizes: Numbers): number => NOISE_MARGIN * maxAbs(sizes);
  const byEntry = (all: Vector[]): Vector => mapVector(all[0], (_, i) => largest(all.map((each) => each[i])));
  const known = new WeakMap<Numbers, Vector[]>();
  function ofEgrad(y: Numbers): Vector[] {
    const errors =
      known.get(y) ??
      deviations((values) => subtract(values.objectiveGradient(), values.jacobianTranspose(toVector(y))));
    known.set(y, errors);
    return errors;
  }
  /** The certificate's own rounding, as it takes a Euclidean gradient into the frame and fits multipliers. */
  const own = [f, ...g].map(({ steepness }) => 2 * EPSILON * frame.conditioning * frame.stretch * steepness || 0);
  const ownFor = (y: Numbers): number => Math.hypot(own[0], norm(mapVector(y, (yi, i) => yi * own[i + 1])));

  return {
    f: byEntry(deviations(({ objective }) => [objective]))[0] + EPSILON * Math.abs(f.value),
    g: byEntry(deviations(({ constraints }) => constraints)),
    slopes: mapVector(byEntry(deviations((values, v) => values.jacobian(v))), (size, i) => size + own[i + 1]),
    ofGradient(y) {
      const [errors, floor] = [ofEgrad(y).map((error) => frame.gradient(error)), ownFor(y)];
      return {
        size: floor + largest(errors.map(norm)),
        along: (unit) => floor + largest(errors.map((error) => dot(error, unit))),
        worst(project) {
          const measured = errors.map((error) => project(error)).reduce((a, b) => (norm(b) > norm(a) ? b : a));
          const any = project(arbitraryVector(frame.dimension, 0));
          return addScaled(scale(NOISE_MARGIN, measured), floor / (norm(any) || 1), any);
        },
      };
    },
    ofHessian(y) {
      const products = deviations((values, v) => values.lagrangianHessian(toVector(y))(v));
      const straight = largest(products.map((error) => norm(frame.gradient(error))));
      // On a curved manifold the Euclidean gradient enters the Hessian too.
      const curved = frame.geometry.factors.some(({ facts }) => facts.turn);
      return straight + (curved ? (ownFor(y) + frame.stretch * largest(ofEgrad(y).map(norm))) / frame.reach : 0);
    },
  };
}
