// Units for the coordinates of a large Euclidean factor, whose Hessian is known only by its products.
import { SMALL } from '../large/model.ts';
import { probeOf } from '../large/preconditioner.ts';
import { entrywise, maxAbs, norm, sum, zeros, type Vector } from '../linalg/vector.ts';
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

/** Powers of two near the `lengths`, if the `sample` differs in scale. A typical length gets 1, and so does 0. */
export function factorsFor(sample: Vector, lengths = (): Vector => sample.map(Math.abs)): Vector | undefined {
  const entries = sample.filter((entry) => entry !== 0);
  const small = (SMALL_ENTRY * norm(entries)) / Math.sqrt(entries.length);
  if (entries.filter((entry) => Math.abs(entry) < small).length <= entries.length / 10) return undefined;
  const exponents = lengths().map(Math.log2);
  const known = exponents.filter(Number.isFinite);
  const mean = sum(known) / known.length;
  const doublings = exponents.map((exponent) => (Number.isFinite(exponent) ? Math.round(exponent - mean) : 0));
  return maxAbs(doublings) >= LEAST_DOUBLINGS ? doublings.map((times) => 2 ** times) : undefined;
}

/** Factors that give the rows of Hess L one size, by equilibration from random products (Bradley and Murray, 2011). */
export function equilibratingFactors(iterate: Iterate, mask: Vector): Vector | undefined {
  const hessian = lagrangianHessian(iterate, iterate.y);
  const inUnits = (units: Vector) => (v: Vector) => entrywise(units, hessian(entrywise(units, v)));
  const refined = (units: Vector): Vector =>
    rowSizes(inUnits(units), mask.length).map((row, k) => row && units[k] / Math.sqrt(row));
  return factorsFor(inUnits(mask)(probeOf(iterate.manifold)), () => Array(PASSES).fill(0).reduce(refined, mask));
}
