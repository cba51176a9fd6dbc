// Orthonormal bases of subspaces and tangent spaces, written out in full.
import { symmetricPart, timesTranspose, transpose } from '../../src/linalg/matrix.ts';
import {
  accumulate,
  concatenate,
  dot,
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
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { DEPENDENT } from '../measure/tolerance.ts';
import type { Factor } from './geometry.ts';

/** An orthonormal basis of the vectors orthogonal to all `rows`, by one reflection for each independent row. */
export function nullSpace(rows: readonly Numbers[], size: number): Vector[] {
  const basis = Array.from({ length: size }, (_, k) => unitVector(size, k));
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
  const rows = transpose(concatenate(Array.from({ length: size }, (_, k) => map(unitVector(size, k)))), size);
  return nullSpace(partsOf(rows, rows.length / size), size);
}

export const dotEach = (vectors: readonly Vector[], a: Numbers): Vector =>
  tabulate(vectors.length, (k) => dot(vectors[k], a));

/** The matrix of apply(v)·w over the vectors of a basis, made symmetric. */
export function matrixOf(apply: (v: Vector) => Vector, basis: readonly Vector[]): Vector {
  const images = concatenate(basis.map((v) => apply(v)));
  return symmetricPart(timesTranspose(images, concatenate(basis), basis[0]?.length ?? 0), basis.length);
}

export type Bases = Readonly<Record<'directions' | 'basis' | 'duals', Vector[]>>;

/** A case is generated and then judged at the same point, so each factor's latest bases are kept. */
const latest = new WeakMap<object, Bases & { x: Vector }>();

export function basesOf({ spec, facts, size }: Factor, x: Vector): Bases {
  const known = latest.get(spec);
  if (known?.x.every((entry, k) => entry === x[k])) return known;
  const lower = facts.metric?.(x);
  const directions = kernelOf(facts.tangency?.(x), size);
  const basis = lower ? orthonormalise(directions, { lower }) : directions;
  const bases = { x, directions, basis, duals: lower ? basis.map((v) => lower(v)) : basis };
  latest.set(spec, bases);
  return bases;
}
