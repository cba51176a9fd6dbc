// What the search sees of a problem at one point. It uses the solver's manifolds, and the witnesses use the oracles'.
import { embeddedSizes } from '../../../oracles/assumptions/points/reading.ts';
import type { Geometry } from '../../../oracles/geometry/geometry.ts';
import { termSizesAt } from '../../../src/functions/shake.ts';
import { valuesIn } from '../../../src/functions/values.ts';
import { allFinite, combine, dot, EPSILON, mapVector, norm, scale, tabulate } from '../../../src/linalg/vector.ts';
import { length, tangentBasis, type Manifold, type TangentSpace } from '../../../src/manifolds/manifold.ts';
import { once } from '../../../src/once.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import type { Evaluation, Problem } from '../../../src/riptrm/problem.ts';

export type Vector = Float64Array;

/** What the search takes for zero: a few roundings. The witnesses allow more, so that what it finds passes. */
export const NOISE = 4 * EPSILON;
/** On a curved factor a longer step only wraps around (at π on a sphere), or overflows. */
const LONGEST_CURVED_STEP = 2;

export interface ScaledProblem {
  readonly problem: Problem;
  readonly manifold: Manifold;
  readonly geometry: Geometry;
  /** For each flat coordinate, a length over which the problem changes. Curved factors have 0: the metric has theirs. */
  readonly units: Vector;
}

/** Function 0 is f, and i + 1 is g_i. Steps and slopes are in a basis whose vectors each have the problem's own length. */
export class SearchPoint {
  readonly scaled: ScaledProblem;
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly evaluation: Evaluation;
  readonly values: Vector;
  /** For each flat coordinate, its unit or its size, whichever is larger. */
  readonly lengths: Vector;
  private readonly rows: Vector[] = [];

  constructor(scaled: ScaledProblem, x: Vector) {
    this.scaled = scaled;
    this.x = x;
    this.space = scaled.manifold.at(x);
    this.evaluation = scaled.problem.evaluate(x);
    this.values = valuesIn(this.evaluation);
    this.lengths = mapVector(scaled.units, (unit, k) => unit && Math.max(unit, Math.abs(x[k])));
  }

  readonly at = (x: Vector): SearchPoint => new SearchPoint(this.scaled, x);
  readonly constraints = (): number[] => [...this.values.keys()].slice(1);
  readonly basis = once(() =>
    tangentBasis(this.scaled.manifold, this.space).map((e) => scale(share(e, this.lengths) || 1, e)),
  );
  /** Forwards, so that one constraint with no gradient does not spoil the others. */
  private readonly slopes = once(() => this.basis().map((v) => this.evaluation.jacobian(v)));
  private readonly terms = once(() => termSizesAt(this.scaled.problem, this.x)(valuesIn));
  /** How far rounding moves the point, as a step. */
  private readonly blur = once(() => {
    const sizes = embeddedSizes(this.scaled.geometry, this.x);
    return this.basis().map((e) => NOISE * Math.max(1, share(e, sizes) / norm(e) ** 3));
  });

  slope(j: number): Vector {
    const along = (k: number) =>
      j ? this.slopes()[k][j - 1] : dot(this.evaluation.objectiveGradient(), this.basis()[k]);
    return (this.rows[j] ??= tabulate(this.basis().length, along));
  }

  /** What a quantity with this slope changes by, when rounding moves the point. */
  blurOf(slope: Vector): number {
    return this.blur().reduce((sum, step, k) => sum + step * Math.abs(slope[k]), 0) || 0;
  }

  noise(j: number): number {
    const noise = Math.max(NOISE * this.terms()[j], this.blurOf(this.slope(j)));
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

  /** How far out it lies, in decades: by its size, its nearness to the edge of a cone, or the manifold's conditioning. */
  get decadesOut(): number {
    const unbounded = this.scaled.geometry.factors.filter(({ facts }) => !facts.reach);
    const sizes = unbounded.flatMap(({ facts, of }) => [
      1 / (facts.edge?.(of(this.x)) ?? 1),
      facts.conditioning?.(of(this.x)) ?? 1,
    ]);
    return Math.log10(Math.max(1, norm(this.x), ...sizes));
  }

  /** The step is cut short on the curved factors. Undefined if it leaves the manifold or the range of numbers. */
  stepped(step: Vector): SearchPoint | undefined {
    const { units, geometry, problem } = this.scaled;
    const v = combine(this.x.length, this.basis(), step);
    if (!allFinite(v)) return undefined;
    const onCurved = mapVector(v, (entry, k) => (units[k] ? 0 : entry));
    const cut = Math.min(1, LONGEST_CURVED_STEP / length(this.space, onCurved));
    const moved = (this.space.exp ?? this.space.retract)(mapVector(v, (entry, k) => (units[k] ? entry : cut * entry)));
    const x = geometry.factors.some(({ facts }) => facts.turn) ? projectPoint(problem.manifold, moved) : moved;
    return x && allFinite(x) ? this.at(x) : undefined;
  }

  /** The point in short decimals, then with only its tiny coordinates put to 0: a search nears 0, and never gets there. */
  roundings(): Vector[] {
    const rounded = (digits: number, all: boolean): Vector =>
      mapVector(this.x, (entry, k) =>
        Math.abs(entry) < 10 ** -digits * (this.lengths[k] || 1) ? 0 : all ? Number(entry.toPrecision(digits)) : entry,
      );
    return [rounded(3, true), rounded(5, true), rounded(13, false), rounded(8, false), rounded(4, false), this.x];
  }
}

/** The sizes of the coordinates, weighted by the squares of the entries of e. */
const share = (e: Vector, sizes: Vector): number => e.reduce((sum, a, k) => sum + a * a * sizes[k], 0);
