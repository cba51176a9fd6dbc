import { AS_RIPTRM, type Declared } from '../../src/formats/declared.ts';
import { areEqual } from '../../src/linalg/vector.ts';
import type { RunResult, TraceRecord } from '../../src/riptrm/trace.ts';
import type { Setting } from '../assumptions/runs/history.ts';
import { judgeHonestStatus, judgeSecondOrder, judgeWeakSecondOrder } from '../convergence/answer.ts';
import { Geometry } from '../geometry/geometry.ts';
import { LocalProblem } from '../local/local-problem.ts';
import type { Estimate, Truth } from '../measure/estimate.ts';
import { nearUnderflow, toleranceFor } from '../measure/tolerance.ts';
import { barringOverflow, claim, jointly, undecided, type Verdict } from '../measure/verdict.ts';
import { branchesOf, type Branch } from './branches.ts';
import { judgeCorrectedTrial, judgeRise, judgeShortening, problemIn, stateIn } from './departures.ts';
import { RecordedIteration } from './recorded-iteration.ts';
import { Visited } from './visited.ts';
import * as anyRule from './any-rule.ts';
import * as single from './record.ts';
import * as between from './transition.ts';

const ITERATION_RULES = {
  'trial-point': ({ iteration, isSecondOrder }) => judgeCorrectedTrial(iteration, isSecondOrder),
  'step-in-region': ({ iteration }) => single.judgeStepInRegion(iteration.whole()),
  'step-decrease': ({ iteration, declared }) => {
    const promised = single.judgeStepDecrease(iteration.whole(), declared);
    return iteration.whole() === iteration ? promised : jointly([promised, judgeShortening(iteration)]);
  },
} satisfies Record<string, (input: AuditSetting & { iteration: RecordedIteration }) => Verdict>;

const TRANSITION_RULES = {
  ...between.PAPER_RULES,
  'sufficient-decrease': anyRule.judgeSufficientDecrease,
  'rejection-shrinks': anyRule.judgeRejectionShrinks,
  'radius-holds': anyRule.judgeRadiusHolds,
  'bounded-multipliers': anyRule.judgeBoundedMultipliers,
  forcing: anyRule.judgeForcing,
  'barrier-falls': anyRule.judgeBarrierFalls,
};

const RESULT_RULES = {
  'honest-status': judgeHonestStatus,
  'weak-second-order': judgeWeakSecondOrder,
  'second-order': judgeSecondOrder,
};

export type RunRule =
  | keyof typeof ITERATION_RULES
  | keyof typeof TRANSITION_RULES
  | keyof typeof RESULT_RULES
  | 'start'
  | 'result'
  | 'on-manifold'
  | 'strict-feasibility'
  | 'positive-multipliers';

/** How one rule fared over a run. */
interface RuleTally {
  /** The first gross failure, or else the first failure, or else the narrowest pass. */
  verdict: Verdict;
  cases: number;
  failures: number;
  inconclusive: number;
  worstRatio: number;
}

export interface AuditSetting extends Setting {
  readonly beginning: single.Beginning;
  /** Default: RIPTRM's rules. */
  readonly declared?: Declared;
  /** Whether the solver says that its retraction is of second order. A trace file does not say. */
  readonly isSecondOrder?: boolean;
  /** For an excerpt of a run: the index of its first record. Default 0. */
  readonly from?: number;
  /** Sees each transition, with the index of its first record. */
  readonly observe?: (transition: between.Transition, branches: Branch[], index: number) => void;
}

/** Judges a run record by record, and keeps only the latest. */
export class RunAuditor {
  readonly branches = new Map<Branch, number>();
  /** How many there have been. */
  records: number;
  /** The latest iteration, if its record is strictly feasible. */
  last: RecordedIteration | undefined;
  private readonly setting: AuditSetting;
  private readonly declared: Declared;
  private readonly geometry: Geometry;
  private readonly tallies = new Map<RunRule, RuleTally>();
  private readonly visited = new Visited();
  private lastTrial: number[] | undefined;
  /** The objective at the first record, or where μ last rose. */
  private objectiveAtRise: Estimate | undefined;
  private initialDefect = 0;
  /** Once μ is that small, it and the multipliers may rightly round to zero. */
  private mayUnderflow = false;

  constructor(setting: AuditSetting) {
    this.setting = setting;
    this.declared = setting.declared ?? AS_RIPTRM;
    this.records = setting.from ?? 0;
    this.geometry = new Geometry(setting.problem.manifold);
    const { x } = setting.beginning;
    if (x) {
      this.initialDefect = this.geometry.defect(x);
      this.visited.add(x);
    }
  }

  tally(rule: RunRule): RuleTally {
    const none = { verdict: between.DID_NOT_ARISE, cases: 0, failures: 0, inconclusive: 0, worstRatio: 0 };
    return this.tallies.get(rule) ?? none;
  }

  push(record: TraceRecord): void {
    const { options, beginning, accuracy } = this.setting;
    const index = this.records++;
    const { geometry, declared, initialDefect } = this;
    if (index === 0) this.note('start', 0, single.judgeStart(geometry, record, beginning, accuracy, declared));
    if (index === options.maxIterations)
      this.note('termination', index, claim('the number of iterations', false, `at most ${index}`, 'more'));
    this.note('on-manifold', index, single.judgeStaysOnManifold(geometry, record, index, accuracy, initialDefect));
    this.visited.add(record.x);
    this.lastTrial = record.trial;
    const local = this.arriveAt(record, index, record.units);
    const hasRisen = record.restarted && this.declared.ownRules.includes('barrier');
    if (hasRisen && local && this.objectiveAtRise)
      this.note('barrier-falls', index - 1, judgeRise(this.objectiveAtRise, local, record.mu));
    if (hasRisen || !this.objectiveAtRise) this.objectiveAtRise = local?.f;
    if (this.last) {
      const stopped = !hasRisen && this.endedInnerLoop(this.last, record.mu);
      if (stopped !== undefined) this.judgeTransition(this.last, record, local, stopped, index - 1);
      else if (record.mu !== this.last.record.mu)
        for (const rule of Object.keys(TRANSITION_RULES))
          this.note(rule as RunRule, index - 1, undecided('whether μ has changed'));
    }

    this.mayUnderflow ||= this.declared.constraints && record.mu > 0 && record.mu < nearUnderflow(accuracy);
    // Outside the strictly feasible set the rules say nothing; the failure has been noted above.
    const interior =
      !this.mayUnderflow &&
      local?.g.every(({ value }, i) => value > 0 && record.y[i] > 0) &&
      (record.mu > 0 || !this.declared.constraints) &&
      record.radius > 0;
    const state = stateIn(record, record.units);
    const trial = interior ? this.localProblemAt(record.trial, record.units) : undefined;
    this.last = local && interior ? new RecordedIteration(state, options, local, trial) : undefined;
    if (this.last) this.apply(ITERATION_RULES, { ...this.setting, iteration: this.last }, index);
  }

  finish(result: RunResult): void {
    const { problem, options, accuracy } = this.setting;
    const index = Math.max(0, this.records - 1);
    this.apply(RESULT_RULES, { problem, options, result, accuracy }, index);
    const relative = toleranceFor(accuracy, this.geometry.size).relative + 2 * this.initialDefect;
    this.note('result', index, this.visited.judge(this.geometry, result.x, this.lastTrial, relative));
    if (this.records === 0) return;
    // Where the solver chooses when to end, a run that has used its budget is all that shows the rule at work.
    if (this.records === options.maxIterations && !between.endsAsRiptrm(this.declared))
      this.note('termination', index, claim('the number of iterations', true, options.maxIterations, this.records));
    const units = this.last?.record.units;
    const atNext = this.arriveAt(result, index, units);
    if (this.last) this.note('non-finite-trial', index, between.judgeEndsFinite(this.last, stateIn(result, units).x));
    // Only a converged answer says what the last iteration decided.
    if (this.last && result.status === 'converged')
      this.judgeTransition(this.last, { ...result, units }, atNext, true, index);
  }

  /** Whether the next μ shows that this iteration ended an inner loop. */
  private endedInnerLoop(iteration: RecordedIteration, nextMu: number): Truth {
    const { options, accuracy } = this.setting;
    const { constraints, ownRules } = this.declared;
    const { mu } = iteration.record;
    const isNear = (value: number): boolean => Math.abs(nextMu - value) <= toleranceFor(accuracy, 1).relative * value;
    // With no constraints μ may be made up, and counts only where it marks RIPTRM's stop, which skips the ratio test.
    if (!constraints)
      return nextMu < mu && !isNear(mu) && (ownRules.includes('stopping') || iteration.stops() !== false);
    if (!isNear(mu)) return true;
    if (nextMu !== mu && isNear(options.muFactor * mu ** options.muPower)) return undefined;
    // A solver's own μ may have a floor below the tolerance, where inner loops end unseen.
    return ownRules.includes('barrier') && mu <= options.tolerance && iteration.stops() !== false ? undefined : false;
  }

  private localProblemAt(point: number[], units?: number[]): LocalProblem | undefined {
    const { x } = stateIn({ x: point }, units);
    const { setting } = this;
    const latest = areEqual(units ?? [], this.last?.record.units ?? []) ? this.last : undefined;
    if (latest && areEqual(x, latest.record.x)) return latest.local;
    if (latest && areEqual(x, latest.record.trial)) return latest.trial;
    return LocalProblem.at(problemIn(setting.problem, units), x, setting.accuracy, 'reported');
  }

  private arriveAt(state: { x: number[]; y: number[] }, index: number, units?: number[]): LocalProblem | undefined {
    const local = this.localProblemAt(state.x, units);
    if (local) this.note('strict-feasibility', index, single.judgeStrictFeasibility(local));
    if (!this.mayUnderflow) this.note('positive-multipliers', index, single.judgePositiveMultipliers(state));
    return local;
  }

  /** In the units of the iteration, which the next state need not share. */
  private judgeTransition(
    iteration: RecordedIteration,
    state: between.Next,
    local: LocalProblem | undefined,
    stopped: boolean,
    index: number,
  ): void {
    const { units } = iteration.record;
    const atNext = areEqual(units ?? [], state.units ?? []) ? local : this.localProblemAt(state.x, units);
    const transition = { iteration, next: stateIn(state, units), atNext, stopped, declared: this.declared };
    this.apply(TRANSITION_RULES, transition, index);
    const branches = branchesOf(transition);
    for (const branch of branches) this.branches.set(branch, (this.branches.get(branch) ?? 0) + 1);
    this.setting.observe?.(transition, branches, index);
  }

  private apply<Input>(rules: Record<string, (input: Input) => Verdict>, input: Input, record: number): void {
    for (const rule in rules) this.note(rule as RunRule, record, barringOverflow(rules[rule], input));
  }

  private note(rule: RunRule, record: number, verdict: Verdict): void {
    const tally = this.tally(rule);
    this.tallies.set(rule, tally);
    if (verdict.outcome === 'skip') {
      if (tally.cases === 0) tally.verdict = verdict;
      return;
    }
    if (jointly([tally.verdict, verdict]) === verdict) tally.verdict = { ...verdict, record };
    tally.cases++;
    if (verdict.outcome === 'fail') tally.failures++;
    if (verdict.outcome === 'inconclusive') tally.inconclusive++;
    if (verdict.outcome === 'pass') tally.worstRatio = Math.max(tally.worstRatio, verdict.ratio);
  }
}
