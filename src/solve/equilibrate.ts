// Units for the coordinates of a large Euclidean factor, whose Hessian is known only by its products.
import { SMALL } from '../large/model.ts';
import { entrywise, mapVector, maxAbs, norm, sum, zeros, type Vector } from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf } from '../registry/index.ts';
import { lagrangianHessian, type Iterate } from '../riptrm/iterate.ts';
import { rowSizes } from './start/infeasibility.ts';

/** Entries differ in scale if a tenth of them are below this share of their mean, as 1% are by chance. */
const SMALL_ENTRY = 0.01;
/** Each pass halves the logarithm of the spread that is left, so these bring 1e36 down to about 10. */
const PASSES = 5;
/** The noise of the probes alone seldom moves a unit by 2³, so a change is made only for one that is 2⁵ off. */
const LEAST_DOUBLINGS = 5;

/** 1 at each coordinate of such a factor. Undefined if there is none. */
export function largeMask(manifold: ManifoldSpec): Vector | undefined {
  const mask = zeros(ambientSize(manifold));
  for (const { spec, offset, size } of factorsOf(manifold))
    if (spec.kind === 'euclidean') mask.fill(1, offset, offset + size);
  return mask.length > SMALL && mask.includes(1) ? mask : undefined;
}

/** Powers of two near these lengths, if they differ enough. A typical length gets 1, and so does 0. */
function factorsFor(lengths: Vector): Vector | undefined {
  const exponents = mapVector(lengths, (length) => Math.log2(Math.abs(length)));
  const known = exponents.filter(Number.isFinite);
  const mean = sum(known) / known.length;
  const doublings = mapVector(exponents, (exponent) => (Number.isFinite(exponent) ? Math.round(exponent - mean) : 0));
  return maxAbs(doublings) >= LEAST_DOUBLINGS ? mapVector(doublings, (times) => 2 ** times) : undefined;
}

/** Factors for the sizes of a start's coordinates. A few may be small by chance. */
export function factorsAtStart(x: Vector): Vector | undefined {
  const entries = x.filter((entry) => entry !== 0);
  const small = (SMALL_ENTRY * norm(entries)) / Math.sqrt(entries.length);
  return entries.filter((entry) => Math.abs(entry) < small).length > entries.length / 10 ? factorsFor(x) : undefined;
}

/** Factors that give the rows of Hess L one size, by equilibration from random products (Bradley and Murray, 2011). */
export function equilibratingFactors(iterate: Iterate, mask: Vector): Vector | undefined {
  const hessian = lagrangianHessian(iterate, iterate.y);
  let units = mask;
  for (let pass = 0; pass < PASSES; pass++) {
    const rows = rowSizes((v) => entrywise(units, hessian(entrywise(units, v))), mask.length);
    units = mapVector(rows, (row, k) => row && units[k] / Math.sqrt(row));
    if (pass === 0 && !factorsFor(units)) return undefined;
  }
  return factorsFor(units);
}
