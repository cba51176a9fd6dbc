import { DEPENDENT, DIFFERENCES } from '../../oracles/measure/tolerance.ts';
import {
  compare,
  stepFor,
  summed,
  type Check,
  type Expected,
  type Uncertainty,
} from '../../oracles/own/differences.ts';
import { jetOf, STENCIL, type Jet } from '../../src/functions/differences.ts';
import { addScaled, norm, scale, subtract, unitVector, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { NEARLY_NORMAL, tangentAlong, type Site } from '../geometry/sweeps.ts';
import { inTurn, NothingToJudge } from '../subject/checked.ts';
import { answered, whenAnswered } from './answered.ts';
import { irregular } from './cases.ts';
import type { Space } from './space.ts';

/** A walk's longest step, as a share of the reach: over this much even x + v keeps near the geodesic. */
export const STRIDE = 0.25;

/** What a measurement took for granted. It is tested only if the measurement would accuse the subject. */
export interface Assumed {
  readonly bases: BasePoint[];
  /** Steps that were taken to land on the manifold, and curves that were taken to start along their velocity. */
  readonly steps: [from: BasePoint, v: Numbers][];
  readonly curves: [from: BasePoint, v: Numbers][];
}

/** A point, with what can be measured there by `inner`, `project` and `retract` alone. */
export class BasePoint {
  readonly space: Space;
  readonly x: Numbers;
  readonly assumed: Assumed;
  /** The length in the metric of a typical tangent vector of ambient length 1. */
  readonly metricScale: number;
  /** The ambient size to which the error of a nearby point is relative. */
  readonly size: number;
  /** How much errors are magnified: that size as a multiple of the reach, times how much P can lengthen an array. */
  readonly conditioning: number;
  /** The step of the differences, in the metric. */
  readonly step: number;
  /** The point as the generators see it. */
  readonly site: Site;

  private constructor(space: Space, x: Numbers, assumed: Assumed, metricScale: number, obliquity: number) {
    [this.space, this.x, this.assumed, this.metricScale] = [space, x, assumed, metricScale];
    this.size = norm(x) + space.reach / metricScale;
    this.conditioning = (obliquity * this.size * metricScale) / space.reach;
    this.step = space.reach * stepFor(space.tolerance.relative * this.conditioning);
    this.site = { x, reach: space.reach, tangentPart: answered(this.project), length: answered(this.length) };
    assumed.bases.push(this);
  }

  static async at(space: Space, x: Numbers, assumed: Assumed = { bases: [], steps: [], curves: [] }) {
    const a = irregular(x.length, 0);
    const v = await space.project(x, a);
    const metricScale = Math.sqrt(Math.abs(await space.inner(x, v, v))) / norm(v) || 1;
    return new BasePoint(space, x, assumed, metricScale, Math.max(1, norm(v) / norm(a)));
  }

  /** The reach, as an ambient length. */
  get span(): number {
    return this.space.reach / this.metricScale;
  }

  /** The longest geodesic that leaves room within the reach for differences, which go three steps each way. */
  get farthest(): number {
    return this.space.reach - 3.5 * this.step;
  }

  moveTo = (y: Numbers): Promise<BasePoint> => BasePoint.at(this.space, y, this.assumed);
  project = (a: Numbers): Promise<Numbers> => this.space.project(this.x, a);
  inner = (u: Numbers, v: Numbers): Promise<number> => this.space.inner(this.x, u, v);
  retract = (v: Numbers): Promise<Numbers> => this.space.retract(this.x, v);
  length = async (v: Numbers): Promise<number> => Math.sqrt(Math.abs(await this.inner(v, v)));

  /** The length that v would have if it pointed in a typical direction, or its own if that is more. */
  extent = async (v: Numbers): Promise<number> => Math.max(await this.length(v), this.metricScale * norm(v));

  /** The subject's own R_x(0). A law on the retraction asks for it, so that `exp` does not stand in. */
  requireRetraction = (): Promise<Numbers> => this.space.ask('retract', { x: this.x, v: scale(0, this.x) });

  /** The projections of the coordinate vectors. */
  columns(): Promise<Numbers[]> {
    return inTurn([...this.x.keys()], (k) => this.project(unitVector(this.x.length, k)));
  }

  /** A round multiple of v, at most this long and at least half that. */
  async stretched(v: Numbers, length: number): Promise<number[]> {
    const factor = length / (await this.length(v));
    if (!Number.isFinite(factor)) throw new NothingToJudge('project gives no tangent vector that has a length');
    return tidy(scale(roundTo(1, factor, 'down'), v));
  }

  /** A tangent vector about as long as the reach: along the projection of a, or else of some simple array. */
  async tangent(a: Numbers, fromLast = false): Promise<number[]> {
    return this.stretched(await whenAnswered(() => tangentAlong(this.site, a, fromLast)), this.space.reach);
  }

  /** A basis of the tangent space that is orthonormal in the ambient dot product. */
  async directions(): Promise<Vector[]> {
    const columns = await this.columns();
    const noise = Math.max(DEPENDENT, this.space.tolerance.relative * this.conditioning);
    return orthonormalise(columns, { negligible: Math.min(NEARLY_NORMAL, noise) * Math.max(...columns.map(norm)) });
  }

  /** The metric in a basis, row by row. */
  async gram(basis: readonly Numbers[]): Promise<number[]> {
    const pairs = basis.flatMap((_, i) => basis.map((_, j) => [basis[Math.min(i, j)], basis[Math.max(i, j)]]));
    return inTurn(pairs, ([u, v]) => this.inner(u, v));
  }

  /**
   * The derivatives at t = 0 of something that moves at `speed`. It steps shorter where that helps.
   *
   * @param natural What it changes by over the reach, roughly. Its errors are relative to that times the conditioning.
   */
  async jet(curve: (t: number) => Promise<Numbers>, speed: number, natural: number, magnitude = 0): Promise<Jet> {
    const { reach, tolerance } = this.space;
    const total = ({ first }: Jet): number => first.error + tolerance.relative * first.noise;
    let best: Jet | undefined;
    for (let k = 0, step = this.step / speed; k <= DIFFERENCES.refinements; k++, step /= 4) {
      const samples = await inTurn(STENCIL, (offset) => curve(offset * step));
      const jet = jetOf(samples, step, natural * this.conditioning + magnitude + Math.max(...samples.map(norm)));
      if (!best || total(jet) < total(best)) best = jet;
      const { error, noise, value } = jet.first;
      const coarse = DIFFERENCES.coarse * (norm(value) + (natural * speed) / reach);
      if (error <= Math.max(coarse, 4 * tolerance.relative * noise)) break;
    }
    return best as Jet;
  }

  /** The derivatives of a curve of points. */
  async path(curve: (t: number) => Promise<Numbers>, v: Numbers): Promise<Jet> {
    return this.jet(curve, await this.length(v), 0, this.span);
  }

  /** The derivatives of t ↦ R_x(tv), at t = `from`. */
  curve = (v: Numbers, from = 0): Promise<Jet> => this.path((t) => this.retract(scale(from + t, v)), v);

  /** The derivatives of f along the retraction's curve with velocity v. */
  async along(v: Numbers, f: (y: Numbers) => Promise<Numbers>, natural: number, magnitude = 0): Promise<Jet> {
    this.assumed.curves.push([this, v]);
    const at = async (t: number) => f(t === 0 ? this.x : await this.retract(scale(t, v)));
    return this.jet(at, await this.length(v), natural, magnitude);
  }

  /**
   * ⟨∇_u V, w⟩ for the field V(y) = P_y v, by Koszul's formula. Its brackets vanish: P² = P gives P·DP·P = 0, so they
   * have no tangent (or horizontal) part. Any field Y then has the covariant derivative P·DY[u] + ∇_u V, with v = Y(x).
   */
  async connection(u: Numbers, v: Numbers, w: Numbers) {
    const { inner, project } = this.space;
    const slope = async (along: Numbers, a: Numbers, b: Numbers) => {
      const [lengthA, lengthB] = await inTurn([a, b], this.length);
      const [extentA, extentB] = await inTurn([a, b], this.extent);
      const metric = async (y: Numbers) => [await inner(y, await project(y, a), await project(y, b))];
      return (await this.along(along, metric, lengthA * lengthB, extentA * lengthB + lengthA * extentB)).first;
    };
    const [first, second, third] = [await slope(u, v, w), await slope(v, u, w), await slope(w, u, v)];
    const value = (first.value[0] + second.value[0] - third.value[0]) / 2;
    return { value, ...summed([0.5, first], [0.5, second], [0.5, third]) };
  }

  /** ⟨∇_v W, gradient⟩ for the field W(y) = P_y w. It drops out at a critical point: where the gradient is `negligible`. */
  async connectionAgainst(v: Numbers, w: Numbers, gradient: Numbers, negligible: number) {
    const length = await this.length(gradient);
    if (length <= negligible) return { value: 0, noise: 0 };
    // Differences are taken along vectors as long as the reach.
    const steepness = length / this.space.reach;
    const turn = await this.connection(v, w, await this.project(scale(1 / steepness, gradient)));
    return { value: steepness * turn.value, ...summed([steepness, turn]) };
  }

  /** ⟨u, v⟩, with its noise. */
  async pairing(u: Numbers, v: Numbers): Promise<{ value: number; noise: number }> {
    const [extentU, extentV] = await inTurn([u, v], this.extent);
    return { value: await this.inner(u, v), noise: this.conditioning * extentU * extentV };
  }

  /** That v is its own projection. `terms` is the size of what cancels in it. */
  async tangency(name: string, v: Numbers, terms = 0, uncertain: Uncertainty = { noise: 0 }): Promise<Check> {
    const noise = summed([2, uncertain], [this.conditioning, { noise: norm(v) + terms }]);
    return compare(
      `${name}, which is tangent and so its own projection`,
      await this.project(v),
      v,
      noise,
      norm(v) + terms,
    );
  }

  /** That a field has no covariant derivative along w. Here it is `factor` times v, and changes at `rate` along u. */
  async isParallel(what: string, u: Expected, v: Numbers, rate: Expected, w: Numbers, factor = 1): Promise<Check> {
    const turn = await this.connection(u.value, v, w);
    const change = (await this.inner(await this.project(rate.value), w)) + factor * turn.value;
    const [speed, size, length] = await inTurn([u.value, v, w], this.length);
    const [perAmbient, perReach] = [this.metricScale * length, (factor * size) / this.space.reach];
    const uncertain = summed([factor, turn], [perAmbient, rate], [perAmbient * perReach, u]);
    return compare(what, 0, change, uncertain, speed * perReach * length);
  }

  /** Where short steps lead that set off along v and keep straight on. It is at most `length` away. */
  async walk(v: Numbers, length: number): Promise<BasePoint> {
    const stride = STRIDE * this.space.reach;
    const step = await this.stretched(v, Math.min(stride, length));
    this.assumed.steps.push([this, step]);
    const end = await this.moveTo(await this.retract(step));
    if (length <= stride) return end;
    // The chord is the next heading, and shows whether the step was longer than was asked.
    const chord = await end.project(subtract(end.x, this.x));
    const [asked, made] = [await this.length(step), await end.length(chord)];
    const left = length - 1.1 * Math.max(asked, made);
    return left > stride / 10 && made > asked / 2 ? end.walk(chord, left) : end;
  }

  /** The part of w that is orthogonal to v, or v where there is next to none. */
  async across(v: Numbers, w: Numbers): Promise<Numbers> {
    const rest = addScaled(w, -(await this.inner(v, w)) / (await this.inner(v, v)), v);
    return norm(rest) > NEARLY_NORMAL * norm(w) ? rest : v;
  }
}
