// What a record may declare beyond the paper: units, a shortened step, a correction, and a rise of μ.
import { entrywise, maxAbs, norm, quotients, sum, toList } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { rescaled } from '../local/rescaled.ts';
import { innerProduct, magnitude, minus, type Estimate } from '../measure/estimate.ts';
import { ANY_RULE } from '../measure/tolerance.ts';
import { allOf, atLeast, atMost, claim, type Verdict } from '../measure/verdict.ts';
import { judgeTrialPoint } from './record.ts';
import type { RecordedIteration } from './recorded-iteration.ts';

const reciprocals = (units: readonly number[]): number[] => units.map((unit) => 1 / unit);

/** The problem in the variables x / units, where a record's trust region is a ball. */
export const problemIn = (problem: Problem, units?: readonly number[]): Problem =>
  units ? rescaled(problem, { variables: reciprocals(units) }) : problem;

/** A record or a result in those variables. */
export function stateIn<State extends Partial<TraceRecord>>(state: State, units?: readonly number[]): State {
  if (!units) return state;
  const over = (v?: number[]): number[] | undefined => v && toList(entrywise(v, reciprocals(units)));
  return { ...state, x: over(state.x), d: over(state.d), trial: over(state.trial), correction: over(state.correction) };
}

/** The ratio test judges a correction with its step, so it need only be the shorter of the two. */
export function judgeCorrectedTrial(iteration: RecordedIteration, isSecondOrder?: boolean): Verdict {
  const { record, local } = iteration;
  const { d, correction } = record;
  if (!correction) return judgeTrialPoint(iteration, isSecondOrder);
  const [extra, step] = [magnitude(local.tangent(correction)), magnitude(iteration.step())];
  return allOf([
    atMost('the length of the correction', step.value, extra.value, { allowed: step.error + extra.error }),
    judgeTrialPoint(iteration.withStep(d.map((entry, k) => entry + correction[k])), isSecondOrder),
  ]);
}

/**
 * A step may stop short for the barrier's sake alone. So it must change some slack visibly, or else use up some of the
 * merit's slope, as Wolfe's curvature condition asks. Where no slack changes, that slope is known from the model.
 */
export function judgeShortening(iteration: RecordedIteration): Verdict {
  const { record, local } = iteration;
  const what = `a step that was shortened to ${record.share} of itself`;
  const step = iteration.step();
  const rates = quotients(local.jacobian.times(step.value), local.values.constraints);
  if (maxAbs(rates) >= ANY_RULE.visibleChange || norm(record.d) === 0)
    return claim(what, true, 'a slack changes', 'it does');
  const { c, H } = iteration.subproblem();
  const [slope, curvature] = [innerProduct(c, step), innerProduct(H.times(step), step)];
  const used = curvature.value + sum(rates.map((rate, i) => (record.mu - record.y[i] * local.g[i].value) * rate ** 2));
  const allowed = slope.error + curvature.error;
  return atLeast(`the slope that is used up by ${what}`, -ANY_RULE.usedSlope * slope.value, used, { allowed });
}

/** Each rise of μ is paid for by a fall of the objective since the last, so a bounded objective allows only so many. */
export function judgeRise(before: Estimate, local: LocalProblem, mu: number): Verdict {
  const { value, error } = minus(before, local.f);
  const what = 'the fall of the objective before μ rises, against the new gap mμ';
  return atLeast(what, local.g.length * mu, value, { allowed: error });
}
