// The rules between two records. Each is judged given the decision that the solver took, so one fault breaks one rule.
import type { Declared } from '../../src/formats/declared.ts';
import { norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import { judgeClipping } from '../barrier/clipping.ts';
import { kktResidual } from '../convergence/stationarity.ts';
import { judgeSamePoint, pointScale } from '../geometry/points.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { unsettled } from '../local/restriction.ts';
import { every, isPositive, magnitude, minus, type Estimate, type Truth } from '../measure/estimate.ts';
import { BLIND_SHARE, noiseFloor } from '../measure/tolerance.ts';
import {
  allOf,
  anyOf,
  atMost,
  claim,
  equalNumbers,
  jointly,
  sizeOr,
  skipped,
  undecided,
  type Verdict,
} from '../measure/verdict.ts';
import type { RecordedIteration } from './recorded-iteration.ts';

/** The state after an iteration: the next record, or the result of a converged run, which has no μ or radius. */
export type Next = Pick<TraceRecord, 'x' | 'y'> & Partial<TraceRecord>;

export interface Transition {
  readonly iteration: RecordedIteration;
  readonly next: Next;
  readonly atNext: LocalProblem | undefined;
  /** Whether the solver ended the inner loop here, which a change of μ shows. */
  readonly stopped: boolean;
  readonly declared: Declared;
}

export const DID_NOT_ARISE = skipped('no iteration took this branch');

/** The gross fault is to be at the other end of the step. */
export function samePoint(what: string, { iteration, next }: Transition, expected: number[]): Verdict {
  const [{ record, local }, size] = [iteration, pointScale(expected, next.x)];
  const scale = sizeOr(local.frame.geometry.separation(record.x, record.trial), size);
  const allowed = local.tolerance.relative * size;
  return judgeSamePoint(what, local.frame.geometry, expected, next.x, { allowed, scale });
}

/** The multipliers may have been perturbed as a whole, so each is allowed a share of their norm. */
const sharedError = ({ iteration: { local }, next }: Transition): number => local.tolerance.relative * norm(next.y);

/** Under a dual rule of the solver's own, nothing is known of the next y. */
const keepsDualRule = ({ declared }: Transition): boolean => !declared.ownRules.includes('dual');

/** The next state is x with these multipliers, unless the dual rule is the solver's own. */
function arrivesAt(transition: Transition, x: number[], y: Estimate[], why: Record<'x' | 'y', string>): Verdict {
  const shared = sharedError(transition);
  const multipliers = (keepsDualRule(transition) ? y : []).map(({ value, error }, i) =>
    equalNumbers(`y[${i}]${why.y}`, value, transition.next.y[i], { allowed: error + shared }),
  );
  return allOf([samePoint(`x${why.x}`, transition, x), jointly(multipliers)]);
}

function unchanged(because: string, transition: Transition): Verdict {
  const [{ x, y }, error] = [transition.iteration.record, sharedError(transition)];
  const why = `, which stays because ${because}`;
  const kept = y.map((value) => ({ value, error }));
  return arrivesAt(transition, x, kept, { x: why, y: why });
}

function radiusIs(what: string, { iteration, next }: Transition, expected: number, error = 0): Verdict {
  if (next.radius === undefined) return DID_NOT_ARISE;
  return equalNumbers(what, expected, next.radius, { allowed: error + iteration.local.reported(expected).error });
}

/** Whether the solver went to the trial point; undefined when that is within rounding of x, or it went elsewhere. */
export function moved(transition: Transition): Truth {
  const isAt = (point: number[]): boolean => samePoint('x', transition, point).outcome !== 'fail';
  const { x, trial } = transition.iteration.record;
  return isAt(x) === isAt(trial) ? undefined : isAt(trial);
}

/** Where either branch would have passed, a pass says nothing of the test that chooses between them. */
const unlessAmbiguous = (verdict: Verdict, ambiguous: boolean): Verdict =>
  ambiguous && verdict.outcome === 'pass' ? undecided(verdict.what) : verdict;

/** Applies a rule of steps 4 and 5, which are reached by a feasible, finite trial point that does not stop. */
const afterRatioTest =
  (rule: (transition: Transition) => Verdict) =>
  (transition: Transition): Verdict => {
    const { iteration, stopped } = transition;
    if (stopped || iteration.feasible() === false || iteration.overflows()) return DID_NOT_ARISE;
    return iteration.feasible() ? rule(transition) : undecided('the trial point is within rounding of a boundary');
  };

function describeStoppingTest(iteration: RecordedIteration): string {
  if (iteration.feasible() === false) return 'the trial point is infeasible';
  if (every(iteration.stepped().map(isPositive)) === false) return 'y + dy is not positive';
  const { options, record } = iteration;
  const parts = iteration.stoppingParts().map(({ name, measured, forcing }) => {
    return `${name} = ${measured.value.toPrecision(6)} against ${(options[forcing] * record.mu).toPrecision(6)}`;
  });
  return parts.join(', ');
}

/** The multipliers that a solver with a dual rule of its own may have tested at this point, beside y + dy. */
const ownMultipliers = ({ iteration, next }: Transition, at: LocalProblem): Estimate[][] => [
  at.centralMultipliers(iteration.record.mu),
  at.multipliers(next.y),
];

function judgeStoppingTest(transition: Transition): Verdict {
  const { iteration, stopped } = transition;
  const others = keepsDualRule(transition) || !iteration.trial ? [] : ownMultipliers(transition, iteration.trial);
  const readings = [iteration.stops(), ...others.map((y) => iteration.stopsWith(y))];
  const due = readings.includes(stopped) ? stopped : readings.includes(undefined) ? undefined : !stopped;
  const decision = (stops: boolean): string => (stops ? 'the inner loop ends' : 'the inner loop goes on');
  if (due === undefined)
    return iteration.stoppingParts().some(({ isUnsettled }) => isUnsettled)
      ? unsettled('λmin(H) in the stopping test')
      : undecided('the stopping test is within rounding of a threshold');
  return claim(
    `the stopping test: ${due === stopped ? 'as recorded' : describeStoppingTest(iteration)}`,
    due === stopped,
    decision(due),
    decision(stopped),
  );
}

/** A stopping rule of the solver's own may end so many inner loops with no step between them: halving μ to below ε takes 52. */
const EMPTY_LOOPS = 64;

function judgeBarrierUpdate({ iteration: { record, options, local }, next, declared }: Transition): Verdict {
  const { mu: actual } = next;
  if (actual === undefined) return DID_NOT_ARISE;
  let { mu } = record;
  const updates = Array.from({ length: declared.ownRules.includes('stopping') ? EMPTY_LOOPS : 1 }, (_, k) => {
    mu = options.muFactor * mu ** options.muPower;
    const allowed = options.muPower ** (k + 1) * local.reported(mu).error;
    return equalNumbers('μ after an inner loop', mu, actual, { allowed });
  });
  return updates.find(({ outcome }) => outcome !== 'fail') ?? updates[0];
}

function judgeInfeasibleTrial(transition: Transition): Verdict {
  const { iteration, stopped } = transition;
  if (stopped || iteration.feasible() !== false || iteration.overflows()) return DID_NOT_ARISE;
  const [{ value, error }, { shrinkFactor }] = [magnitude(iteration.step()), iteration.options];
  const what = 'Δ after an infeasible trial point, which is shrinkFactor·‖d‖';
  const radius = radiusIs(what, transition, shrinkFactor * value, shrinkFactor * error);
  return allOf([unchanged('the trial point is infeasible', transition), radius]);
}

function radiusFalls(why: string, { iteration: { record, local }, next }: Transition, factor = 1): Verdict {
  if (next.radius === undefined) return DID_NOT_ARISE;
  const { error } = local.reported(record.radius);
  const bound = Math.min(record.radius - error, factor * record.radius + error);
  const falls = next.radius < bound || (error > BLIND_SHARE * record.radius ? undefined : false);
  return claim(`Δ after ${why}`, falls, `less than ${factor * record.radius}`, next.radius);
}

/** A step that is not accepted shrinks Δ, to this share of itself at most. */
export function judgeRejection(transition: Transition, factor = 1): Verdict {
  const { iteration, stopped, declared } = transition;
  if (stopped || moved(transition) !== false) return DID_NOT_ARISE;
  // The paper excludes acceptRatio ≥ 1/4, with which its own rule can reject a step and keep the radius.
  if (iteration.options.acceptRatio >= 1 / 4 && !declared.ownRules.includes('radius')) return DID_NOT_ARISE;
  return radiusFalls('a step that was not accepted', transition, factor);
}

/** Whatever else an unfinished run returns, it is not a trial point at which a value overflowed. */
export function judgeEndsFinite({ record, local, overflows }: RecordedIteration, answer: number[]): Verdict {
  if (!overflows()) return DID_NOT_ARISE;
  const [toTrial, toX] = [record.trial, record.x].map((x) => local.frame.geometry.separation(x, answer));
  const what = 'the final x, after a trial value that is not finite';
  return toTrial < toX ? claim(what, false, record.x, answer) : DID_NOT_ARISE;
}

const judgeRadiusUpdate = afterRatioTest((transition) => {
  const { iteration } = transition;
  const { radius } = iteration.record;
  const adequate = iteration.gains(1 / 4);
  const expands = every([iteration.gains(3 / 4), iteration.onBoundary()]);
  const possible = [
    ...(adequate !== true ? [radius / 4] : []),
    ...(adequate !== false && expands !== true ? [radius] : []),
    ...(adequate !== false && expands !== false ? [Math.min(2 * radius, iteration.options.maxRadius)] : []),
  ];
  const share = (magnitude(iteration.step()).value / radius).toPrecision(6);
  const what = `the next Δ, after Δ = ${radius}, ‖d‖/Δ = ${share} and ${iteration.describeRatio()}`;
  const verdict = anyOf(possible.map((expected) => radiusIs(what, transition, expected)));
  return unlessAmbiguous(verdict, new Set(possible).size > 1);
});

const judgeAcceptance = afterRatioTest((transition) => {
  const { iteration } = transition;
  const accepts = iteration.gains(iteration.options.acceptRatio);
  const ratio = iteration.describeRatio();
  const moves = samePoint(`x, which moves to the trial point because ${ratio}`, transition, iteration.record.trial);
  if (accepts === undefined) return unlessAmbiguous(anyOf([moves, unchanged(ratio, transition)]), true);
  return accepts ? moves : unchanged(ratio, transition);
});

const judgeDualClipping = afterRatioTest((transition) => {
  const { iteration, next } = transition;
  const atTrial = samePoint('x', transition, iteration.record.trial).outcome !== 'fail';
  if (!atTrial || !(moved(transition) ?? iteration.gains(iteration.options.acceptRatio))) return DID_NOT_ARISE;
  return judgeClipping(iteration.clippings(), next.y, iteration.local.tolerance.relative);
});

function judgeMeritDescent({ iteration, atNext, stopped }: Transition): Verdict {
  const { local, record } = iteration;
  if (stopped || !atNext?.isInterior) return DID_NOT_ARISE;
  const [before, after] = [local.merit(record.mu), atNext.merit(record.mu)];
  const allowed = minus(after, before).error + noiseFloor(Math.abs(before.value), local.tolerance);
  const scale = Math.abs(iteration.predicted().value);
  return atMost('the merit at the next inner iterate', before.value, after.value, { allowed, scale });
}

/** The KKT residual of the next iterate: with its recorded multipliers, or with the best of those that it may have tested. */
export function outerResidual(transition: Transition, at: LocalProblem, anyMultipliers = false): Estimate {
  const [central, recorded] = ownMultipliers(transition, at);
  const tested = anyMultipliers ? [recorded, central, transition.iteration.stepped()] : [recorded];
  const isLower = (a: Estimate, b: Estimate): boolean => a.error < Infinity && a.value - a.error < b.value - b.error;
  return tested.map((y) => kktResidual(at, y)).reduce((best, other) => (isLower(other, best) ? other : best));
}

/** The KKT residual that passing the stopping test vouches for, and the floor that a solver may put under it. */
function vouchedResidual({ iteration: { record, options }, next }: Transition, at: LocalProblem) {
  const complementarity = Math.sqrt(next.y.length) + options.complementarityForcing;
  const steepness = at.f.steepness * (1 + norm(next.x));
  const bound = record.mu * Math.hypot(options.gradientForcing, complementarity);
  return { bound, floor: 2 * noiseFloor(steepness, at.tolerance) };
}

/** An outer iterate has a KKT residual of the order of its μ. */
export function judgeAkkt(transition: Transition): Verdict {
  const { atNext, stopped } = transition;
  if (!stopped || !atNext) return DID_NOT_ARISE;
  const { value, error } = outerResidual(transition, atNext, !keepsDualRule(transition));
  const { bound, floor } = vouchedResidual(transition, atNext);
  const allowed = error + floor + atNext.reported(bound).error;
  return atMost('the KKT residual of an outer iterate', bound, value, { allowed });
}

export const endsAsRiptrm = ({ constraints, ownRules }: Declared): boolean =>
  constraints && !ownRules.includes('stopping') && !ownRules.includes('dual');

/** The run ends at the first outer iterate within the tolerance. Waiting until μ is within it too is no fault. */
function judgeEndsInTime(transition: Transition): Verdict {
  const { iteration, next, atNext, stopped, declared } = transition;
  const { record, options } = iteration;
  if (!stopped || !atNext || !endsAsRiptrm(declared)) return DID_NOT_ARISE;
  const { value, error } = outerResidual(transition, atNext);
  const barrier = record.mu * Math.max(1, options.secondOrder ? options.curvatureForcing : 1);
  const isDue = (residual: number): boolean => Math.max(residual, barrier) < options.tolerance;
  // However badly the residual can be measured here, a solver that ended its inner loop found it small.
  const { bound, floor } = vouchedResidual(transition, atNext);
  const most = Math.min(value + error, value <= bound + floor ? 2 * (bound + floor) : Infinity);
  const ended = next.mu === undefined;
  // An ending shows the rule at work only where a run that went on would have been seen to be late.
  if (ended ? 2 * Math.min(error, 2 * floor) > options.tolerance : !isDue(value - error)) return DID_NOT_ARISE;
  const what = `what follows an outer iterate with residual ${value.toPrecision(6)}`;
  return claim(what, ended || (isDue(most) ? false : undefined), 'the run ends as converged', 'it goes on');
}

export const PAPER_RULES = {
  'stopping-test': judgeStoppingTest,
  'outer-iterate'(transition) {
    const { iteration, stopped } = transition;
    const why = { x: ' after an inner loop, which is the trial point', y: ' after an inner loop, which is y + dy' };
    return stopped ? arrivesAt(transition, iteration.record.trial, iteration.stepped(), why) : DID_NOT_ARISE;
  },
  'barrier-update': (transition) => (transition.stopped ? judgeBarrierUpdate(transition) : DID_NOT_ARISE),
  'outer-radius'(transition) {
    const radius = Math.max(transition.iteration.record.radius, transition.iteration.options.minRadius0);
    if (!transition.stopped) return DID_NOT_ARISE;
    return radiusIs('Δ after an inner loop, which is max(Δ, minRadius0)', transition, radius);
  },
  'infeasible-trial': judgeInfeasibleTrial,
  'non-finite-trial'(transition) {
    if (!transition.iteration.overflows()) return DID_NOT_ARISE;
    const why = 'a trial value that is not finite';
    return allOf([unchanged(`of ${why}`, transition), radiusFalls(why, transition)]);
  },
  'radius-update': judgeRadiusUpdate,
  acceptance: judgeAcceptance,
  'dual-clipping': judgeDualClipping,
  'merit-descent': judgeMeritDescent,
  'rejections-end': judgeRejection,
  termination: judgeEndsInTime,
  akkt: judgeAkkt,
} satisfies Record<string, (transition: Transition) => Verdict>;
