// A symmetric form on a subspace, along its principal axes.
import { multiply } from '../../src/linalg/matrix.ts';
import {
  accumulate,
  combine,
  dot,
  norm,
  scale,
  tabulate,
  toVector,
  unitVector,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { matrixOf, nullSpace } from '../geometry/bases.ts';
import type { LinearMap } from '../measure/form.ts';

export interface Curved {
  readonly curvature: number;
  readonly direction: Vector;
}

export interface Axes {
  /** Ascending. */
  readonly curvatures: Vector;
  /** Σ weights[k]·axis k */
  expand(weights: Vector): Vector;
  /** The part of v along each axis. */
  weigh(v: Vector): Vector;
}

/** The matrix of the form in an orthonormal basis of a subspace. */
export const restricted = (matrix: Vector, basis: readonly Vector[]): Vector =>
  matrixOf((v) => multiply(matrix, v, v.length), basis);

function axesIn(basis: readonly Vector[], size: number, matrix: Vector): Axes {
  const { length } = basis;
  const { values, vectors } = symmetricEigen(matrix, length);
  return {
    curvatures: values,
    expand: (weights) => combine(size, basis, multiply(vectors, weights, length)),
    weigh: (v) =>
      multiply(
        tabulate(length, (k) => dot(basis[k], v)),
        vectors,
        length,
      ),
  };
}

/** On the vectors orthogonal to `normals`. */
export function principalAxes(matrix: Vector, size: number, normals: readonly Vector[]): Axes {
  const basis = nullSpace(normals, size);
  return axesIn(basis, size, normals.length === 0 ? matrix : restricted(matrix, basis));
}

/**
 * At most `count` axes, which carry all of `start` that `project` keeps: the Ritz vectors of its Krylov space, from
 * Lanczos's method with full reorthogonalisation (Parlett, The Symmetric Eigenvalue Problem, chapter 13).
 */
export function krylovAxes(apply: LinearMap, project: LinearMap, start: Vector, count: number): Axes {
  const basis: Vector[] = [];
  /** What is new in v. A remainder that keeps shrinking was only rounding (Kahan's "twice is enough"). */
  function remainder(v: Vector): Vector {
    for (let pass = 0; pass < 3; pass++) {
      const before = norm(v);
      v = toVector(project(v));
      for (const unit of basis) accumulate(v, -dot(unit, v), unit);
      if (pass > 0 && norm(v) > before / 2) return v;
    }
    return zeros(v.length);
  }
  const [diagonal, couplings]: number[][] = [[], []];
  for (let next = remainder(start); basis.length < count && norm(next) > 0;) {
    const unit = scale(1 / norm(next), next);
    const image = apply(unit);
    basis.push(unit);
    diagonal.push(dot(unit, image));
    couplings.push(norm((next = remainder(image))));
  }
  const { length } = basis;
  const tridiagonal = tabulate(length * length, (k) => {
    const [i, j] = [Math.floor(k / length), k % length];
    return i === j ? diagonal[i] : Math.abs(i - j) === 1 ? couplings[Math.min(i, j)] : 0;
  });
  return axesIn(basis, start.length, tridiagonal);
}

/** Undefined if the subspace is {0}. */
export const leastOf = ({ curvatures, expand }: Axes): Curved | undefined =>
  curvatures.length > 0 ? { curvature: curvatures[0], direction: expand(unitVector(curvatures.length, 0)) } : undefined;
