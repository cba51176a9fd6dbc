// Thousands of small factors of one kind. A product would spend its time calling them, so the operations that a solver
// repeats run through all of them in one loop. Without this, the benchmark's synchronisation takes half as long again.
import { compiled, constant } from '../linalg/compiled.ts';
import { determinant } from '../linalg/decompositions.ts';
import { corrections, projectFrames } from '../linalg/kernels/frames.ts';
import { normaliseVectors, projectUnitVectors, radialParts } from '../linalg/kernels/unit-vectors.ts';
import { toPolarFactors } from '../linalg/polar.ts';
import { accumulate, add, copyInto, norm, partsOf, withWorkVectors, zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import { writable, type Manifold, type TangentSpace } from './manifold.ts';

/** Factors that are embedded in the ambient space, with Hess f[v] = project(ehess − v·N) for N = sym(Xᵀ·egrad). */
export interface Batch {
  /** Every factor's N, in the form that `project` takes. */
  coefficients(x: Vector, a: Vector): Vector;
  /** A ← A − V·N, factor by factor, if V and N are given. Then A ← A − X·sym(XᵀA). */
  project(x: Vector, a: Vector, v?: Vector, normal?: Vector): Vector;
  /** Moves a point onto the manifold, in place. False if it is too far out for that. */
  restore(a: Vector): boolean;
}

export type RareOperations = Required<Omit<TangentSpace, 'lower' | 'project' | 'gradient' | 'hessian'>>;

/** A manifold's `at`. What a solver seldom asks for comes from `rareAt`, which without `closedForms` has only `exp`. */
export function batchedAt(batch: Batch, rareAt: (x: Vector) => RareOperations, closedForms: boolean): Manifold['at'] {
  return (point) => {
    const x = constant(point);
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
        const normal = constant(batch.coefficients(x, egrad));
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

const NONE = zeros(0);
const [radialPartsOf, projectVectors] = [compiled(radialParts, 1), compiled(projectUnitVectors, 1)];
const normalise = compiled(normaliseVectors, 1);
const [correctionsOf, projectEach] = [compiled(corrections, 1), compiled(projectFrames, 1)];

/** `count` unit vectors of n entries. Entry i of vector j is at i·down + j·across. */
export const unitVectors = (count: number, n: number, down: number, across: number): Batch => ({
  coefficients(x, a) {
    const out = zeros(count);
    radialPartsOf(out, x, a, count, n, down, across);
    return out;
  },
  project(x, a, v = NONE, normal = NONE) {
    projectVectors(a, x, v, normal, v !== NONE, count, n, down, across);
    return a;
  },
  restore: (a) => Boolean(normalise(a, count, n, down, across)),
});

/** `count` matrices, n × p with orthonormal columns, one after another. If `oriented`, they are rotations. */
export const frames = (count: number, n: number, p: number, oriented: boolean): Batch => ({
  coefficients(x, a) {
    const out = zeros(count * p * p);
    correctionsOf(out, x, a, count, n, p);
    return out;
  },
  project(x, a, v = NONE, normal = NONE) {
    projectEach(a, x, v, normal, v !== NONE, count, n, p);
    return a;
  },
  restore: (a) => toPolarFactors(a, count, n) && (!oriented || partsOf(a, count).every((q) => determinant(q, n) > 0)),
});
