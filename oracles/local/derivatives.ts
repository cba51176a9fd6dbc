import { transpose } from '../../src/linalg/matrix.ts';
import { concatenate, listed, norm, subtract, tabulate, unitVector, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { ambientSize } from '../../src/registry/index.ts';
import type { Evaluation, Problem } from '../../src/riptrm/problem.ts';
import type { Frame } from '../geometry/frame.ts';
import { DENSE } from '../measure/tolerance.ts';
import type { Form } from './form.ts';
import { probed, probedRowLengths, written, type Linear } from './linear.ts';

/** Whether a problem is judged from products, with no basis of its tangent spaces and no matrix of its Hessians. */
export const isLarge = ({ manifold, constraintCount }: Problem, coordinates = DENSE.coordinates): boolean =>
  ambientSize(manifold) > coordinates || constraintCount > DENSE.constraints;

/**
 * A problem's values and derivatives at one point, in the coordinates of a frame: as matrices where it is small, and
 * otherwise as products. The laws add bounds on a subject's errors to it, and the certificate its measured rounding.
 */
export class Derivatives {
  readonly problem: Problem;
  readonly frame: Frame;
  readonly values: Evaluation;
  /** Of the objective. */
  readonly gradient: Vector;
  /** The Euclidean and the Riemannian gradient of each constraint. Absent where they are too many to write out. */
  readonly rows: readonly Record<'egrad' | 'gradient', Vector>[] | undefined;
  readonly jacobian: Linear;
  readonly transpose: Linear;
  /** 1 for each equality. */
  readonly isEquality: Uint8Array;

  constructor(problem: Problem, frame: Frame) {
    const [values, m, n] = [problem.evaluate(frame.x), problem.constraintCount, frame.dimension];
    [this.problem, this.frame, this.values] = [problem, frame, values];
    this.gradient = frame.gradient(values.objectiveGradient());
    this.isEquality = new Uint8Array(m);
    for (const i of problem.equalities ?? []) this.isEquality[i] = 1;
    if (frame.matrixFree && m > DENSE.rows) {
      this.jacobian = probed((v) => values.jacobian(frame.expand(v)));
      this.transpose = probed((w) => frame.gradient(values.jacobianTranspose(w)));
      return;
    }
    const egrads = listed(m, (i) => values.jacobianTranspose(unitVector(m, i)));
    const rows = (this.rows = egrads.map((egrad) => ({ egrad, gradient: frame.gradient(egrad) })));
    const matrix = once(() => concatenate(rows.map(({ gradient }) => gradient)));
    const transposed = once(() => (m > 0 ? transpose(matrix(), m) : matrix()));
    [this.jacobian, this.transpose] = [written(matrix, m, n), written(transposed, n, m)];
  }

  /** The length of each constraint's gradient. From products it is an estimate. */
  readonly slopes = once((): Vector => {
    const { rows, jacobian, frame } = this;
    if (!rows) return probedRowLengths(jacobian.times, frame.dimension);
    return tabulate(rows.length, (i) => norm(rows[i].gradient));
  });

  /** grad f − Σ y_i grad g_i */
  gradL(y: Vector): Vector {
    return y.length > 0 ? subtract(this.gradient, this.transpose.times(y)) : this.gradient;
  }

  /** Hess f − Σ y_i Hess g_i */
  hessL(y: Vector, error = 0): Form {
    const { frame, values } = this;
    const egrad = subtract(values.objectiveGradient(), values.jacobianTranspose(y));
    return frame.hessian(egrad, values.lagrangianHessian(y), error);
  }
}
