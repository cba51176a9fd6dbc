// Whether a port's multipliers stay bounded, and approach μ/g.
import { hasNoBound, type Rise } from '../../../oracles/assumptions/bounded-duals.ts';
import { isSingle, reachableTolerance, toleranceFor } from '../../../oracles/measure/tolerance.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { completeOptions, type StepName } from '../../../src/riptrm/options.ts';
import { roundTo } from '../../cases/round.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { range } from '../families/formulas.ts';
import { problemOf } from '../families/pairs.ts';
import type { Pair, Setup, Source } from '../setup.ts';
import { chartOf, chartsOf, halfSpace, type Chart } from './problems.ts';
import { builtInLike } from './steps.ts';
import { clipBy, plainStep } from './through-solve.ts';
import type { Trials } from './trials.ts';

const RULE = 'the dual rule';
const METHODS = ['clip', 'solve'] as const;
/** The default of 1e20 would hide the bound from any run of a sensible length. */
const LOW_CEILING = { clipUpper: 2 };
/** Multipliers that end above, below and far above the first, each with a bound that leaves them room. */
const SLOPES = [[1], [-1], [0.01], [100, LOW_CEILING]] as const;

/** Plain problems with one constraint: for the port's whole solver, and for its rule inside the built-in loop. */
async function tryHalfSpaces(trials: Trials, schedule?: Setup['schedule']): Promise<void> {
  const { context } = trials.underTest;
  if (!context.constraints)
    return void trials.of(RULE).declined.add('it takes no constraints, so it has no multipliers');
  async function tryOn(source: Source, chart: Chart, step: StepName): Promise<void> {
    const common = { step, secondOrder: false, tolerance: reachableTolerance(context.accuracy), maxIterations: 120 };
    for (const [slope, clipping] of SLOPES) {
      const options = { ...common, maxRadius: chart.maxRadius, ...clipping };
      const setup = { problem: problemOf(halfSpace(chart, slope)), options };
      const control = { ...setup, options: { ...options, step: builtInLike(step) }, schedule };
      await trials.try(RULE, source, { case: source.part === 'solver' ? setup : control, control });
    }
  }
  for (const chart of chartsOf(context, 1))
    if (trials.of(RULE).measured === 0) await tryOn({ part: 'solver', through: 'solve' }, chart, plainStep(context));
  for (const through of METHODS)
    await tryOn({ part: 'dual rule', through }, chartOf({ kind: 'euclidean', n: 1 }), 'tcg');
}

export const tryConvergingDuals = (trials: Trials): Promise<void> => tryHalfSpaces(trials, { kind: 'held' });

/**
 * Offers the rule ever larger multipliers, each with a dy that would double its size, until it refuses to let one grow.
 * They are a thousandfold apart and clear of round ceilings, up to far beyond the paper's 1e20/μ.
 *
 * @param sign Of y + dy.
 */
export async function risesOf(through: Source['through'] | undefined, underTest: SubjectUnderTest, sign = 1) {
  const [clip, { context }] = [clipBy(through, underTest), underTest];
  const options = completeOptions({ step: plainStep(context), ...LOW_CEILING }, 1);
  const { relative } = toleranceFor(context.accuracy, 1);
  const levels = range(1, isSingle(context.accuracy) ? 10 : 16).map((k) => Number(`3e${3 * k}`));
  const rises: Rise[] = [];
  for (const y of levels) {
    const [next] = await clip({ y: [y], dy: [(2 * sign - 1) * y], g: [1], mu: options.mu0, options });
    if (!(Math.abs(next) > y * (1 + relative))) break;
    rises.push({ y, next });
  }
  return { rises, isUnbounded: hasNoBound(rises, levels.length, relative) };
}

/**
 * y is to grow by `growth`; much more, and rounding in H would disturb the steps. That takes at least the `fewest`
 * iterations that make a trend, and the `most` limits the time.
 */
const PERIODIC = { growth: 1e4, fewest: 40, most: 1500 };

/**
 * At every whole x0, log g has slope −π/2 and no curvature, and f cancels the barrier but for a gentle fall. So each
 * step has length 1 and is accepted, whatever y is, while y + dy = μ + y·π/2. Only the rule can stop that growth.
 */
function periodicCase({ y, next }: Rise): Pair {
  const needed = roundTo(2, Math.log(PERIODIC.growth) / Math.log(next / y), 'up');
  const maxIterations = Math.min(PERIODIC.most, Math.max(PERIODIC.fewest, needed));
  const f = `exp(-x[0] / ${maxIterations}) - sin(2 * pi * x[0]) / 40`;
  const problem = problemOf({ f, g: ['exp(-sin(2 * pi * x[0]) / 4) - x[1]^2'], x: [0, 0] });
  const options = { step: 'cauchy', radius0: 1, maxRadius: 1, maxIterations, ...LOW_CEILING } as const;
  const setup = { problem, options, schedule: { kind: 'held' } } as const;
  return { case: setup, control: setup };
}

export async function tryBoundedDuals(trials: Trials): Promise<void> {
  const [{ underTest }, variant] = [trials, trials.of(RULE)];
  await tryHalfSpaces(trials);
  for (const sign of underTest.context.constraints ? [1, -1] : [])
    for (const through of METHODS) {
      if (variant.violation?.example) return;
      const found = await trials.attempt(RULE, through, () => risesOf(through, underTest, sign));
      if (found) trials.record(RULE);
      if (!found?.isUnbounded) continue;
      const [first, last] = [found.rises[0], found.rises[found.rises.length - 1]];
      const summary = `The rule has no ${sign > 0 ? 'ceiling' : 'floor'}: with g = 1, μ = 0.1 and y + dy = ${2 * sign}y, it takes y from ${brief(first.y)} to ${brief(first.next)}, and still from ${brief(last.y)} to ${brief(last.next)}.`;
      if (through === 'solve' && underTest.context.ownRules.includes('dual')) {
        trials.notes.push(
          `${summary} But an own rule may read more than that, so this settles nothing unless it offers clip.`,
        );
        trials.isSettled = false;
        return;
      }
      if (sign > 0) await trials.try(RULE, { part: 'dual rule', through }, periodicCase(first));
      const { witness, example } = variant.violation ?? {};
      if (example) variant.violation = { example, witness: { ...witness, summary: `${summary} ${witness?.summary}` } };
      else trials.record(RULE, { witness: { summary } });
    }
}
