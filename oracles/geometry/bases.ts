// Orthonormal bases of subspaces and tangent spaces, written out in full.
import { symmetricPart, timesTranspose } from '../../src/linalg/matrix.ts';
import {
  accumulate,
  combine,
  concatenate,
  dot,
  maxAbs,
  norm,
  scale,
  tabulate,
  unitVector,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import { DEPENDENT } from '../measure/tolerance.ts';
import type { Factor } from './geometry.ts';

function dotOver(indices: readonly number[], a: Vector, b: Vector): number {
  let total = 0;
  for (const i of indices) total += a[i] * b[i];
  return total;
}

/** An orthonormal basis of the vectors orthogonal to all `rows`, by one reflection for each independent row. */
export function nullSpace(rows: readonly Numbers[], size: number): Vector[] {
  const basis = Array.from({ length: size }, (_, k) => unitVector(size, k));
  for (const normal of orthonormalise(rows, { negligible: DEPENDENT, limit: size })) {
    // The equations of most manifolds each touch a few coordinates.
    const support = [...normal.keys()].filter((i) => normal[i] !== 0);
    const mirror = tabulate(basis.length, (k) => dotOver(support, basis[k], normal));
    const largest = maxAbs(mirror);
    const pivot = mirror.findIndex((value) => Math.abs(value) === largest);
    mirror[pivot] += Math.sign(mirror[pivot]) * norm(mirror);
    const [moved, weights] = [basis.filter((_, k) => mirror[k] !== 0), mirror.filter((weight) => weight !== 0)];
    const shift = scale(-2 / dot(weights, weights), combine(size, moved, weights));
    moved.forEach((vector, k) => accumulate(vector, weights[k], shift));
    basis.splice(pivot, 1);
  }
  return basis;
}

function kernelOf(map: ((v: Vector) => Vector) | undefined, size: number): Vector[] {
  if (!map) return nullSpace([], size);
  const columns = Array.from({ length: size }, (_, k) => map(unitVector(size, k)));
  return nullSpace(
    Array.from(columns[0], (_, i) => tabulate(size, (k) => columns[k][i])),
    size,
  );
}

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
