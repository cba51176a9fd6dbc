// Orthonormal coordinates on a tangent space that is too large for a basis.
import { addSparseProduct, constantSparse, type SparseMatrix } from '../../src/linalg/sparse.ts';
import {
  combine,
  dot,
  sum,
  tabulate,
  toVector,
  unitVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import type { LinearMap } from '../local/linear.ts';
import { basesOf } from './bases.ts';
import type { Factor } from './geometry.ts';

/** A map that changes nothing may return the vector that it was given. */
export interface Chart {
  /** From coordinates to a tangent vector. */
  readonly expand: LinearMap;
  /** Its transpose: from a Euclidean gradient to the coordinates of the Riemannian one. */
  readonly slopes: LinearMap;
  /** Onto the coordinates that stand for tangent vectors. */
  readonly project: InPlaceMap;
  /** The metric. */
  readonly lower: LinearMap;
}

/** The map of a factor this small is cheaper as a table than as a call: 16 takes in poses and 4 × 4 rotations. */
const TINY = 16;

const unchanged: LinearMap = (v) => v;

/** The block-diagonal matrix of the maps of the tiny factors. */
function tableOf(factors: readonly Factor[], maps: readonly InPlaceMap[]): SparseMatrix {
  const stored = sum(factors.map(({ size }) => (size <= TINY ? size * size : 0)));
  const rows = sum(factors.map(({ size }) => size));
  const [starts, indices, values] = [new Int32Array(rows + 1), new Int32Array(stored), zeros(stored)];
  factors.forEach(({ offset, size }, k) => {
    const width = size <= TINY ? size : 0;
    for (let i = offset; i < offset + size; i++) starts[i + 1] = starts[i] + width;
    for (let j = 0; j < width; j++) {
      const column = maps[k](unitVector(size, j));
      for (let i = 0, at = starts[offset] + j; i < size; i++, at += size) {
        indices[at] = offset + j;
        values[at] = column[i];
      }
    }
  });
  return constantSparse({ rows, columns: rows, starts, indices, values });
}

/** Each factor's map on its own coordinates. One that is `reused` many times is worth a table. */
export function blockwise(factors: readonly Factor[], maps: readonly InPlaceMap[], reused = true): InPlaceMap {
  if (maps.length === 1 || maps.every((map) => map === unchanged)) return maps[0];
  const called = [...factors.keys()].filter((k) => !reused || factors[k].size > TINY);
  const table = called.length < factors.length ? tableOf(factors, maps) : undefined;
  return (v) => {
    const out = zeros(v.length);
    if (table) addSparseProduct(out, 1, table, v, 1, false);
    for (const k of called) {
      const { offset, size } = factors[k];
      out.set(maps[k](v.subarray(offset, offset + size)), offset);
    }
    return out;
  };
}

/** From the facts. A kind that does not state enough of them has a basis written out, and spare coordinates that stay 0. */
function chartOf(factor: Factor, x: Vector): Partial<Chart> {
  const { facts, size } = factor;
  const [project, root, lower] = [facts.project?.(x), facts.gradientRoot?.(x), facts.metric?.(x)];
  if ((project || !facts.tangency) && (root || !lower))
    return { expand: root ?? project, slopes: root ?? project, project, lower };
  const { basis } = basesOf(factor, x);
  return {
    expand: (c) => combine(size, basis, c),
    slopes: (a) => tabulate(size, (k) => (k < basis.length ? dot(basis[k], a) : 0)),
    project: (c) => toVector(c).fill(0, basis.length),
    lower,
  };
}

export function chartAt(factors: readonly Factor[], x: Numbers): Chart {
  const charts = factors.map((factor) => chartOf(factor, factor.of(x)));
  const joined = (name: keyof Chart): InPlaceMap =>
    blockwise(
      factors,
      charts.map((chart) => chart[name] ?? unchanged),
    );
  const [project, lower] = [joined('project'), joined('lower')];
  if (charts.every((chart) => chart.expand === chart.project))
    return { expand: project, slopes: project, project, lower };
  return { expand: joined('expand'), slopes: joined('slopes'), project, lower };
}
