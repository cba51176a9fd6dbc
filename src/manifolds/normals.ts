// The gradients of equations h(x) = 0 on a manifold, factorised as N = Q·R in its metric by Gram-Schmidt with pivoting.
import { constant } from '../linalg/compiled.ts';
import {
  accumulate,
  combine,
  copyInto,
  dot,
  norm,
  scale,
  withWorkVectors,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import { length, type TangentSpace } from './manifold.ts';

/** The functions h at one point, with Euclidean derivatives in ambient coordinates. */
export interface Equations {
  readonly values: Vector;
  readonly egrads: readonly Vector[];
  jacobian(v: Vector): Vector;
  jacobianTranspose(w: Vector): Vector;
  /** v ↦ ∇²(Σ w_j h_j)·v */
  curvature(w: Vector): (v: Vector) => Vector;
}

/** A gradient with less than this share outside the span of the others depends on them: that part has six digits. */
export const DEPENDENT = 1e-10;
/** From this share on, the seminormal equations, whose error grows with its inverse square, lose nothing that matters. */
const WELL_APART = 0.25;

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
  separation = 1;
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
    this.units = this.gradients.map(
      (n, j) => ((space.lower && length(space, n) / norm(lower(n))) || 1) * norm(equations.egrads[j]),
    );
    this.r = this.gradients.map(() => []);
    withWorkVectors(this.r.length, x.length, (room) => this.factorise(room, rank));
  }

  private factorise(room: readonly Vector[], rank: number): void {
    const { space } = this;
    const rest = this.gradients.map((n, j) => ({ j, remainder: copyInto(room[j], n) }));
    const shareOf = ({ j, remainder }: (typeof rest)[0]): number => length(space, remainder) / this.units[j] || 0;
    while (this.independent.length < rank && rest.length > 0) {
      const first = shareOf(rest[0]);
      const shares = first >= WELL_APART ? [first] : rest.map(shareOf);
      const best = shares.reduce((a, b) => Math.max(a, b));
      if (!(best > DEPENDENT)) break;
      // The earliest that is nearly the best, so that it is a later equation that is said to repeat the others.
      const pivot = shares.findIndex((share) => share >= best * WELL_APART);
      const [{ j, remainder }] = rest.splice(pivot, 1);
      // A second pass restores the orthogonality that cancellation lost in the first.
      const next = shares[pivot] < 0.5 ? this.removeAlongQ(space.project(remainder)) : remainder;
      const size = length(space, next);
      const unit = constant(scale(1 / size, next));
      const dual = space.lower?.(unit) ?? unit;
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

  /** Takes from a tangent vector, in place, all that changes any h_j. */
  makeTangential(v: Vector): Vector {
    if (this.q.length < 2 || this.separation < WELL_APART) return this.removeAlongQ(v);
    // By the seminormal equations, whose two products cost no more for many sparse gradients than for one.
    const { space, equations } = this;
    const lambda = this.solveR(this.solveRTransposed(equations.jacobian(v)));
    return accumulate(v, -1, space.gradient(equations.jacobianTranspose(lambda)));
  }

  /** The λ for which Σ λ_j grad h_j is nearest to a tangent vector. It is zero for the dependent equations. */
  multipliers(v: Vector): Vector {
    return this.solveR(this.duals.map((dual) => dot(dual, v)));
  }

  /** The shortest tangent vector that brings the independent equations to zero, to first order. */
  newtonStep(): Vector {
    return combine(this.x.length, this.q, this.solveRTransposed(scale(-1, this.equations.values)));
  }

  private removeAlongQ(v: Vector): Vector {
    this.q.forEach((unit, k) => accumulate(v, -dot(this.duals[k], v), unit));
    return v;
  }

  /** From coefficients along Q, which are overwritten, to those along the gradients. */
  private solveR(along: number[]): Vector {
    const lambda = zeros(this.r.length);
    for (let k = along.length - 1; k >= 0; k--) {
      const j = this.independent[k];
      lambda[j] = along[k] / this.r[j][k];
      for (let i = 0; i < k; i++) along[i] -= this.r[j][i] * lambda[j];
    }
    return lambda;
  }

  /** The coefficients along Q of a vector on which h has these slopes. */
  private solveRTransposed(slopes: Vector): number[] {
    const along: number[] = [];
    this.independent.forEach((j, k) => along.push((slopes[j] - dot(along, this.r[j])) / this.r[j][k]));
    return along;
  }
}
