// Whether a port's steps gain what the paper assumes, inside the built-in loop and inside the port's own.
import { isSingle, reachableTolerance } from '../../../oracles/measure/tolerance.ts';
import { OTHER_STEP } from '../../../src/formats/declared.ts';
import { usesCurvature, type StepName } from '../../../src/riptrm/options.ts';
import { scaled } from '../../cases/polynomials.ts';
import { tidyNumber } from '../../cases/round.ts';
import { stepsOf } from '../../subject/context.ts';
import { problemOf } from '../families/pairs.ts';
import type { Setup, Source } from '../setup.ts';
import { stepsForCurvature } from './ask.ts';
import { chartOf, chartsOf, convex, inflection, saddle, type Chart, type Posed } from './problems.ts';
import type { Trials } from './trials.ts';

/** A problem for a manifold of this dimension, and a factor for its objective. */
type Plan = readonly [dimension: number, pose: (chart: Chart) => Posed, size?: number];

/** Absolute thresholds show only on small objectives. */
const scaledDown = ({ underTest }: Trials, pose: Plan[1]): Plan[] =>
  (isSingle(underTest.context.accuracy) ? [1e-3] : [1e-4, 1e-9]).map((size) => [3, pose, size]);

/** The built-in step that stands for a port's in a control. */
export const builtInLike = (step: StepName): StepName => (step === OTHER_STEP ? 'tcg' : step);

/** How many kinds of manifold a whole solver is tried on, of those that it answers for. Each costs a few solves. */
const KINDS_TRIED = 2;

/** @param stated The options of the control. */
async function tryPlans(trials: Trials, step: StepName, plans: Plan[], stated: Setup['options']): Promise<void> {
  const { context } = trials.underTest;
  async function tryOn(source: Source, charts: Chart[]): Promise<boolean> {
    let isAnswered = false;
    for (const [k, [, pose, size = 1]] of plans.entries()) {
      const [{ f, ...rest }, { maxRadius }] = [pose(charts[k]), charts[k]];
      const problem = problemOf({ ...rest, f: scaled(size, f) });
      const [tolerance, mu0] = [tidyNumber(size * reachableTolerance(context.accuracy)), tidyNumber(size / 10)];
      const options = { ...stated, tolerance, radius0: maxRadius / 2, maxRadius, ...(size !== 1 && { mu0 }) };
      const pair = { case: { problem, options: { ...options, step } }, control: { problem, options } };
      if (await trials.try(step, source, pair)) isAnswered = true;
    }
    return isAnswered;
  }
  const byDimension = new Map([...new Set(plans.map(([n]) => n))].map((n) => [n, chartsOf(context, n)]));
  const [some] = byDimension.values();
  if (context.steps.length === 0) trials.of(step).declined.add('it declares no step');
  if (some.length === 0) trials.of(step).declined.add('it declares no manifold for solve');
  for (let k = 0, tried = 0; k < some.length && tried < KINDS_TRIED; k++) {
    const charts = plans.flatMap(([n]) => byDimension.get(n)?.[k] ?? []);
    if (await tryOn({ part: 'solver', through: 'solve' }, charts)) tried++;
  }
  // The hybrid step turns to curvature on a signal from its loop, which the method `step` does not carry.
  if (!context.steps.includes(step) || (stated.secondOrder && step === 'hybrid')) return;
  const flat = plans.map(([n]) => chartOf({ kind: 'euclidean', n }));
  await tryOn({ part: 'step', through: 'step' }, flat);
}

export async function tryCauchyDecrease(trials: Trials): Promise<void> {
  const plans: Plan[] = [
    [2, convex],
    [1, inflection],
    // Negative curvature that is not worth following.
    [2, saddle(1, { depth: 1e-5 })],
    [2, saddle(0, { offset: 0.1 })],
    [3, saddle(2, { offset: 0.1 })],
    ...scaledDown(trials, convex),
  ];
  for (const step of stepsOf(trials.underTest.context))
    await tryPlans(trials, step, plans, { step: builtInLike(step), secondOrder: false, maxIterations: 100 });
}

export async function tryEigenDecrease(trials: Trials): Promise<void> {
  const { context } = trials.underTest;
  const plans: Plan[] = [
    [2, saddle(1)],
    [3, saddle(2)],
    // A radius that shrinks with ‖c‖ hides what a step leaves unused, but not at the first step.
    [3, saddle(2, { distance: 0.02 })],
    [2, saddle(0)],
    // Solvers turn to iterative steps above some size.
    [64, saddle(2)],
    ...scaledDown(trials, saddle(2)),
  ];
  const steps = stepsForCurvature(context).toReversed();
  for (const step of steps)
    await tryPlans(trials, step, plans, { step: 'exact', secondOrder: true, maxIterations: 60 });

  const others = context.steps.filter((step) => !steps.includes(step));
  if (others.length > 0) trials.notes.push(`These steps do not promise it, and are left out: ${others.join(', ')}.`);
  if (steps.some(usesCurvature)) return;
  // One step that does use it is enough: the theorems hold for whoever picks that one.
  const sound = steps.find((step) => trials.of(step).measured > 0 && !trials.of(step).violation);
  if (sound) for (const step of steps.filter((other) => other !== sound)) trials.variants.delete(step);
}
