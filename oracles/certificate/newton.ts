// The search for a witness: Newton's method on the KKT equations. It may fail, but all that it returns has been checked.
import {
  add,
  addScaled,
  allFinite,
  dot,
  entrywise,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  quotients,
  scale,
  subtract,
  unitVector,
  zeros,
  type Vector,
} from '../../src/linalg/vector.ts';
import { nullSpace } from '../geometry/bases.ts';
import { Form } from '../local/form.ts';
import { conjugateResiduals, krylovBasis } from '../local/krylov.ts';
import { axesOn } from '../local/restriction.ts';
import { isAffordable, spanOf, type Span } from '../local/span.ts';
import { ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import { isWitness, iterateAt, moveFor, ratioOf, type Iterate } from './iterate.ts';
import type { Model } from './model.ts';
import { fitMultipliers } from './multipliers.ts';
import { Scaled } from './scaled.ts';
import { ACTIVE_REACH, DEFAULT_TOLERANCE, MARGIN, NEAR, shareFor, WITNESS } from './thresholds.ts';
import { filled } from './units.ts';

// These steer the search, and cannot make a wrong witness pass: each trades verdicts that are found for time. Lengths
// are shares of the problem's own size.
const NEWTON = {
  /** At a singular minimum the error shrinks only by a constant factor, 2/3 for x⁴. A step from products is dearer. */
  steps: { matrices: 150, products: 60 },
  /** The search ends at so many times the distance that is near. */
  furthest: { matrices: 30, products: 3 },
  /** How often constraints may be added to one step. */
  rounds: 100,
  /** A linear system is solved to this share of what the witness is allowed. */
  aim: 0.25,
  /** A step along no curvature is this long, so that a constraint ends it. */
  far: 1e6,
  /** Every `slow` steps, coordinates that have shrunk by a `vanishing` factor are tried at 0. */
  slow: 8,
  vanishing: [0.1, 1e-6],
};

/** A Hessian that is not finite is left out: the constraints may still fix the point. */
export const hessianOf = ({ scaled, y }: Iterate): Form =>
  scaled.hessian(y) ?? new Form(scaled.size, (v) => zeros(v.length), 0);

/** The step along the held constraints that takes `slope` away. It is very long where there is no curvature. */
function tangentStep({ model, scaled, allowance }: Iterate, hessian: Form, span: Span, slope: Vector): Vector {
  const { size, length } = scaled;
  if (!hessian.matrix) {
    const accepts = (rest: Vector): boolean => ratioOf(model, rest, allowance) <= NEWTON.aim;
    const limit = Math.min(LANCZOS.most, MARGIN * size) / span.cost;
    const room = zeros(size);
    const apply = (v: Vector): Vector => span.without(hessian.iterate(v), room);
    const { x, end } = conjugateResiduals(apply, slope, ITERATIVE.rounding * norm(slope), limit, { accepts });
    if (end === 'target' || !isAffordable(size, size)) return scale(-1, span.without(x));
  }
  const basis =
    hessian.matrix && span.basis ? nullSpace(span.basis, size) : krylovBasis(hessian.apply, span.without, slope, size);
  const { curvatures, expand, weigh } = axesOn(hessian.apply, basis, size);
  const flat = MARGIN * EPSILON * maxAbs(curvatures);
  return expand(
    mapVector(weigh(slope), (part, k) => {
      const downhill = -Math.sign(part) * Math.min(NEWTON.far * length, Math.abs(part / curvatures[k]) || 0);
      const step = Math.abs(curvatures[k]) > flat ? -part / curvatures[k] : downhill;
      if (Math.abs(step) <= NEAR.digits * length) return step;
      // A slope that is only rounding is no reason for a long step.
      const noise = NEWTON.aim * norm(entrywise(allowance, expand(unitVector(curvatures.length, k))));
      return Math.abs(part) > noise ? step : 0;
    }),
  );
}

/** The share of a step at which each constraint's linearisation would be crossed, starting from these values. */
function sharesToCross(scaled: Scaled, g: Vector, step: Vector): Vector {
  const [slopes, slack, error] = [scaled.slopesAlong(step), scaled.slack(), ITERATIVE.fit * norm(step)];
  return mapVector(g, (value, i) =>
    scaled.lengths[i] > 0 && value + slopes[i] < -slack[i] - error * scaled.lengths[i]
      ? Math.max(0, value) / Math.max(-slopes[i], Number.MIN_VALUE)
      : Infinity,
  );
}

/** The step down a slope over which its curvature would take it away. */
export function cauchyStep(hessian: Form, slope: Vector, longest: number): Vector {
  const steepness = norm(slope);
  if (steepness === 0) return slope;
  const direction = scale(-1 / steepness, slope);
  return scale(Math.min(longest, steepness / Math.abs(dot(direction, hessian.apply(direction)))), direction);
}

/** Newton's step. The constraints that it would cross first are held too, until it crosses none. */
export function newtonStep(iterate: Iterate): Vector | undefined {
  const { model, scaled, residual, allowance } = iterate;
  const hessian = hessianOf(iterate);
  let { held, span } = iterate;
  function firstCrossed(g: Vector, step: Vector): number[] {
    const shares = sharesToCross(scaled, g, step);
    for (const i of held) shares[i] = Infinity;
    const least = shares.reduce((a, b) => Math.min(a, b), Infinity);
    return [...shares.keys()]
      .filter((i) => shares[i] < Infinity && shares[i] <= 2 * least)
      .sort((i, j) => shares[i] - shares[j]);
  }
  for (let round = 0; round < NEWTON.rounds; round++) {
    const normal = span.reach(scale(-1, model.g));
    const slope = span.without(held.length > 0 ? add(residual, hessian.apply(normal)) : residual);
    // Most of what is missing shows along the slope itself, which costs one product.
    const isSteep = model.g.length > 0 && ratioOf(model, slope, allowance) > 1;
    const cauchy = isSteep && scale(2 / 3, cauchyStep(hessian, slope, NEWTON.far * scaled.length));
    let crossed = cauchy ? firstCrossed(add(model.g, scaled.slopesAlong(normal)), cauchy) : [];
    if (crossed.length === 0) {
      const step = add(normal, tangentStep(iterate, hessian, span, slope));
      crossed = firstCrossed(model.g, step);
      if (crossed.length === 0) return allFinite(step) ? step : undefined;
    }
    span = spanOf(scaled, (held = [...held, ...crossed]));
  }
  return undefined;
}

/** The point after a step. What the step's own rounding leaves of a coordinate is taken for 0. */
export function pointAfter({ model, times, unit }: Scaled, step: Vector): Vector | undefined {
  const [moves, rounding] = [times(step), WITNESS.ulps * EPSILON * norm(step)];
  return model.pointAt(moves, addScaled(scale(ITERATIVE.fit, moves.map(Math.abs)), rounding, unit));
}

/** Newton's method only tends to a singular solution at 0, so the coordinates that are vanishing are tried at 0. */
function atZero(from: Iterate, given: Model): Iterate | undefined {
  const [{ model }, hidden] = [from, moveFor(quotients(from.allowance, from.scaled.unit), from.units)];
  const tried = [model.x];
  for (const share of NEWTON.vanishing) {
    const negligible = mapVector(given.sizes, (size, k) => Math.max(share * size, hidden[k] || 0));
    if (!model.sizes.some((size, k) => size > 0 && size <= negligible[k])) break;
    const x = model.pointAt(zeros(negligible.length), negligible);
    const there = x && tried.every((other) => maxAbs(subtract(x, other)) > 0) && model.movedTo(x);
    const iterate = there && iterateAt(there, from);
    if (iterate && isWitness(iterate)) return iterate;
    if (x) tried.push(x);
  }
  return undefined;
}

/** The first multipliers come from a fit in which each coordinate is measured by its own size. */
export const firstIterate = (model: Model): Iterate =>
  iterateAt(model, { y: fitMultipliers(new Scaled(model, filled(model)), ACTIVE_REACH) });

function search(first: Iterate, tolerance: number, reach?: number): Iterate | undefined {
  const [given, path] = [first.model, first.model.frame.matrixFree ? 'products' : 'matrices'] as const;
  const furthest = NEWTON.furthest[path] * shareFor(tolerance);
  const isFar = ({ x }: Model): boolean =>
    given
      .absolute(given.frame.coordinates(subtract(x, given.x)))
      .some((move, k) => move > furthest * Math.max(given.trusted[k], first.units.lengths[k]));
  for (let [now, count] = [first, 0]; count < NEWTON.steps[path]; count++) {
    const isDone = isWitness(now);
    const exact = isDone || count % NEWTON.slow === NEWTON.slow - 1 ? atZero(now, given) : undefined;
    if (exact || isDone) return exact ?? now;
    if (isFar(now.model)) break;
    const step = newtonStep(now);
    const next = step && now.model.movedTo(pointAfter(now.scaled, step));
    if (!next) break;
    const hasMoved = maxAbs(subtract(next.x, now.model.x)) > 0;
    now = iterateAt(next, now, reach);
    if (!hasMoved && !isWitness(now)) break;
  }
  return undefined;
}

/** A KKT point, exact to rounding. The search ends well beyond what is near at this tolerance. */
export function findWitness(first: Iterate, tolerance: number): Iterate | undefined {
  const { model } = first;
  function holdingNone(): Iterate | undefined {
    // A nearby constraint may have been held only because it takes up the point's error.
    const second = first.held.length > 0 ? iterateAt(model, first, 0) : first;
    return String(second.held) === String(first.held) ? undefined : search(second, tolerance, 0);
  }
  function fromZero(): Iterate | undefined {
    // A coordinate that is only the error of a 0 gives units in which the active constraints seem far away.
    if (!model.sizes.some((size) => size > 0 && size <= DEFAULT_TOLERANCE)) return undefined;
    const x = model.pointAt(zeros(model.sizes.length), zeros(model.sizes.length).fill(DEFAULT_TOLERANCE));
    const there = x && model.movedTo(x);
    return there ? search(firstIterate(there), tolerance) : undefined;
  }
  return search(first, tolerance) ?? holdingNone() ?? fromZero();
}
