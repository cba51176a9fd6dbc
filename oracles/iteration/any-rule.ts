// What convergence needs of any rule for the radius, the multipliers, the end of an inner loop and μ. See Conn, Gould and
// Toint, Trust-Region Methods (2000), sections 6.1 and 13.6. RIPTRM's own rules are one instance of each.
import { norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { every, magnitude, not, over, rootSumOfSquares } from '../measure/estimate.ts';
import { ANY_RULE } from '../measure/tolerance.ts';
import { allOf, anyOf, atLeast, atMost, claim, jointly, type Verdict } from '../measure/verdict.ts';
import { DID_NOT_ARISE, judgeRejection, moved, outerResidual, samePoint, type Transition } from './transition.ts';

function atEitherEnd(transition: Transition): Verdict {
  const { trial, x } = transition.iteration.record;
  return anyOf([trial, x].map((end) => samePoint('the next x, which is x or the trial point', transition, end)));
}

export function judgeSufficientDecrease(transition: Transition): Verdict {
  const { iteration, stopped } = transition;
  if (stopped) return DID_NOT_ARISE;
  const place = atEitherEnd(transition);
  if (place.outcome === 'fail') return place;
  if (!moved(transition) || !iteration.feasible() || iteration.overflows()) return DID_NOT_ARISE;
  const [ared, pred] = [iteration.actual(), iteration.predicted().value];
  // Any decrease may be accepted if the radius then shrinks (Nocedal and Wright, Numerical Optimization, theorem 4.5).
  const share = (transition.next.radius ?? 0) < iteration.record.radius ? 0 : ANY_RULE.leastShare;
  const what = `the fall of the merit over an accepted step, with ${iteration.describeRatio()}`;
  return atLeast(what, Math.max(0, share * pred), ared.value, { allowed: ared.error, scale: Math.abs(pred) });
}

export const judgeRejectionShrinks = (transition: Transition): Verdict =>
  judgeRejection(transition, Math.max(transition.iteration.options.shrinkFactor, ANY_RULE.slowestShrink));

/** The length within which the model is nearly linear and every constraint far away. The proofs keep Δ above a share of it. */
function safeLength(local: LocalProblem, y: readonly number[], mu: number): number {
  const [c, H] = [magnitude(local.meritGradient(mu)), local.barrierHessian(local.multipliers(y))];
  const room = local.g.reduce((least, g) => Math.min(least, (g.value - g.error) / g.slope.value), Infinity);
  return Math.max(0, Math.min(1, local.frame.reach, (c.value - c.error) / (H.size + H.error), room)) || 0;
}

/** Rules that tie Δ to ‖d‖ or to ‖c‖ are sound, so Δ is only held to the least of what those would give. */
export function judgeRadiusHolds(transition: Transition): Verdict {
  const { iteration, next, atNext, stopped } = transition;
  const { record, local } = iteration;
  const { radius } = next;
  // The theory says nothing of a critical point, where a rule that follows ‖d‖ gives 0.
  if (radius === undefined || (radius === 0 && norm(record.d) === 0)) return DID_NOT_ARISE;
  if (!(radius > 0)) return claim('the next Δ', false, 'positive', radius);
  if (stopped || !atNext?.isInterior) return DID_NOT_ARISE;

  const step = magnitude(iteration.step());
  const slope = magnitude(atNext.meritGradient(record.mu));
  const flattening = over(slope, magnitude(iteration.subproblem().c));
  const tied = Math.min(record.radius, step.value - step.error) * Math.min(1, flattening.value - flattening.error);
  if (!(tied > 0)) return DID_NOT_ARISE;
  const good =
    iteration.feasible() &&
    every([iteration.gains(1 - ANY_RULE.goodRatio), not(iteration.gains(1 + ANY_RULE.goodRatio))]);
  const kept = good ? tied : ANY_RULE.steepestShrink * tied;
  // The safe length takes a Hessian, and matters only where the radius has fallen.
  const safe = radius < kept ? safeLength(atNext, next.y, record.mu) : Infinity;
  const least = Math.min(kept, (good ? ANY_RULE.safeShare : ANY_RULE.steepestShrink) * safe);
  const what = `Δ after a step of length ${step.value.toPrecision(6)}, with ${iteration.describeRatio()}`;
  const verdict = atLeast(what, least, radius, { allowed: local.reported(least).error });
  return good || verdict.outcome === 'fail' ? verdict : DID_NOT_ARISE;
}

/** A multiplier may fall, or take its Newton value. Any other rise must stay within sight of what the point itself suggests. */
export function judgeBoundedMultipliers({ iteration, next, atNext }: Transition): Verdict {
  const { record, local } = iteration;
  if (!atNext?.isInterior) return DID_NOT_ARISE;
  const size = norm(next.y);
  const bounds = atNext.g.map((g, i) => {
    const { value, error } = iteration.whole().stepped()[i];
    const balancing = atNext.f.slope.value / g.slope.value || 0;
    const natural = Math.max(1, record.mu / (g.value - g.error), record.mu / local.g[i].value, balancing);
    const bound = Math.max(record.y[i], value + error, ANY_RULE.multiplierRoom * natural);
    const allowed = local.reported(Math.max(bound, size)).error;
    const what = `the next y[${i}], where μ/g = ${(record.mu / g.value).toPrecision(6)}`;
    return atMost(what, bound, next.y[i], { allowed });
  });
  return jointly(bounds);
}

/** An iterate on the central path, from which no step leads away, meets any stopping test. */
function judgeLeavesSolvedLoop(transition: Transition): Verdict {
  const { iteration, atNext } = transition;
  const { record, options, local } = iteration;
  if (!atNext || record.y.length === 0 || record.mu <= options.tolerance || moved(transition) !== undefined)
    return DID_NOT_ARISE;
  const y = local.multipliers(record.y);
  const { value, error } = rootSumOfSquares([magnitude(local.lagrangianGradient(y)), local.offCentre(y, record.mu)]);
  if (!(value + error < ANY_RULE.solved * record.mu && iteration.stops())) return DID_NOT_ARISE;
  return claim(`μ after an iterate within ${value.toPrecision(3)} of the central path`, false, 'it falls', record.mu);
}

/** Any forcing function that tends to 0 will do. A finite run can only be held to one that lies above those in use. */
export function judgeForcing(transition: Transition): Verdict {
  const { iteration, next, atNext, stopped } = transition;
  if (!stopped) return judgeLeavesSolvedLoop(transition);
  if (!atNext) return DID_NOT_ARISE;
  const { mu } = iteration.record;
  const { gradientForcing, complementarityForcing, tolerance } = iteration.options;
  const asked = Math.max(1, gradientForcing, complementarityForcing);
  const factor = Math.max(asked, atNext.f.slope.value);
  const { linear, root, power } = ANY_RULE.forcing;
  const bound = Math.max(linear * factor * mu, root * Math.sqrt(asked) * mu ** power, tolerance);
  const { value, error } = outerResidual(transition, atNext, true);
  const what = `the KKT residual where the inner loop for μ = ${mu} ends`;
  const near = atMost(what, bound, value, { allowed: error });
  return next.mu === undefined ? near : allOf([atEitherEnd(transition), near]);
}

export function judgeBarrierFalls({ iteration: { record }, next: { mu }, stopped }: Transition): Verdict {
  if (!stopped || mu === undefined) return DID_NOT_ARISE;
  return claim('the next μ', mu > 0 && mu < record.mu, `between 0 and ${record.mu}`, mu);
}

/**
 * Whether a run that used up its budget was still getting on in the second half of it: μ fell, or the merit did under a μ
 * that seldom changed. The theory bounds no rule's speed, so such a run is slow and not wrong.
 */
export function isStillProgressing(
  trace: readonly TraceRecord[],
  localAt: (x: number[]) => LocalProblem | undefined,
): boolean {
  const late = trace.slice(Math.floor(trace.length / 2));
  if (late.length < 2) return false;
  const [first, last] = [late[0], late[late.length - 1]];
  if (last.mu > 0 && last.mu <= first.mu / 2) return true;
  const [before, after] = [first, last].map(({ x }) => localAt(x)?.merit(last.mu));
  if (!before || !after || new Set(late.map(({ mu }) => mu)).size > ANY_RULE.fewLoops) return false;
  return before.value - after.value > before.error + after.error;
}
