// The gradients of equations h(x) = 0 on a manifold, factorised as N = Q·R in its metric by Gram-Schmidt with pivoting.
import { accumulate, combine, dot, norm, toVector, scale, zeros, type Vector } from '../linalg/vector.ts';
import { length, type TangentSpace } from './manifold.ts';

/** The functions h at one point, with Euclidean derivatives in ambient coordinates. */
export interface Equations {
  readonly values: Vector;
  readonly egrads: readonly Vector[];
  /** v ↦ ∇²(Σ w_j h_j)·v */
  curvature(w: Vector): (v: Vector) => Vector;
}

/** A gradient with less than this share outside the span of the others depends on them. */
export const DEPENDENT = 1e-10;

export class Normals {
  readonly x: Vector;
  readonly space: TangentSpace;
  readonly equations: Equations;
  /** grad h_j */
  readonly gradients: Vector[];
  /** The length that each would have if no part of ∇h_j were normal to the manifold. */
  readonly units: number[];
  /** The equations whose gradients span the rest, in the order of Q. */
  readonly independent: number[] = [];
  /** The least share that one of those has outside the span of the ones before it. */
  readonly separation: number = 1;
  private readonly q: Vector[] = [];
  private readonly duals: Vector[] = [];
  /** For each equation, its coefficients along Q. */
  private readonly r: number[][];

  /** At most `rank` gradients are taken as independent. */
  constructor(x: Vector, space: TangentSpace, equations: Equations, rank = equations.values.length) {
    this.x = x;
    this.space = space;
    this.equations = equations;
    const lower = (v: Vector): Vector => space.lower?.(v) ?? v;
    this.gradients = equations.egrads.map((egrad) => space.project(space.gradient(egrad)));
    this.units = this.gradients.map((n, j) => (length(space, n) / norm(lower(n)) || 1) * norm(equations.egrads[j]));
    this.r = this.gradients.map(() => []);
    const rest = this.gradients.map((n, j) => ({ j, remainder: toVector(n) }));
    while (this.independent.length < rank && rest.length > 0) {
      const shares = rest.map(({ j, remainder }) => length(space, remainder) / this.units[j] || 0);
      const best = shares.reduce((a, b) => Math.max(a, b));
      if (!(best > DEPENDENT)) break;
      // The earliest that is nearly the best, so that it is a later equation that is said to repeat the others.
      const pivot = shares.findIndex((share) => share >= best / 4);
      const [{ j, remainder }] = rest.splice(pivot, 1);
      // A second pass restores the orthogonality that cancellation lost in the first.
      const next = shares[pivot] < 0.5 ? this.tangential(space.project(remainder)) : remainder;
      const size = length(space, next);
      const unit = scale(1 / size, next);
      const dual = lower(unit);
      this.r[j].push(size);
      for (const other of rest) {
        const along = dot(dual, other.remainder);
        this.r[other.j].push(along);
        accumulate(other.remainder, -along, unit);
      }
      this.independent.push(j);
      this.q.push(unit);
      this.duals.push(dual);
      this.separation = Math.min(this.separation, shares[pivot]);
    }
  }

  /** The part of a tangent vector along which no h_j changes. */
  tangential(v: Vector): Vector {
    const part = toVector(v);
    this.q.forEach((unit, k) => accumulate(part, -dot(this.duals[k], part), unit));
    return part;
  }

  /** The λ for which Σ λ_j grad h_j is nearest to a tangent vector. It is zero for the dependent equations. */
  multipliers(v: Vector): Vector {
    const along = this.duals.map((dual) => dot(dual, v));
    const lambda = zeros(this.r.length);
    for (let k = along.length - 1; k >= 0; k--) {
      const j = this.independent[k];
      lambda[j] = along[k] / this.r[j][k];
      for (let i = 0; i < k; i++) along[i] -= this.r[j][i] * lambda[j];
    }
    return lambda;
  }

  /** The shortest tangent vector that brings the independent equations to zero, to first order. */
  newtonStep(): Vector {
    const along: number[] = [];
    this.independent.forEach((j, k) => along.push(-(this.equations.values[j] + dot(along, this.r[j])) / this.r[j][k]));
    return combine(this.x.length, this.q, along);
  }
}
