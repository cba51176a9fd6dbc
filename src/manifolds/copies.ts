// Thousands of small factors of one kind. A product would spend its time calling them, so the operations that a solver
// repeats run through all of them in one loop.
import { simdProjectColumns } from '../linalg/simd/vectors.ts';
import { accumulate, add, copyInto, norm, withWorkVectors, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import { writable, type Manifold, type TangentSpace } from './manifold.ts';

/** Factors that are embedded in the ambient space, with Hess f[v] = project(ehess − v·N) for N = sym(Xᵀ·egrad). */
export interface Batch {
  /** Every factor's sym(XᵀA). */
  coefficients(x: Vector, a: Vector): Vector;
  /** A ← A − V·N, factor by factor, if V and N are given. Then A ← A − X·sym(XᵀA). */
  project(x: Vector, a: Vector, v?: Vector, normal?: Vector): Vector;
  /** Moves a point onto the manifold, in place. False if it is too far out for that. */
  restore(a: Vector): boolean;
}

export type RareOperations = Required<Omit<TangentSpace, 'lower' | 'project' | 'gradient' | 'hessian'>>;

/** A manifold's `at`. What a solver seldom asks for comes from `rareAt`, which without `closedForms` has only `exp`. */
export function batchedAt(batch: Batch, rareAt: (x: Vector) => RareOperations, closedForms: boolean): Manifold['at'] {
  return (x) => {
    const rare = once(() => rareAt(x));
    const project: TangentSpace['project'] = (a, overwrite) => batch.project(x, writable(a, overwrite));
    const geodesics: Partial<TangentSpace> = {
      log: (z) => rare().log(z),
      distance: (z) => rare().distance(z),
      transport: (v, w) => rare().transport(v, w),
    };
    return {
      project,
      gradient: project,
      hessian(egrad) {
        const normal = batch.coefficients(x, egrad);
        return (ehess, v, overwrite) => batch.project(x, writable(ehess, overwrite), v, normal);
      },
      retract(v) {
        const z = add(x, v);
        return batch.restore(z) ? z : rare().retract(v);
      },
      violation: once(() =>
        withWorkVectors(1, x.length, ([nearest]) =>
          batch.restore(copyInto(nearest, x)) ? norm(accumulate(nearest, -1, x)) : rare().violation(),
        ),
      ),
      basis: () => rare().basis(),
      exp: (v) => rare().exp(v),
      ...(closedForms && geodesics),
    };
  };
}

/** `count` unit vectors of n entries. Entry i of vector j is at i·down + j·across. */
export function unitVectors(count: number, n: number, down: number, across: number): Batch {
  const span = n * down;
  function along(x: Vector, a: Vector, first: number): number {
    let total = 0;
    for (let k = first, end = first + span; k < end; k += down) total += x[k] * a[k];
    return total;
  }
  return {
    coefficients(x, a) {
      const out = zeros(count);
      for (let j = 0; j < count; j++) out[j] = along(x, a, j * across);
      return out;
    },
    project: (x, a, v, normal) =>
      (across === 1 && simdProjectColumns(count, x, a, v, normal)) ||
      projectUnitVectors(count, span, down, across, x, a, v, normal),
    restore(a) {
      for (let j = 0; j < count; j++) {
        const square = along(a, a, j * across);
        if (!(square > 1e-280 && square < Infinity)) return false;
        const factor = 1 / Math.sqrt(square);
        for (let k = j * across, end = k + span; k < end; k += down) a[k] *= factor;
      }
      return true;
    },
  };
}

function projectUnitVectors(
  count: number,
  span: number,
  down: number,
  across: number,
  x: Vector,
  a: Vector,
  v?: Vector,
  normal?: Vector,
): Vector {
  for (let j = 0; j < count; j++) {
    const first = j * across;
    const end = first + span;
    let radial = 0;
    if (v && normal) {
      const pull = normal[j];
      for (let k = first; k < end; k += down) radial += x[k] * (a[k] -= pull * v[k]);
    } else for (let k = first; k < end; k += down) radial += x[k] * a[k];
    for (let k = first; k < end; k += down) a[k] -= radial * x[k];
  }
  return a;
}
