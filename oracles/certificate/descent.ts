// The witness of a refusal: a feasible point that is visibly lower.
import { add, dot, mapVector, maxAbs, scale, subtract, sum, zeros, type Vector } from '../../src/linalg/vector.ts';
import { probesOf } from '../local/linear.ts';
import { spanOf } from '../local/span.ts';
import type { Truth } from '../measure/estimate.ts';
import { ratioOf, type Iterate } from './iterate.ts';
import { unlessOutside, type Model } from './model.ts';
import { fitMultipliers } from './multipliers.ts';
import { cauchyStep, firstIterate, hessianOf, newtonStep, pointAfter } from './newton.ts';
import type { Scaled } from './scaled.ts';
import { MARGIN } from './thresholds.ts';
import { filled, type Units } from './units.ts';

/** So many cuts take a step from the problem's size to below ε of it. */
const CUTS = 30;
/** How often a step is bent back onto the constraints. It trades refusals for time. */
const CORRECTIONS = 30;

export interface Reached {
  readonly x: Vector;
  readonly objective: number;
}

export interface Descent {
  /** In the model's coordinates. */
  readonly direction: Vector;
  /** Absent where the fall is too small for the objective's values to show. */
  readonly lower?: Reached;
}

/** The feasible point that a step leads to, once it is bent back onto the constraints that it crosses. */
function restored(scaled: Scaled, step: Vector): Reached | undefined {
  const { problem, isEquality } = scaled.model;
  const crossed = new Set(problem.equalities);
  let span = undefined;
  for (let pass = 0, worst = Infinity; pass < CORRECTIONS; pass++) {
    const x = pointAfter(scaled, step);
    const values = x && unlessOutside(() => problem.evaluate(x));
    if (!values) return undefined;
    const violations = scaled.violations(values.constraints);
    if (maxAbs(violations) === 0) return { x, objective: values.objective };
    const [known, furthest] = [crossed.size, maxAbs(mapVector(violations, (by, i) => by && by / scaled.lengths[i]))];
    violations.forEach((by, i) => by > 0 && crossed.add(i));
    if (!(furthest < Infinity) || (crossed.size === known && furthest >= worst)) return undefined;
    if (!span || crossed.size > known) span = spanOf(scaled, [...crossed]);
    const aims = mapVector(values.constraints, (g, i) => (isEquality[i] ? -g : Math.max(0, -g)));
    [step, worst] = [add(step, span.reach(aims)), furthest];
  }
  return undefined;
}

/** The most that rounding could seem to lower the objective, by its own error or by crossing a constraint. */
const fallByRounding = ({ model, y, scaled }: Iterate): number =>
  MARGIN * model.noise().f + sum(mapVector(scaled.slack(), (slack, i) => Math.abs(y[i]) * slack));

/** Whether a point differs from the model's by more than these amounts. */
const isBeyond = (model: Model, move: Vector, digits: Vector): boolean =>
  model.absolute(move).some((size, k) => size > digits[k]);

/** Ever shorter steps, until one gains a fair share of what its slope promises. */
function backtrack(iterate: Iterate, step: Vector, digits: Vector): Reached | undefined {
  const { model, scaled } = iterate;
  const least = fallByRounding(iterate);
  // Where constraints touch, only the shortest steps that count are feasible, so the last cut must not jump over them.
  const shorter = (long: Vector): Vector =>
    scale(isBeyond(model, scaled.times(long), scale(4, digits)) ? 1 / 4 : 1 / 2, long);
  for (let count = 0; count < CUTS; count++, step = shorter(step)) {
    if (!(-dot(model.gradient, scaled.times(step)) > least && isBeyond(model, scaled.times(step), digits))) break;
    const reached = restored(scaled, step);
    if (!reached) continue;
    const move = model.frame.coordinates(subtract(reached.x, model.x));
    const promised = -dot(model.gradient, move);
    const fall = model.values.objective - reached.objective;
    if (fall > Math.max(least, promised / MARGIN) && fall < Infinity && isBeyond(model, move, digits)) return reached;
  }
  return undefined;
}

/** The constraints that the point is on, or across, and whether their gradients are independent. */
export function touchedBy(scaled: Scaled): { active: number[]; licq: Truth } {
  const [{ g, isEquality }, slack] = [scaled.model, scaled.slack()];
  const active = [...g.keys()].filter((i) => isEquality[i] || g[i] <= slack[i]);
  return { active, licq: spanOf(scaled, active).independent };
}

/** Ways down that go beyond the point's last `digits`, the cheapest first. */
export function* descents(iterate: Iterate, digits: Vector): Generator<Descent, void, void> {
  const { model, scaled, allowance } = iterate;
  const steepest = scaled.times(model.gradL(fitMultipliers(scaled, 0)));
  const step = cauchyStep(hessianOf(iterate), steepest, scaled.length);
  function* along(way: Vector): Generator<Descent, void, void> {
    const lower = backtrack(iterate, way, digits);
    if (lower) yield { direction: scaled.times(way), lower };
  }
  yield* along(step);
  const newton = newtonStep(iterate);
  if (newton) yield* along(scale(-Math.sign(dot(steepest, newton)), newton));
  // Under LICQ a direction that the linearised constraints allow is truly open, so a clear slope is enough.
  const isHidden = -dot(steepest, step) < MARGIN * fallByRounding(iterate);
  const isClear = ratioOf(model, steepest, allowance) > MARGIN && isBeyond(model, scaled.times(step), digits);
  if (isHidden && isClear && touchedBy(scaled).licq) yield { direction: scaled.times(step) };
}

/** The best step from a point that is lower than the `given` one. Coordinates that have halved since are also tried at 0. */
export function lowerStill(given: Model, { x, objective }: Reached): Reached | undefined {
  const [there, none] = [given.movedTo(x), zeros(given.sizes.length)];
  const atZero = there?.movedTo(there.pointAt(none, scale(1 / 2, given.sizes)));
  const starts = there && atZero && maxAbs(subtract(atZero.x, x)) > 0 ? [there, atZero] : there ? [there] : [];
  const reached = starts.flatMap((start) =>
    [...descents(firstIterate(start), none)].flatMap(({ lower }) => lower ?? []),
  );
  return reached.filter((next) => next.objective < objective).sort((a, b) => a.objective - b.objective)[0];
}

/** About how much the objective changes when a point moves by half its size. Derivatives miss this at a flat minimum. */
export function changeAround(model: Model, units?: Units): number {
  const { problem, values, sizes } = model;
  const lengths = mapVector(units?.lengths ?? filled(model), (length, k) => sizes[k] || Math.min(1, length));
  const changes = [0.5, -0.5].map((share) => {
    const x = model.pointAt(mapVector(probesOf(sizes.length)[0], (probe, k) => share * Math.sign(probe) * lengths[k]));
    return Math.abs(((x && unlessOutside(() => problem.evaluate(x).objective)) ?? NaN) - values.objective);
  });
  return Math.min(...changes.filter(Number.isFinite));
}
