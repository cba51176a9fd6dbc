// Units for the entries of a factor, from the Hessian's products alone.
import { hessianAt } from '../large/model.ts';
import { symmetricPart, transpose } from '../linalg/matrix.ts';
import {
  addScaled,
  dot,
  entrywise,
  mapVector,
  maxAbs,
  norm,
  partsOf,
  sum,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../manifolds/spec.ts';
import { once } from '../once.ts';
import { factorsOf } from '../registry/index.ts';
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
  const known = exponents.filter(Number.isFinite);
  return sum(known) / known.length;
}

/** Whole exponents near these, in a pattern that maps the factor to itself. Those that are not finite are unknown. */
function admissible(spec: FactorSpec, exponents: Vector): Vector {
  const whole = (exponent: number): number => (Number.isFinite(exponent) ? Math.round(exponent) : 0);
  if (spec.kind !== 'fixed-rank')
    return mapVector(spec.kind === 'euclidean' ? exponents : symmetricPart(exponents, spec.n), whole);
  const { n, p } = spec;
  const ofRows = partsOf(exponents, n).map((row) => whole(meanOf(row)));
  const rest = mapVector(exponents, (own, k) => own - ofRows[Math.floor(k / p)]);
  const ofColumns = partsOf(transpose(rest, n), p).map((column) => whole(meanOf(column)));
  return mapVector(exponents, (_, k) => ofRows[Math.floor(k / p)] + ofColumns[k % p]);
}

/** Powers of two in proportion to these lengths, if they differ enough. A typical one is 1, but a length of 1 gets at `most`. */
export function factorsFor(manifold: ManifoldSpec, lengths: Vector, most = Infinity): Vector | undefined {
  const logs = mapVector(lengths, (length) => Math.log2(Math.abs(length)));
  const shift = Math.min(-meanOf(logs), Math.log2(most));
  const [exponents, doublings] = [mapVector(logs, (log) => log + shift), zeros(logs.length)];
  for (const { spec, offset, size } of factorsOf(manifold))
    if (SCALABLE.includes(spec.kind))
      doublings.set(admissible(spec, exponents.subarray(offset, offset + size)), offset);
  return maxAbs(doublings) >= LEAST_DOUBLINGS ? mapVector(doublings, (times) => 2 ** times) : undefined;
}

/** Factors for the sizes of a start's coordinates. A few may be small by chance. */
export function factorsAtStart(manifold: ManifoldSpec, x: Vector): Vector | undefined {
  const entries = x.filter((entry) => entry !== 0);
  const small = (SMALL_ENTRY * norm(entries)) / Math.sqrt(entries.length);
  const count = entries.filter((entry) => Math.abs(entry) < small).length;
  return count > entries.length / 10 ? factorsFor(manifold, x) : undefined;
}

/** With the equalities' part, and with no projection to mix its rows. */
const wholeHessian = ({ whole, problem, allMultipliers }: Reduced, { x, y, values }: Iterate) =>
  (whole === problem ? values : whole.evaluate(x)).lagrangianHessian(allMultipliers(x, y));

/**
 * Lengths that give the rows of the Euclidean Hess L one size, unless they nearly have one, by equilibration from random
 * products (Bradley and Murray, 2011). Where a row is zero, as in a linear programme, that of H stands in.
 */
export function evenLengths(reduced: Reduced, iterate: Iterate): Vector | undefined {
  const hessian = wholeHessian(reduced, iterate);
  let units = zeros(iterate.x.length).fill(1);
  const rowsOf = (apply: (v: Vector) => Vector): Vector =>
    rowSizes((v) => entrywise(units, apply(entrywise(units, v))), units.length);
  for (let pass = 0; pass < PASSES; pass++) {
    const [own, other] = [rowsOf(hessian), once(() => rowsOf(hessianAt(iterate).apply))];
    units = mapVector(own, (row, k) => units[k] && units[k] / Math.sqrt(row || other()[k] || Infinity));
    const least = maxAbs(units) / 2 ** LEAST_DOUBLINGS;
    if (pass === 0 && !units.some((unit) => unit > 0 && unit < least)) return undefined;
  }
  return units;
}

/** Whether a feasible point that is clearly lower lies downhill in these units. */
export function hidesDescent(reduced: Reduced, iterate: Iterate, units: Vector, negligible: number): boolean {
  const { x, y, space, values } = iterate;
  const gradient = space.gradient(lagrangianEgrad(iterate, y));
  const slopes = space.lower?.(gradient) ?? gradient;
  const uphill = entrywise(units, entrywise(units, slopes));
  const slope = dot(slopes, uphill);
  // The barrier keeps the objective up by Σ y·g.
  const least = negligible + dot(y, values.constraints) + RELATIVE_TOLERANCE * Math.abs(values.objective);
  const curvature = dot(uphill, wholeHessian(reduced, iterate)(uphill));
  for (let t = slope / Math.abs(curvature); t * slope > least && t < Infinity; t /= 4) {
    const z = reduced.onto(addScaled(x, -t, uphill));
    const there = z && reduced.problem.evaluate(z);
    if (there?.constraints.every((g) => g > 0) && there.objective < values.objective - least) return true;
  }
  return false;
}
