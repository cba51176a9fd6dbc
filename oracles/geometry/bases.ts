// Orthonormal bases of subspaces and tangent spaces, written out in full.
import { symmetricPart, timesTranspose, transpose } from '../../src/linalg/matrix.ts';
import {
  accumulate,
  asVector,
  concatenate,
  dot,
  listed,
  maxAbs,
  mix,
  norm,
  partsOf,
  tabulate,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { oncePer } from '../../src/once.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { recently, type Facts } from '../../src/registry/facts.ts';
import { DEPENDENT } from '../measure/tolerance.ts';
import type { Factor } from './geometry.ts';

/** An orthonormal basis of the vectors orthogonal to all `rows`, by one reflection for each independent row. */
export function nullSpace(rows: readonly Numbers[], size: number): Vector[] {
  const basis = listed(size, (k) => unitVector(size, k));
  const [support, shift] = [new Int32Array(size), zeros(size)];
  for (const normal of orthonormalise(rows, { negligible: DEPENDENT, limit: size })) {
    // The equations of most manifolds each touch a few coordinates.
    let count = 0;
    for (let i = 0; i < size; i++) if (normal[i] !== 0) support[count++] = i;
    const mirror = zeros(basis.length);
    for (let k = 0; k < mirror.length; k++) {
      let along = 0;
      for (let j = 0, vector = basis[k]; j < count; j++) along += vector[support[j]] * normal[support[j]];
      mirror[k] = along;
    }
    const largest = maxAbs(mirror);
    const pivot = mirror.findIndex((value) => Math.abs(value) === largest);
    mirror[pivot] += Math.sign(mirror[pivot]) * norm(mirror);
    shift.fill(0);
    for (let k = 0; k < mirror.length; k++) if (mirror[k] !== 0) accumulate(shift, mirror[k], basis[k]);
    mix(-2 / dot(mirror, mirror), shift, 0, shift);
    for (let k = 0; k < mirror.length; k++) if (mirror[k] !== 0) accumulate(basis[k], mirror[k], shift);
    basis.splice(pivot, 1);
  }
  return basis;
}

function kernelOf(map: ((v: Vector) => Vector) | undefined, size: number): Vector[] {
  if (!map) return nullSpace([], size);
  const rows = transpose(concatenate(listed(size, (k) => map(unitVector(size, k)))), size);
  return nullSpace(partsOf(rows, rows.length / size), size);
}

export function dotEach(vectors: readonly Vector[], values: Numbers): Vector {
  const a = asVector(values);
  return tabulate(vectors.length, (k) => dot(vectors[k], a));
}

/** The matrix of apply(v)·w over the vectors of a basis, made symmetric. */
export function matrixOf(apply: (v: Vector) => Vector, basis: readonly Vector[]): Vector {
  const images = concatenate(basis.map((v) => apply(v)));
  return symmetricPart(timesTranspose(images, concatenate(basis), basis[0]?.length ?? 0), basis.length);
}

export type Bases = Readonly<Record<'directions' | 'basis' | 'duals', Vector[]>>;

const basesBy = oncePer((facts: Facts) =>
  recently((x): Bases => {
    const lower = facts.metric?.(x);
    const directions = kernelOf(facts.tangency?.(x), x.length);
    const basis = lower ? orthonormalise(directions, { lower }) : directions;
    return { directions, basis, duals: lower ? basis.map((v) => lower(v)) : basis };
  }),
);

/** Where every direction is tangent and there is no metric, they are the same at each point. */
export const basesOf = ({ facts }: Factor, x: Vector): Bases =>
  basesBy(facts)(facts.tangency || facts.metric ? x : zeros(x.length));
