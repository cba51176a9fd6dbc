import {
  accumulate,
  add,
  asVector,
  combine,
  dot,
  maxAbs,
  norm,
  padded,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import type { Facts, InPlaceMap } from '../../src/registry/facts.ts';
import { Form } from '../local/form.ts';
import type { LinearMap } from '../local/linear.ts';
import { DENSE } from '../measure/tolerance.ts';
import { basesOf, dotEach, matrixOf, type Bases } from './bases.ts';
import { blockwise, chartAt, type Chart } from './chart.ts';
import type { Geometry } from './geometry.ts';

/** As the facts state it, or else from `turn`, one coordinate at a time. */
function turnAdjoint(facts: Facts, x: Vector, a: Vector): InPlaceMap | undefined {
  if (facts.turnAdjoint) return facts.turnAdjoint(x, a);
  const turn = facts.turn?.(x);
  return turn && ((v) => tabulate(x.length, (k) => dot(a, turn(v, unitVector(x.length, k)))));
}

/** Only the order of magnitude of a stretch matters, and each step costs two products with the metric. */
const POWER_STEPS = 20;

/** The operator norm of a symmetric map, roughly, by the power method. */
export function operatorNorm(apply: LinearMap, size: number): number {
  let v = arbitraryVector(size, 0);
  for (let k = 0; k < POWER_STEPS && norm(v) > 0; k++) v = apply(scale(1 / norm(v), v));
  return norm(v);
}

const addInto = (a: Vector, b: Vector, into?: Vector): Vector => (b === into ? accumulate(b, 1, a) : add(a, b));
const longest = (vectors: readonly Vector[]): number => maxAbs(vectors.map(norm));

/**
 * Coordinates for the tangent space at x, in which the metric is the dot product. They are those of an orthonormal
 * basis, unless the frame is `matrixFree`. Then there are as many as x has, and tangent vectors fill a subspace of them.
 */
export class Frame {
  readonly geometry: Geometry;
  readonly x: Vector;
  /** The ambient length of a unit tangent vector, at most. */
  readonly stretch: number;
  /** The length in the metric of an ambient unit vector, at most. */
  readonly squeeze: number;
  readonly reach: number;
  /** About how sharply geodesics curve: 1/reach, or 0 where they are straight and the reach is only a convention. */
  readonly bend: number;
  readonly conditioning: number;
  private readonly chart: Chart | undefined;

  /** Undefined where x is so near the edge of its manifold, or so far off it, that the metric is not positive. */
  static at(geometry: Geometry, x: Numbers, matrixFree: boolean): Frame | undefined {
    const frame = geometry.conditioning(x) < Infinity ? new Frame(geometry, x, matrixFree) : undefined;
    return frame && Number.isFinite(frame.stretch) ? frame : undefined;
  }

  /** For lengths and tangent parts alone. A basis would cost more than those, unless it spares the root of a metric. */
  static forLengths(geometry: Geometry, x: Numbers): Frame {
    return new Frame(geometry, x, x.length > DENSE.coordinates || !geometry.factors.some(({ facts }) => facts.metric));
  }

  constructor(geometry: Geometry, x: Numbers, matrixFree = false) {
    this.geometry = geometry;
    this.x = toVector(x);
    const { factors, size } = geometry;
    const hasMetric = factors.some(({ facts }) => facts.metric);
    if (matrixFree) {
      const chart = (this.chart = chartAt(factors, x));
      const lengthOf = (square: LinearMap): number => (hasMetric ? Math.sqrt(operatorNorm(square, size)) : 1);
      this.stretch = lengthOf((a) => this.expand(this.gradient(a)));
      this.squeeze = lengthOf((v) => chart.lower(this.tangentPart(v)));
    } else {
      this.stretch = hasMetric ? longest(this.basis) : Math.min(1, this.basis.length);
      this.squeeze = hasMetric ? longest(this.bases().duals) : this.stretch;
    }
    this.reach = geometry.reach(x);
    this.bend = factors.some(({ facts }) => facts.turn) ? 1 / this.reach : 0;
    this.conditioning = geometry.conditioning(x);
  }

  /** A matrix-free frame does not use these, and they are dear there. */
  private readonly bases = once((): Bases => {
    const { factors, size } = this.geometry;
    const each = factors.map((factor) => basesOf(factor, factor.of(this.x)));
    if (each.length === 1) return each[0];
    const placed = (name: keyof Bases): Vector[] =>
      factors.flatMap(({ offset }, k) => each[k][name].map((v) => padded(size, offset, v)));
    return { directions: placed('directions'), basis: placed('basis'), duals: placed('duals') };
  });

  /** Orthonormal in the ambient dot product. */
  get directions(): Vector[] {
    return this.bases().directions;
  }

  /** Orthonormal in the metric. */
  get basis(): Vector[] {
    return this.bases().basis;
  }

  get matrixFree(): boolean {
    return this.chart !== undefined;
  }

  /** The number of coordinates. */
  get dimension(): number {
    return this.chart ? this.x.length : this.basis.length;
  }

  /** Of the tangent part of v. */
  coordinates(v: Numbers): Vector {
    const { chart } = this;
    return chart ? chart.slopes(chart.lower(asVector(v))) : dotEach(this.bases().duals, v);
  }

  expand(coordinates: Numbers): Vector {
    return this.chart?.expand(asVector(coordinates)) ?? combine(this.x.length, this.basis, coordinates);
  }

  /** The nearest coordinates that stand for a tangent vector. */
  project(coordinates: Vector, into?: Vector): Vector {
    return this.chart?.project(coordinates, into) ?? coordinates;
  }

  tangentPart(a: Numbers): Vector {
    return this.expand(this.coordinates(a));
  }

  normalPart(a: Numbers): Vector {
    return subtract(a, this.tangentPart(a));
  }

  length(v: Numbers): number {
    return norm(this.coordinates(v));
  }

  /** The coordinates of the Riemannian gradient: the slope along each basis vector. */
  gradient(egrad: Numbers): Vector {
    return this.chart?.slopes(asVector(egrad)) ?? dotEach(this.basis, egrad);
  }

  /** The coordinates of Hess f[v] in the basis, from ⟨Hess f[v], e⟩ = ehess·e + egrad·turn(v, e). */
  hessianProduct(egrad: Numbers, ehess: Numbers, v: Numbers): Vector {
    const [turn, { basis }] = [this.geometry.turn(this.x), this];
    return tabulate(basis.length, (k) => dot(ehess, basis[k]) + dot(egrad, turn(v, basis[k])));
  }

  /** The map T with ⟨Hess f[v], w⟩ = T(v)·w for tangents v and w. */
  private ambientHessian(egrad: Numbers, ehess: InPlaceMap): InPlaceMap {
    const { factors } = this.geometry;
    const adjoints = factors.map(({ facts, of }) => turnAdjoint(facts, of(this.x), of(egrad)));
    if (adjoints.every((adjoint) => !adjoint)) return ehess;
    const maps = adjoints.map((adjoint) => adjoint ?? ((v: Vector) => zeros(v.length)));
    const turned = blockwise(factors, maps);
    const room = once(() => zeros(this.x.length));
    return (v, into) => addInto(ehess(v, room()), turned(v, into), into);
  }

  /** The Riemannian Hessian. */
  hessian(egrad: Numbers, ehess: InPlaceMap, error: number): Form {
    const [{ chart, dimension }, ambient] = [this, this.ambientHessian(egrad, ehess)];
    if (!chart) return new Form(dimension, matrixOf(ambient, this.basis), error);
    const room = once(() => zeros(dimension));
    const iterate = chart.expand === chart.project ? (c: Vector) => ambient(c, room()) : undefined;
    return new Form(dimension, (c) => this.gradient(ambient(this.expand(c))), error, iterate);
  }
}
