// A unit for each coordinate, in which the trust region is a ball. It is the coordinate's own size, as in Dennis and
// Schnabel (1996, section 7.1), so a problem in other units has the same run. The objective and the constraints need
// none, since no rule compares one of them with a plain number.
import { constraintsHessian } from '../functions/constraints-hessian.ts';
import { SMALL } from '../large/model.ts';
import {
  add,
  combine,
  dot,
  EPSILON,
  mapVector,
  maxAbs,
  quotients,
  scale,
  unitVector,
  zeros,
  type Vector,
} from '../linalg/vector.ts';
import { length } from '../manifolds/manifold.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf } from '../registry/index.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { Evaluation, Problem } from '../riptrm/problem.ts';
import { RELATIVE_TOLERANCE, scaleAt } from './progress.ts';
import type { Reduced } from './reduced.ts';
import { evenLengths, factorsAtStart, factorsFor, hidesDescent, SCALABLE } from './equilibrate.ts';

/** A unit is kept until its coordinate is this many times as large. A change costs a second evaluation at one point. */
const OUTGROWN = 4;
/** A unit is at least this share of its coordinate's distance of change, so that a step of one unit crosses no constraint. */
const SHARE = 0.5;
/** A block this far below its unit would have three digits fewer than the others at the end. */
const FAR_BELOW = 1e-3;
/** A shared unit is a power of this, so it is 1 for sizes from 1e-3 to 1e3. Such problems then pay for no change of units. */
const COARSE = 2 ** 20;

interface Block {
  readonly from: number;
  readonly to: number;
  readonly isShared: boolean;
}

/**
 * The coordinates whose units follow their size together. A matrix kind is one block, and so is a large Euclidean factor,
 * since units that follow each coordinate would slow CG. Within it, they follow the curvature.
 */
function blocksOf(manifold: ManifoldSpec): Block[] {
  return factorsOf(manifold).flatMap(({ spec, offset, size }): Block[] => {
    if (spec.kind === 'euclidean' && (size === 1 || ambientSize(manifold) <= SMALL))
      return Array.from({ length: size }, (_, k) => ({ from: offset + k, to: offset + k + 1, isShared: false }));
    return SCALABLE.includes(spec.kind) ? [{ from: offset, to: offset + size, isShared: true }] : [];
  });
}

const nearestPower = (base: number, size: number): number => base ** Math.round(Math.log(size) / Math.log(base));
const isLength = (size: number): boolean => size > 0 && size < Infinity;

/**
 * For each coordinate, the least distance along it over which the objective or a constraint changes by its own size.
 * A constraint that is mostly this coordinate, as a bound at 0 is, says nothing. It is 0 where nothing does.
 */
function distancesOfChange(values: Evaluation, units: Vector): Vector {
  const axes = Array.from(units, (_, k) => unitVector(units.length, k));
  const slopes = mapVector(values.objectiveGradient(), Math.abs);
  const columns = axes.map((axis) => mapVector(values.jacobian(axis), Math.abs));
  const size = Math.abs(values.objective) + dot(slopes, units);
  const sizes = add(mapVector(values.constraints, Math.abs), combine(values.constraints.length, columns, units));
  const ofObjective = values.lagrangianHessian(zeros(sizes.length));
  const ofConstraints = constraintsHessian(
    values,
    mapVector(sizes, (own) => (own > 0 ? 1 / own : 0)),
  );
  return mapVector(units, (unit, k) => {
    const [curvature, bend] = [ofObjective, ofConstraints].map((hessian) => Math.abs(hessian(axes[k])[k]));
    const linear = [...quotients(sizes, columns[k])].filter((distance) => distance > OUTGROWN * unit);
    const own = size > 0 ? [size / slopes[k], Math.sqrt(size / curvature)] : [slopes[k] / curvature];
    const known = [...own, ...linear, Math.sqrt(1 / bend)].filter(isLength);
    return known.length > 0 ? Math.min(...known) : 0;
  });
}

export function initialUnits(problem: Problem, x: Vector): Vector {
  const blocks = blocksOf(problem.manifold);
  const shared = zeros(x.length);
  for (const { from, to, isShared } of blocks) if (isShared) shared.set(x.subarray(from, to), from);
  const units = factorsAtStart(problem.manifold, shared) ?? zeros(x.length).fill(1);
  for (const { from, to, isShared } of blocks) {
    const own = units.subarray(from, to);
    const size = maxAbs(quotients(x.subarray(from, to), own));
    own.set(scale(isShared ? nearestPower(COARSE, size || 1) : size, own));
  }
  // A coordinate may be small by chance, or 0. A second pass reaches those that are tied only to such coordinates.
  const single = x.length <= SMALL ? blocks.filter(({ isShared }) => !isShared) : [];
  for (let pass = 0; single.length > 0 && (pass === 0 || (pass === 1 && units.includes(0))); pass++) {
    const distances = distancesOfChange(problem.evaluate(x), units);
    for (const { from: k } of single) {
      const least = SHARE * distances[k];
      if (least > units[k]) units[k] = units[k] * nearestPower(2, least / units[k]) || least;
    }
  }
  // A variable that an equality fixes should keep all its digits.
  return mapVector(units, (unit) => (problem.equalities?.length ? nearestPower(2, unit || 1) : unit || 1));
}

/** To multiply the units by, if they must change. They are powers of two, so no point is rounded. */
export type Reviser = (last: Iteration, reduced: Reduced, isConverging: boolean, isSlow: boolean) => Vector | undefined;

/**
 * A unit follows its coordinate up, and a shared one back down to the user's. Units follow the curvature where they have
 * spoilt a step, and at the end of the run if a stiff coordinate has hidden others that are not solved yet, as a small
 * height hides the centre of a peak.
 */
export function unitReviser(manifold: ManifoldSpec): Reviser {
  const blocks = blocksOf(manifold);
  const isAnyShared = blocks.some(({ isShared }) => isShared);
  return ({ before, d, after: { iterate } }, reduced, isConverging, isSlow) => {
    const { x, space } = iterate;
    let due: Vector | undefined;
    for (const { from, to, isShared } of blocks) {
      const size = isShared ? maxAbs(x.subarray(from, to)) : Math.abs(x[from]);
      const hasShrunk = isShared && size < FAR_BELOW && maxAbs(reduced.units.subarray(from, to)) >= COARSE;
      const factor = size > OUTGROWN || hasShrunk ? nearestPower(isShared ? COARSE : 2, Math.max(size, EPSILON)) : 1;
      if (factor !== 1) (due ??= zeros(x.length).fill(1)).fill(factor, from, to);
    }
    // Newton's step would have halved the gradient, so one that had room to and did not was spoilt by the units.
    const isSpoilt = isSlow && isAnyShared && length(space, d) < before.radius / 2;
    if (due || blocks.length === 0 || !(isSpoilt || isConverging)) return due;
    const lengths = evenLengths(reduced, iterate);
    if (!lengths || isSpoilt) return lengths && factorsFor(manifold, lengths);
    // Units above every coordinate would loosen the tolerance.
    const even = factorsFor(manifold, lengths, maxAbs(mapVector(lengths, (own, k) => own && x[k] / own)) || Infinity);
    // Curvature alone says little of a coordinate that constraints hold, so a lower point must show the need.
    const isDue = even && hidesDescent(reduced, iterate, even, RELATIVE_TOLERANCE * scaleAt(iterate, even).scale);
    return isDue ? even : undefined;
  };
}
