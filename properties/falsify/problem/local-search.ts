// The one optimiser behind every search. A violation is stated as conditions on a point and some weights, and the
// measure is how far those are from holding. It is minimised by Levenberg and Marquardt's method, with the damping
// tied to the measure (Yamashita and Fukushima 2001), which converges although such solutions are seldom isolated.
// Its constants only steer it, since a witness checks what it finds. `npm run calibrate -- assumptions` shows the misses.
import { addScaled, allFinite, norm, padded, scale, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { dampedStep, type Row } from './damped-step.ts';
import type { SearchPoint } from './search-point.ts';

/** value = 0, or value ≥ 0. */
export interface Condition {
  readonly value: number;
  readonly isEquation?: boolean;
  /** `slope` is over the point's basis, then over the weights if they matter. `unit` defaults to its length. */
  linear(): { readonly slope: Vector; readonly noise: number; readonly unit?: number };
}

/** The same conditions, in the same order, at any point. */
type Conditions = (point: SearchPoint, weights: Vector) => Condition[];

/** Long work yields often, so that it can be watched and stopped. */
export type Work<Result> = Generator<void, Result, void>;

/** A step that leaves `share` of the measure is idle. The search ends after so many `idle` ones in a row, or `most`. */
const STEPS = { most: 80, idle: 3, share: 0.9 };
/** It also ends after a stretch of steps that together leave this share. */
const SLOW_PROGRESS = { steps: 10, share: 0.2 };
/** At a root of multiplicity m, Newton's step leaves (1 − 1/m)^m, from 1/4 to 1/e, and m times the step does better. */
const MULTIPLE_ROOT = { least: 0.15, most: 0.6, stretches: [2, 3, 4] };
/** Steps are limited as by a trust region, in the problem's lengths. */
const RADIUS = { first: 10, most: 100, factor: 3 };
/** It keeps the subproblem's factor invertible, with five digits to spare, where the solutions are not isolated. */
const LEAST_DAMPING = 1e-11;
/** A measure below `measure` is worth showing to a witness. So many `decades` out along an asymptote, all is rounding. */
const PROMISING = { measure: 1e-7, decades: 7 };

export function functionIs(point: SearchPoint, j: number, relation: '=' | '≥' | '≤', level = 0): Condition {
  const sign = relation === '≤' ? -1 : 1;
  const linear = () => ({ slope: scale(sign, point.slope(j)), noise: point.noise(j) });
  return { value: sign * (point.values[j] - level), isEquation: relation === '=', linear };
}

export const isFeasible = (point: SearchPoint, margins?: Vector): Condition[] =>
  point.constraints().map((j) => functionIs(point, j, '≥', margins?.[j - 1]));

/** The conditions at one point, each in units of distance, to be compared with those at the next. */
function linearise(conditions: readonly Condition[], size: number) {
  const rows = conditions.map(({ linear, isEquation }) => {
    const { slope, noise, unit = norm(slope) } = linear();
    return { normal: unit > 0 && allFinite(slope) ? scale(1 / unit, slope) : undefined, noise, unit, isEquation };
  });
  function miss({ value }: Condition, i: number): number {
    const beyond = Math.max(0, (rows[i].isEquation ? Math.abs(value) : -value) - rows[i].noise);
    // A condition with no slope cannot be helped by a step, but others may lead to where it can.
    return beyond === 0 ? 0 : rows[i].normal ? beyond / rows[i].unit : Math.sign(beyond);
  }
  function step(at: readonly Condition[], damping: number): Vector | undefined {
    const [equations, inequalities]: Row[][] = [[], []];
    rows.forEach(({ normal, noise, unit, isEquation }, i) => {
      const offset = Math.abs(at[i].value) <= noise ? 0 : at[i].value / unit;
      // An inequality that no step can reach is left out.
      if (!normal || (!isEquation && offset > 2 * RADIUS.most)) return;
      (isEquation ? equations : inequalities).push({ normal: padded(size, 0, normal), offset });
    });
    return dampedStep(size, damping, equations, inequalities);
  }
  return { step, measure: (at: readonly Condition[]): number => norm(at.map(miss)) };
}

const holds = ({ value, isEquation, linear }: Condition): boolean =>
  (!isEquation && value >= 0) || Math.abs(value) <= linear().noise;

/** Where it ends, whether the conditions hold there to rounding, and whether they come near enough to ask a witness. */
export function* localSearch(conditionsAt: Conditions, start: SearchPoint, firstWeights = zeros(0)) {
  const { dimension } = start.scaled.manifold;
  let here = { point: start, weights: firstWeights, conditions: conditionsAt(start, firstWeights) };
  let [radius, idle, kept] = [RADIUS.first, 0, 1];
  for (let count = 0; ; count++) {
    yield;
    const { point, weights, conditions } = here;
    const model = conditions.every(holds) ? undefined : linearise(conditions, dimension + weights.length);
    const measure = model?.measure(conditions) ?? 0;
    if (!model || !(measure > 0 && measure < Infinity) || idle >= STEPS.idle || count === STEPS.most) {
      const isPromising = measure < PROMISING.measure && point.decadesOut < start.decadesOut + PROMISING.decades;
      return { point, isMet: measure === 0, isPromising };
    }
    const tried = (d: Vector | undefined) => {
      const moved = d && point.stepped(d);
      if (!moved) return undefined;
      const next = { point: moved, weights: addScaled(weights, 1, d.subarray(dimension)) };
      const there = conditionsAt(moved, next.weights);
      return { ...next, conditions: there, left: model.measure(there) / measure };
    };
    // No step is longer than measure / (2·damping).
    const damping = Math.max(LEAST_DAMPING, measure / (2 * radius * Math.max(1, measure)));
    const d = model.step(conditions, damping);
    let next = tried(d);
    if (d && next && next.left > MULTIPLE_ROOT.least) {
      // Where the conditions have curved away from their tangents, a second-order correction comes back to them.
      const back = next.left > MULTIPLE_ROOT.most && model.step(next.conditions, damping);
      const others = back === false ? MULTIPLE_ROOT.stretches.map((m) => scale(m, d)) : [back && addScaled(d, 1, back)];
      for (const other of others) {
        const further = tried(other);
        if (!further || !(further.left < next.left)) break;
        next = further;
      }
    }
    if (next && next.left < 1) {
      [here, kept, idle] = [next, kept * next.left, next.left > STEPS.share ? idle + 1 : 0];
      radius = Math.min(RADIUS.most, RADIUS.factor * radius);
    } else [idle, radius] = [idle + 1 / 2, Math.min(radius, norm(d ?? [0]) / Math.max(1, measure)) / RADIUS.factor];
    if (count % SLOW_PROGRESS.steps === SLOW_PROGRESS.steps - 1)
      [idle, kept] = [kept > SLOW_PROGRESS.share ? STEPS.idle : idle, 1];
  }
}
