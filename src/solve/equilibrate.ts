// Units for the entries of a linear factor, from the Hessian's products alone.
import { hessianAt } from '../large/model.ts';
import { transpose } from '../linalg/matrix.ts';
import { addScaled, dot, entrywise, mapVector, maxAbs, norm, partsOf, zeros, type Vector } from '../linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../manifolds/spec.ts';
import { once } from '../once.ts';
import { factorsOf, shapeOf } from '../registry/index.ts';
import { lagrangianEgrad, type Iterate } from '../riptrm/iterate.ts';
import { RELATIVE_TOLERANCE } from './progress.ts';
import type { Reduced } from './reduced.ts';
import { rowSizes } from './start/infeasibility.ts';

/** Entries differ in scale if a tenth of them are below this share of their mean, as 1% are by chance. */
const SMALL_ENTRY = 0.01;
/** Each pass halves the logarithm of the spread that is left, so these bring 1e36 down to about 10. */
const PASSES = 5;
/** The noise of the probes alone seldom moves a unit by 2³, so a change is made only for one that is 2⁵ off. */
const LEAST_DOUBLINGS = 5;

/** The kinds that some changes of unit map to themselves, and whose metric they change. */
export const SCALABLE = ['euclidean', 'symmetric', 'skew', 'fixed-rank'];

/** The mean of those that are finite. */
function meanOf(exponents: Vector): number {
  let [total, count] = [0, 0];
  for (const exponent of exponents) if (Number.isFinite(exponent)) [total, count] = [total + exponent, count + 1];
  return total / count;
}

/** Whole exponents near these, in a pattern that maps the factor to itself. An unknown one stays NaN if it can. */
function admissible(spec: FactorSpec, exponents: Vector): Vector {
  if (spec.kind === 'euclidean') return mapVector(exponents, Math.round);
  const [n, p] = shapeOf(spec);
  if (spec.kind !== 'fixed-rank') {
    const mirror = transpose(exponents, n);
    return mapVector(exponents, (own, k) => Math.round(meanOf(Float64Array.of(own, mirror[k]))));
  }
  const ofRows = partsOf(exponents, n).map((row) => Math.round(meanOf(row)) || 0);
  const rest = mapVector(exponents, (own, k) => own - ofRows[Math.floor(k / p)]);
  const ofColumns = partsOf(transpose(rest, n), p).map((column) => Math.round(meanOf(column)) || 0);
  return mapVector(exponents, (_, k) => ofRows[Math.floor(k / p)] + ofColumns[k % p]);
}

/** Powers of two near these lengths, if they differ enough. A typical length gets 1, and so does 0. */
function factorsFor(manifold: ManifoldSpec, lengths: Vector): Vector | undefined {
  const exponents = mapVector(lengths, (length) => Math.log2(Math.abs(length)));
  const mean = meanOf(exponents);
  const doublings = zeros(lengths.length);
  for (const { spec, offset, size } of factorsOf(manifold)) {
    if (!SCALABLE.includes(spec.kind)) continue;
    const own = mapVector(exponents.subarray(offset, offset + size), (exponent) => exponent - mean);
    doublings.set(
      mapVector(admissible(spec, own), (times) => (Number.isFinite(times) ? times : 0)),
      offset,
    );
  }
  return maxAbs(doublings) >= LEAST_DOUBLINGS ? mapVector(doublings, (times) => 2 ** times) : undefined;
}

/** Factors for the sizes of a start's coordinates. A few may be small by chance. */
export function factorsAtStart(manifold: ManifoldSpec, x: Vector): Vector | undefined {
  const entries = x.filter((entry) => entry !== 0);
  const small = (SMALL_ENTRY * norm(entries)) / Math.sqrt(entries.length);
  const count = entries.filter((entry) => Math.abs(entry) < small).length;
  return count > entries.length / 10 ? factorsFor(manifold, x) : undefined;
}

/**
 * Factors that give the rows of the Euclidean Hess L one size, by equilibration from random products (Bradley and
 * Murray, 2011). Where a row is zero, as in a linear programme, that of H stands in.
 */
export function equilibratingFactors(
  reduced: Reduced,
  iterate: Iterate,
  mask: Vector,
  manifold = reduced.problem.manifold,
): Vector | undefined {
  const hessian = reduced.hessianAt(iterate);
  let units = mask;
  const rowsOf = (apply: (v: Vector) => Vector): Vector =>
    rowSizes((v) => entrywise(units, apply(entrywise(units, v))), mask.length);
  for (let pass = 0; pass < PASSES; pass++) {
    const [own, other] = [rowsOf(hessian), once(() => rowsOf(hessianAt(iterate).apply))];
    units = mapVector(own, (row, k) => units[k] && units[k] / Math.sqrt(row || other()[k] || Infinity));
    if (pass === 0 && !factorsFor(manifold, units)) return undefined;
  }
  return factorsFor(manifold, units);
}

/**
 * Whether a feasible point that is clearly lower lies downhill in equilibrated coordinates. A factor with a metric of its
 * own, such as `positive`, takes no such units, so there a slope may be negligible and yet go on for 1e12.
 */
export function hidesDescent(reduced: Reduced, iterate: Iterate, negligible: number): boolean {
  const { x, y, space, values } = iterate;
  const { lower } = space;
  const units =
    lower && equilibratingFactors(reduced, iterate, zeros(x.length).fill(1), { kind: 'euclidean', n: x.length });
  if (!units) return false;
  const slopes = lower(space.gradient(lagrangianEgrad(iterate, y)));
  const uphill = entrywise(units, entrywise(units, slopes));
  const slope = dot(slopes, uphill);
  // The barrier keeps the objective up by Σ y·g.
  const least = negligible + dot(y, values.constraints) + RELATIVE_TOLERANCE * Math.abs(values.objective);
  const curvature = dot(uphill, reduced.hessianAt(iterate)(uphill));
  for (let t = slope / Math.abs(curvature); t * slope > least && t < Infinity; t /= 4) {
    const z = reduced.onto(addScaled(x, -t, uphill));
    const there = z && reduced.problem.evaluate(z);
    if (there?.constraints.every((g) => g > 0) && there.objective < values.objective - least) return true;
  }
  return false;
}
