import { assembleSubject } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { symmetricPart } from '../../../src/linalg/matrix.ts';
import { addScaled, combine, norm, scale, tabulate, toVector, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { STEPS } from '../../../src/large/steps.ts';
import type { Model, Step } from '../../../src/riptrm/steps/model.ts';
import type { UnitBallSolver } from './more-sorensen.ts';
import type { FastModel } from '../../../src/large/model.ts';

/** The built-in steps with these replaced, in the hybrid too. */
export function stepsWith(replaced: Partial<typeof STEPS>): typeof STEPS {
  const steps = { ...STEPS, ...replaced };
  const hybrid: Step = (model: FastModel, radius) => (model.curvatureFailed ? steps.exact : steps.tcg)(model, radius);
  return { ...steps, hybrid };
}

function solveScaled(solver: UnitBallSolver, H: Vector, c: Vector, radius: number): Vector {
  const size = norm(H) * radius + norm(c);
  if (size === 0) return zeros(c.length);
  return scale(radius, solver(scale(radius / size, symmetricPart(H, c.length)), scale(1 / size, c)));
}

/** A model's only basis is that of its eigenvectors. Reflecting it gives a dense matrix, such as a port would form. */
function denseBasis({ dimension, spectrum }: Model): Vector[] {
  return Array.from({ length: dimension }, (_, k) =>
    spectrum().expand(
      tabulate(dimension, (i) => (i === k ? 1 : 0) - (2 * Math.sqrt((i + 1) * (k + 1))) / triangular(dimension)),
    ),
  );
}

const triangular = (n: number): number => (n * (n + 1)) / 2;

/** The built-in solver with another exact step. */
export function withExactStep(solver: UnitBallSolver): Subject {
  const exact: Step = (model, radius) => {
    const n = model.dimension;
    const basis = denseBasis(model);
    const images = basis.map((v) => model.apply(v));
    const H = tabulate(n * n, (k) => model.inner(basis[k % n], images[Math.floor(k / n)]));
    const c = tabulate(n, (k) => model.inner(basis[k], model.c));
    return combine(model.c.length, basis, solveScaled(solver, H, c, radius));
  };
  const subject = assembleSubject({ steps: stepsWith({ exact }) });
  return {
    ...subject,
    step: (params) =>
      params.solver === 'exact'
        ? solveScaled(solver, toVector(params.H.flat()), toVector(params.c), params.radius)
        : subject.step(params),
  };
}

/** The same step from eigenvectors of the opposite sign, as another eigensolver might return them. */
export const withOppositeEigenvectors =
  (step: Step): Step =>
  (model, radius) => {
    const { values, coordinates, expand } = model.spectrum();
    const spectrum = {
      values,
      coordinates: (v: Vector) => scale(-1, coordinates(v)),
      expand: (a: Vector) => scale(-1, expand(a)),
    };
    return step({ ...model, spectrum: () => spectrum }, radius);
  };

/** Steihaug's CG as textbooks give it, stopped when the residual is `forcing`(‖c‖) times ‖c‖. */
export const conjugateGradients =
  (forcing: (slope: number) => number): Step =>
  ({ dimension, c, inner, apply }, radius) => {
    const length = (v: Vector): number => Math.sqrt(inner(v, v));
    const target = length(c) * forcing(length(c));
    let [d, residual, direction] = [zeros(c.length), c, scale(-1, c)];
    for (let k = 0; k < dimension && length(residual) > target; k++) {
      const image = apply(direction);
      const curvature = inner(direction, image);
      const alpha = inner(residual, residual) / curvature;
      if (curvature <= 0 || length(addScaled(d, alpha, direction)) >= radius) {
        const [dp, pp] = [inner(d, direction), inner(direction, direction)];
        return addScaled(
          d,
          (Math.sqrt(dp * dp + pp * Math.max(0, radius * radius - inner(d, d))) - dp) / pp,
          direction,
        );
      }
      d = addScaled(d, alpha, direction);
      const next = addScaled(residual, alpha, image);
      direction = addScaled(scale(-1, next), inner(next, next) / inner(residual, residual), direction);
      residual = next;
    }
    return d;
  };
