// A problem at one point, with the sizes of its coordinates and terms, and its measured rounding.
import { InputError } from '../../src/formats/input-error.ts';
import { absolute, add, allFinite, mapVector, norm, zeros, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { basesOf } from '../geometry/bases.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { followGeodesic } from '../geometry/integrate.ts';
import { Derivatives, isLarge } from '../local/derivatives.ts';
import type { Form } from '../local/form.ts';
import { probed, SIZE_PROBES, written } from '../local/linear.ts';
import { DENSE } from '../measure/tolerance.ts';
import { measureNoise } from './noise.ts';

type Range = readonly [from: number, to: number];

/** Magnitudes, each range's replaced by their root mean square. */
function shared(v: Vector, ranges: readonly Range[]): Vector {
  const sizes = absolute(v);
  for (const [from, to] of ranges) sizes.fill(norm(v.subarray(from, to)) / Math.sqrt(to - from), from, to);
  return sizes;
}

/** Code may throw outside its domain, where only a trial step would have gone. A wrong derivative is still reported. */
export function unlessOutside<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    return undefined;
  }
}

/** A coordinate below this counts as 0, because a product of three such would be near underflow. */
const LEAST = 1e-100;

export class Model extends Derivatives {
  /** A length for each coordinate that the point itself supplies: its magnitude, or the reach of a curved factor. */
  readonly sizes: Vector;
  /** The same, but at least 1 on a flat factor: the sizes, if the user's units are trusted. */
  readonly trusted: Vector;
  /** The last bit of the point moves each coordinate by ε times this. */
  readonly resolution: Vector;
  readonly noise = once(() => measureNoise(this, (v) => this.absolute(v)));
  /** The coordinates of a factor that has equations are tied together, so they share one unit. */
  private readonly tied: Record<'frame' | 'ambient', Range[]> = { frame: [], ambient: [] };
  /** The factors whose coordinates are the frame's own. */
  private readonly flat: Record<'offset' | 'from' | 'size', number>[] = [];
  private readonly hessians = new WeakMap<Vector, Form>();

  /** Undefined where x is too near the edge of its manifold to have a tangent space. */
  static at(problem: Problem, x: Vector, geometry = new Geometry(problem.manifold)): Model | undefined {
    const frame = Frame.at(geometry, x, isLarge(problem, DENSE.certified));
    return frame && new Model(problem, frame);
  }

  private constructor(problem: Problem, frame: Frame) {
    super(problem, frame);
    const n = frame.dimension;
    [this.sizes, this.trusted, this.resolution] = [zeros(n), zeros(n), zeros(n)];
    let from = 0;
    for (const factor of frame.geometry.factors) {
      const { facts, offset, size } = factor;
      const x = factor.of(frame.x);
      const count = frame.matrixFree ? size : basesOf(factor, x).basis.length;
      const [to, typical] = [from + count, norm(x) / Math.sqrt(count)];
      const reach = facts.turn || facts.metric ? (facts.reach?.(x) ?? 1) : undefined;
      if (facts.tangency) {
        const own = reach === undefined ? typical : reach / Math.sqrt(count);
        this.sizes.fill(own, from, to);
        this.resolution.fill(Math.max(own * (facts.conditioning?.(x) ?? 1), facts.metric ? 0 : typical), from, to);
        this.tied.frame.push([from, to]);
        if (!facts.metric) this.tied.ambient.push([offset, offset + size]);
      } else {
        const own = mapVector(x, (entry) => reach ?? (Math.abs(entry) > LEAST ? Math.abs(entry) : 0));
        this.sizes.set(own, from);
        own.forEach((size, k) => (this.resolution[from + k] = size || (x[k] && LEAST)));
        if (reach === undefined) this.flat.push({ offset, from, size });
      }
      for (; from < to; from++) this.trusted[from] = Math.max(this.sizes[from], reach === undefined ? 1 : 0);
    }
  }

  get x(): Vector {
    return this.frame.x;
  }

  get g(): Vector {
    return this.values.constraints;
  }

  /** Whether every function has a value and a gradient. */
  get isSmooth(): boolean {
    const slopes = this.jacobian.times(zeros(this.sizes.length).fill(1));
    return [[this.values.objective], this.g, this.gradient, slopes].every(allFinite);
  }

  /** The magnitude of each coordinate of v, where tied ones share theirs. */
  absolute(v: Vector): Vector {
    return shared(v, this.tied.frame);
  }

  /** How large each coordinate of `map`'s result may be, for an ambient vector of these magnitudes and any signs. */
  magnitudes(ambient: Vector, map: (a: Vector) => Vector = (a) => this.frame.gradient(a)): Vector {
    const sizes = shared(ambient, this.tied.ambient);
    return this.absolute(this.tied.frame.length > 0 ? probed(map, 2).rowLengths(sizes) : map(sizes));
  }

  /** With no negative multiplier of an inequality. */
  clipped(y: Vector): Vector {
    return mapVector(y, (value, i) => (this.isEquality[i] ? value : Math.max(0, value)));
  }

  /** The size of the terms that each coordinate of grad L sums. */
  steepness(y: Vector): Vector {
    const egrad = this.values.objectiveGradient();
    if (y.length === 0) return this.magnitudes(egrad);
    const ambient = mapVector(this.values.jacobianTranspose(y), (pull, k) => Math.abs(pull) + Math.abs(egrad[k]));
    const terms = this.absolute(this.transpose.rowLengths(y));
    return mapVector(this.magnitudes(ambient), (size, k) => Math.max(size, terms[k]));
  }

  override hessL(y: Vector): Form {
    const form = this.hessians.get(y) ?? super.hessL(y);
    this.hessians.set(y, form);
    return form;
  }

  /** The size of the terms that each coordinate of Hess L sums, for a move of these lengths. 0 if one is not finite. */
  bends(y: Vector, lengths: Vector, probes = SIZE_PROBES): Vector {
    const { matrix, apply, order } = this.hessL(y);
    // Where every coordinate is tied, one product is already a mean of many terms.
    const isOneUnit = this.tied.frame.length === 1 && this.frame.geometry.factors.length === 1;
    const map = matrix ? written(() => matrix, order, order) : probed(apply, isOneUnit ? 2 : probes);
    const terms = map.rowLengths(lengths);
    return allFinite(terms) ? this.absolute(terms) : zeros(order);
  }

  /** The point of the manifold that a step leads to. A flat coordinate that ends within `negligible` of 0 is made 0. */
  pointAt(step: Vector, negligible?: Vector): Vector | undefined {
    const { geometry, x } = this.frame;
    const v = this.frame.expand(step);
    const moved = add(x, v);
    for (const { offset, from, size } of negligible ? this.flat : [])
      for (let k = 0; k < size; k++)
        if (Math.abs(moved[offset + k]) <= (negligible?.[from + k] ?? 0)) moved[offset + k] = 0;
    const canProject = geometry.factors.every(({ facts }) => facts.nearest || !facts.tangency);
    return canProject ? projectPoint(this.problem.manifold, moved) : followGeodesic(geometry, x, v)[0];
  }

  /** The model at another point, if every function is smooth there. */
  movedTo(x: Vector | undefined): Model | undefined {
    return unlessOutside(() => [x && Model.at(this.problem, x, this.frame.geometry)].find((model) => model?.isSmooth));
  }
}
