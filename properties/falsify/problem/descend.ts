// The one optimiser behind every search. A violation is stated as conditions on a point and some weights, and the
// measure is how far those are from holding. It is minimised by Levenberg and Marquardt's method, with the damping
// tied to the measure (Yamashita and Fukushima 2001), which converges although such solutions are seldom isolated.
import {
  addScaled,
  allFinite,
  combine,
  dot,
  norm,
  padded,
  scale,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { dampedStep, type Row } from './damped-step.ts';
import type { SearchPoint } from './search-point.ts';

/** value = 0, or value ≥ 0. */
export interface Condition {
  readonly value: number;
  readonly isEquation?: boolean;
  /** `slope` is over the site's basis, then over the weights if they matter. `unit` defaults to its length. */
  linear(): { readonly slope: Vector; readonly noise: number; readonly unit?: number };
}

/** The same conditions, in the same order, at any point. */
export type Goal = (site: SearchPoint, weights: Vector) => Condition[];

export interface Attempt {
  readonly site: SearchPoint;
  readonly weights: Vector;
  /** About the length of the step that is still needed. 0 once every condition holds to rounding. */
  readonly measure: number;
}

/** Long work yields often, so that it can be watched and stopped. */
export type Work<Result> = Generator<void, Result, void>;

const MOST_STEPS = 80;
/** A step that leaves this share of the measure is idle, and so many in a row end the attempt. */
const IDLE = { share: 0.9, steps: 3 };
/** So does a stretch of steps that together leave this share. */
const CRAWL = { share: 0.2, steps: 10 };
/** At a multiple root Newton's method keeps a share of the measure in this range, and a longer step does better. */
const MULTIPLE_ROOT = { least: 0.15, most: 0.6, stretches: [2, 3, 4] };
const LEAST_DAMPING = 1e-11;
const LONGEST_STEP = 100;
/** An inequality that no step can reach is left out of the subproblem. */
const OUT_OF_REACH = 2 * LONGEST_STEP;

export const functionIs = (site: SearchPoint, j: number, relation: '=' | '≥' | '≤', level = 0): Condition => {
  const sign = relation === '≤' ? -1 : 1;
  return {
    value: sign * (site.values[j] - level),
    isEquation: relation === '=',
    linear: () => ({ slope: scale(sign, site.slope(j)), noise: site.noise(j) }),
  };
};

export const isFeasible = (site: SearchPoint, margins?: Vector): Condition[] =>
  Array.from(site.evaluation.constraints, (_, i) => functionIs(site, i + 1, '≥', margins?.[i]));

/** The conditions at one point, each in units of distance, to be compared with those at the next. */
function linearise(conditions: readonly Condition[], size: number, axes: Vector[] | undefined) {
  const rows = conditions.map(({ linear, isEquation }) => {
    const { slope: plain, noise, unit: given } = linear();
    const slope = axes?.map((axis) => dot(axis, plain)) ?? plain;
    const unit = given ?? norm(slope);
    const usable = unit > 0 && allFinite(slope);
    return { normal: usable ? padded(size, 0, scale(1 / unit, slope)) : undefined, noise, unit, isEquation };
  });
  const miss = ({ value }: Condition, i: number): number => {
    const beyond = Math.max(0, (rows[i].isEquation ? Math.abs(value) : -value) - rows[i].noise);
    // A condition with no slope cannot be helped by a step, but others may lead to where it can.
    return beyond === 0 ? 0 : rows[i].normal ? beyond / rows[i].unit : Math.sign(beyond);
  };

  function step(at: readonly Condition[], damping: number): Vector | undefined {
    const [equations, inequalities]: Row[][] = [[], []];
    rows.forEach(({ normal, noise, unit, isEquation }, i) => {
      const offset = Math.abs(at[i].value) <= noise ? 0 : at[i].value / unit;
      if (normal && (isEquation || !(offset > OUT_OF_REACH)))
        (isEquation ? equations : inequalities).push({ normal, offset });
    });
    return dampedStep(size, damping, equations, inequalities);
  }
  return { step, measure: (at: readonly Condition[]): number => norm(at.map(miss)) };
}

interface Settings {
  readonly weights?: Vector;
  /** For a goal with no weights: steps that count as equally long, in place of the site's basis. */
  readonly axesAt?: (site: SearchPoint) => Vector[] | undefined;
}

const holds = ({ value, isEquation, linear }: Condition): boolean =>
  (!isEquation && value >= 0) || Math.abs(value) <= linear().noise;

export function* descend(goal: Goal, start: SearchPoint, settings: Settings = {}): Work<Attempt> {
  const { weights: firstWeights = zeros(0), axesAt } = settings;
  const { dimension } = start.ground.manifold;
  let here = { site: start, weights: firstWeights, conditions: goal(start, firstWeights) };
  let [reach, idle, kept] = [10, 0, 1];
  for (let count = 0; ; count++) {
    yield;
    if (here.conditions.every(holds)) return { ...here, measure: 0 };
    const axes = axesAt?.(here.site);
    const model = linearise(here.conditions, dimension + firstWeights.length, axes);
    const measure = model.measure(here.conditions);
    if (!(measure > 0 && measure < Infinity) || idle >= IDLE.steps || count === MOST_STEPS) return { ...here, measure };

    const from = here;
    function tried(d: Vector | undefined) {
      const site = d && from.site.stepped(axes ? combine(dimension, axes, d) : d);
      if (!site) return undefined;
      const weights = addScaled(from.weights, 1, d.subarray(dimension));
      const conditions = goal(site, weights);
      const left = model.measure(conditions) / measure;
      return Number.isNaN(left) ? undefined : { site, weights, conditions, left, d };
    }
    // No step is longer than measure / (2·damping).
    const damping = Math.max(LEAST_DAMPING, measure / (2 * reach * Math.max(1, measure)));
    const d = model.step(from.conditions, damping);
    let next = tried(d);
    if (d && next && next.left > MULTIPLE_ROOT.most) {
      // The conditions have curved away from their tangents: a second-order correction comes back to them.
      const back = model.step(next.conditions, damping);
      const corrected = tried(back && addScaled(d, 1, back));
      if (corrected && corrected.left < next.left) next = corrected;
    } else if (d && next && next.left > MULTIPLE_ROOT.least) {
      for (const stretch of MULTIPLE_ROOT.stretches) {
        const further = tried(scale(stretch, d));
        if (!further || further.left >= next.left) break;
        next = further;
      }
    }
    const gains = next !== undefined && next.left < 1;
    if (next && gains) [here, kept] = [next, kept * next.left];
    idle = !next || !gains ? idle + 1 / 2 : next.left > IDLE.share ? idle + 1 : 0;
    if (count % CRAWL.steps === CRAWL.steps - 1) [idle, kept] = [kept > CRAWL.share ? IDLE.steps : idle, 1];
    reach = gains ? Math.min(LONGEST_STEP, 3 * reach) : Math.min(reach, norm(d ?? [0]) / Math.max(1, measure)) / 3;
  }
}
