// A problem at the point that a solver returned, with what each reading of its tolerance allows there.
import {
  boundsAsConstraints,
  polynomialFunction,
  type Bounds,
  type Differentiable,
} from '../../src/functions/polynomial.ts';
import {
  addScaled,
  combine,
  concatenate,
  EPSILON,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { nonnegativeLeastSquares } from '../certificate/nonnegative-least-squares.ts';
import { Frame, operatorNorm } from '../geometry/frame.ts';
import type { Geometry } from '../geometry/geometry.ts';
import type { Form } from '../local/form.ts';
import { FAR_OFF_MANIFOLD } from '../measure/tolerance.ts';
import { READING } from './thresholds.ts';

type Smooth = Differentiable & { readonly equality?: boolean };

/** What a solver was asked. */
export interface Question {
  readonly space: Geometry;
  readonly problem: Bounds & { readonly objective: Smooth; readonly constraints: readonly Smooth[] };
  readonly start: Numbers;
  readonly tolerance: number;
}

/** A constraint or a bound, at the point. */
export interface Row {
  readonly name: string;
  readonly g: Smooth;
  readonly value: number;
  readonly violation: number;
  readonly egrad: Numbers;
  readonly gradient: Vector;
  /** The length of its gradient, here or at the start, and at least 1. */
  readonly size: number;
  /** Within this of zero, it is both satisfied and active. */
  readonly allowed: number;
}

const violationOf = ({ equality }: Smooth, value: number): number => (equality ? Math.abs(value) : Math.max(0, -value));

export class ClaimedPoint {
  readonly question: Question;
  readonly x: Numbers;
  readonly f: number;
  readonly egrad: Numbers;
  readonly gradient: Vector;
  readonly rows: readonly Row[];
  /** The largest residual at the start, or the gradient here. */
  readonly residualScale: number;
  private readonly frame: Frame;

  /** Or, where there is nothing to measure, the reason. */
  static at(question: Question, x: Numbers): ClaimedPoint | string {
    const frame = question.space.defect(x) <= FAR_OFF_MANIFOLD && Frame.at(question.space, x, false);
    if (!frame) return 'x is no point of the manifold';
    const point = new ClaimedPoint(question, x, frame);
    if (!Number.isFinite(point.f + norm(point.gradient))) return 'f or its gradient is not finite at x';
    const row = point.rows.find(({ value, gradient }) => !Number.isFinite(value + norm(gradient)));
    return row ? `${row.name} or its gradient is not finite at x` : point;
  }

  private constructor(question: Question, x: Numbers, frame: Frame) {
    const { problem, start, tolerance } = question;
    const named = problem.constraints.map((g, i): [string, Smooth] => [`g[${i}]`, g]);
    for (const { name, polynomial } of boundsAsConstraints(problem)) named.push([name, polynomialFunction(polynomial)]);
    [this.question, this.x, this.frame] = [question, x, frame];
    [this.f, this.egrad] = [problem.objective.value(x), problem.objective.gradient(x)];
    this.gradient = frame.gradient(this.egrad);
    const atStart = [norm(problem.objective.gradient(start)), ...named.map(([, g]) => violationOf(g, g.value(start)))];
    this.residualScale = maxAbs([norm(this.egrad), ...atStart.filter(Number.isFinite)]);
    this.rows = named.map(([name, g]) => {
      const [value, egrad] = [g.value(x), g.gradient(x)];
      const size = Math.max(1, norm(egrad), norm(g.gradient(start)) || 0);
      const allowed =
        READING.constraint * Math.sqrt(tolerance) * Math.max(1, norm(egrad)) +
        READING.linear * tolerance * (this.residualScale + size * Math.max(1, maxAbs(x)));
      const [violation, gradient] = [violationOf(g, value), frame.gradient(egrad)];
      return { name, g, value, violation, egrad, gradient, size, allowed };
    });
  }

  /** Hess L, for a multiplier of each row. */
  hessian(y: Numbers): Form {
    const { x, rows, question } = this;
    const ehess = (v: Vector): Vector =>
      rows.reduce(
        (total, { g }, i) => (y[i] === 0 ? total : addScaled(total, -y[i], g.hessian(x, v))),
        scale(1, question.problem.objective.hessian(x, v)),
      );
    const egradOfL = rows.reduce((total, { egrad }, i) => addScaled(total, -y[i], egrad), this.egrad);
    return this.frame.hessian(egradOfL, ehess, 0);
  }

  /** grad L. Rows beyond the last of the multipliers have none. */
  residual(y: Numbers): Vector {
    const gradients = this.rows.slice(0, y.length).map(({ gradient }) => gradient);
    return subtract(this.gradient, combine(this.gradient.length, gradients, y));
  }

  /** How far a row is from being active. */
  slack = ({ g, value, allowed }: Row): number => (g.equality ? 0 : Math.max(0, value - allowed));

  /** What Σ y·slack may be. */
  get allowedGap(): number {
    return READING.gap * this.question.tolerance * Math.max(1, Math.abs(this.f), this.residualScale);
  }

  /** Of f, if it is a quadratic that has been multiplied out. A solver takes a change in f below this for none. */
  rounding(curvature = this.curvature()): number {
    return READING.roundings * EPSILON * (Math.abs(this.f) + curvature * norm(this.x) ** 2);
  }

  /** What ‖grad L‖ may be, where the Hessian has this norm. */
  allowedResidual(curvature = this.curvature()): number {
    const { tolerance } = this.question;
    const [value, steepness] = [Math.max(1, Math.abs(this.f)), Math.max(1, curvature)];
    return (
      READING.root * Math.sqrt((tolerance * value + this.rounding(curvature)) * steepness) +
      READING.linear * tolerance * (this.residualScale + value + steepness * Math.max(1, maxAbs(this.x)))
    );
  }

  /** The multipliers of `rows` that leave least of `target` and of the gap, each in units of what is allowed. */
  fit(target: Vector, rows: readonly Row[], allowedResidual: number): number[] {
    const weight = allowedResidual / this.allowedGap;
    const columns = rows.map((row) => concatenate([row.gradient, [weight * this.slack(row)]]));
    const isFree = rows.map(({ g }) => g.equality === true);
    return [...nonnegativeLeastSquares(columns, concatenate([target, [0]]), isFree)];
  }

  /** The norm of Hess f or of Hess L, whichever is larger. */
  readonly curvature = once((): number => {
    const sizeOf = ({ apply, order }: Form): number => operatorNorm(apply, order) || 0;
    const own = sizeOf(this.hessian(this.rows.map(() => 0)));
    const y = this.fit(this.gradient, this.rows, this.allowedResidual(own));
    return Math.max(own, maxAbs(y) > 0 ? sizeOf(this.hessian(y)) : 0);
  });

  /** The best multipliers. */
  readonly multipliers = once((): number[] => this.fit(this.gradient, this.rows, this.allowedResidual()));

  gap(y: Numbers): number {
    return sum(this.rows.map((row, i) => Math.abs(y[i]) * this.slack(row)));
  }
}
