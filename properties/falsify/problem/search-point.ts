// What the search sees of a problem at one point. It uses the solver's manifolds, and the witnesses use the oracles'.
import { bentSizes, hessianIn, valuesIn } from '../../../oracles/assumptions/problem/reading.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import {
  allFinite,
  combine,
  concatenate,
  dot,
  EPSILON,
  mapVector,
  norm,
  scale,
  tabulate,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import { length, tangentBasis, type Manifold, type TangentSpace } from '../../../src/manifolds/manifold.ts';
import { once } from '../../../src/once.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Evaluation, Problem } from '../../../src/riptrm/problem.ts';

/** In units of rounding: what the search takes for zero. The witnesses allow more. */
export const NOISE = 4 * EPSILON;
/** On a curved factor a longer step only wraps around, or overflows. */
const LONGEST_CURVED_STEP = 2;

/** A problem, with a length for each flat coordinate over which it changes. Curved factors have 0: the metric has their lengths. */
export class ScaledProblem {
  readonly problem: Problem;
  readonly manifold: Manifold;
  readonly geometry: Geometry;
  readonly units: Vector;

  constructor(problem: Problem, centre?: Vector, unitOf: (coordinate: number) => number = () => 1) {
    this.problem = problem;
    this.manifold = createManifold(problem.manifold);
    this.geometry = new Geometry(problem.manifold);
    this.units = concatenate(
      this.geometry.factors.map(({ facts, offset, size, of }) => {
        // Matrices of fixed rank have the flat metric, which sets no length.
        if (facts.reach) return zeros(size).fill(centre ? norm(of(centre)) : 1);
        return tabulate(size, (k) => (facts.turn ? 0 : unitOf(offset + k)));
      }),
    );
  }

  at(x: Vector): SearchPoint {
    return new SearchPoint(this, x);
  }
}

/** Function 0 is f, and i + 1 is g_i. Steps and slopes are in a basis whose vectors each have the problem's own length. */
export class SearchPoint {
  readonly ground: ScaledProblem;
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly evaluation: Evaluation;
  readonly values: Vector;
  /** For each flat coordinate, its unit or its size, whichever is larger. */
  readonly lengths: Vector;
  readonly basis: () => Vector[];

  /** With `beside`, another problem's functions are seen from the same point, in the same basis. */
  constructor(ground: ScaledProblem, x: Vector, beside?: { site: SearchPoint; problem: Problem }) {
    this.ground = ground;
    this.x = x;
    this.space = beside?.site.space ?? ground.manifold.at(x);
    this.evaluation = (beside ?? ground).problem.evaluate(x);
    this.values = valuesIn(this.evaluation);
    this.lengths = mapVector(ground.units, (unit, k) => unit && Math.max(unit, Math.abs(x[k])));
    const stretched = (e: Vector): Vector => scale(e.reduce((sum, a, k) => sum + a * a * this.lengths[k], 0) || 1, e);
    this.basis = beside?.site.basis ?? once(() => tangentBasis(ground.manifold, this.space).map(stretched));
  }

  /** Forwards, so that one constraint with no gradient does not spoil the others. */
  private readonly slopes = once(() => this.basis().map((v) => this.evaluation.jacobian(v)));
  private readonly terms = once(() => this.evaluation.termSizes?.());
  private readonly rows: Vector[] = [];
  /** How far rounding moves the point, as a step. */
  readonly blur = once(() => {
    const sizes = bentSizes(this.ground.geometry, this.x);
    return mapVector(zeros(this.basis().length), (_, k) => {
      const e = this.basis()[k];
      return NOISE * Math.max(1, e.reduce((sum, a, l) => sum + a * a * sizes[l], 0) / norm(e) ** 3);
    });
  });

  slope(j: number): Vector {
    return (this.rows[j] ??= tabulate(this.basis().length, (k) =>
      j === 0 ? dot(this.evaluation.objectiveGradient(), this.basis()[k]) : this.slopes()[k][j - 1],
    ));
  }

  /** What a quantity with this slope changes by, when rounding moves the point. */
  blurOf(slope: Vector): number {
    return this.blur().reduce((sum, step, k) => sum + step * Math.abs(slope[k]), 0) || 0;
  }

  noise(j: number): number {
    const noise = Math.max(NOISE * (this.terms()?.[j].value || 0), this.blurOf(this.slope(j)));
    return Number.isFinite(noise) ? noise : 0;
  }

  /** To first order, the length of the step to where function j is zero. */
  distance(j: number): number {
    return Math.abs(this.values[j]) / norm(this.slope(j)) || 0;
  }

  /** The distance to another point, in the lengths here. */
  apart({ x }: SearchPoint): number {
    return norm(mapVector(x, (entry, k) => (entry - this.x[k]) / (this.lengths[k] || 1)));
  }

  /** The Euclidean gradient of Σ w_j F_j. */
  egrad(w: Vector): Vector {
    const ofConstraints = this.evaluation.jacobianTranspose(w.subarray(1));
    return w[0] === 0
      ? ofConstraints
      : combine(this.x.length, [ofConstraints, this.evaluation.objectiveGradient()], [1, w[0]]);
  }

  /** The Riemannian Hessian of Σ w_j F_j. */
  hessian(w: Vector): (v: Vector) => Vector {
    const [ehess, hessian] = [hessianIn(this.evaluation, w), this.space.hessian(this.egrad(w))];
    return (v) => hessian(ehess(v), v);
  }

  /** The same tangent vector, cut short on the curved factors. */
  private bounded(v: Vector): Vector {
    const { units } = this.ground;
    const curved = length(
      this.space,
      mapVector(v, (entry, k) => (units[k] ? 0 : entry)),
    );
    return curved > LONGEST_CURVED_STEP
      ? mapVector(v, (entry, k) => (units[k] ? entry : (entry * LONGEST_CURVED_STEP) / curved))
      : v;
  }

  /** Undefined if the move leaves the manifold or the range of numbers. */
  along(v: Vector): SearchPoint | undefined {
    if (!allFinite(v)) return undefined;
    const moved = (this.space.exp ?? this.space.retract)(this.bounded(v));
    const x = this.ground.geometry.factors.some(({ facts }) => facts.turn)
      ? projectPoint(this.ground.problem.manifold, moved)
      : moved;
    return x && allFinite(x) ? this.ground.at(x) : undefined;
  }

  stepped(step: Vector): SearchPoint | undefined {
    return this.along(combine(this.x.length, this.basis(), step));
  }
}
