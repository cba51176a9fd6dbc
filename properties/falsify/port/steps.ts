// Whether a port's steps gain what the paper assumes, inside the built-in loop and inside the port's own.
import { isSingle, reachableTolerance } from '../../../oracles/measure/tolerance.ts';
import { OTHER_STEP } from '../../../src/formats/declared.ts';
import { usesCurvature, type StepName } from '../../../src/riptrm/options.ts';
import { scaled } from '../../cases/polynomials.ts';
import { tidyNumber } from '../../cases/round.ts';
import { stepsOf } from '../../iteration/probes.ts';
import type { Context } from '../../subject/context.ts';
import { problemOf } from '../families/pairs.ts';
import type { Setup } from '../setup-schema.ts';
import type { Inquiry } from './inquiry.ts';
import { bowl, groundOf, ramp, saddle, type Ground, type Posing } from './problems.ts';
import type { Source } from './record.ts';

/** A problem for a manifold of this dimension, and a factor for its objective. */
type Plan = readonly [dimension: number, pose: (ground: Ground) => Posing, size?: number];

/** Absolute thresholds show only on small objectives. */
const faintly = (context: Context, pose: Plan[1]): Plan[] =>
  (isSingle(context.accuracy) ? [1e-3] : [1e-4, 1e-9]).map((size) => [3, pose, size]);

/** The built-in step that stands for a port's in a control. */
export const builtInLike = (step: StepName): StepName => (step === OTHER_STEP ? 'tcg' : step);

function setupOf([, pose, size = 1]: Plan, ground: Ground, context: Context, options: Setup['options']): Setup {
  const { f, ...rest } = pose(ground);
  const tolerance = tidyNumber(size * reachableTolerance(context.accuracy));
  return {
    problem: problemOf({ ...rest, f: scaled(size, f) }),
    options: {
      ...options,
      tolerance,
      radius0: ground.maxRadius / 2,
      maxRadius: ground.maxRadius,
      ...(size !== 1 && { mu0: tidyNumber(size / 10) }),
    },
  };
}

/** How many kinds of manifold a whole solver is tried on, of those that it answers for. */
const KINDS_TRIED = 2;

async function tryPlans(inquiry: Inquiry, step: StepName, plans: Plan[], options: Setup['options'], control: StepName) {
  const { context } = inquiry.underTest;
  async function tryOn(source: Source, groundFor: (dimension: number) => Ground): Promise<boolean> {
    // A port is asked for the second-order test only if it declares a step that can meet it.
    const secondOrder = options.secondOrder && (source.part === 'step' || usesCurvature(step));
    let answered = false;
    for (const plan of plans) {
      const sound = setupOf(plan, groundFor(plan[0]), context, { step: control, ...options });
      const pair = { case: { ...sound, options: { ...sound.options, step, secondOrder } }, control: sound };
      if (await inquiry.try(step, source, pair)) answered = true;
    }
    return answered;
  }
  async function inItsOwnLoop(): Promise<void> {
    const kinds = inquiry.grounds(1).length;
    if (kinds === 0) inquiry.of(step).declined.add('it declares no manifold for solve');
    for (let k = 0, tried = 0; k < kinds && tried < KINDS_TRIED; k++)
      if (await tryOn({ part: 'solver', through: 'solve' }, (dimension) => inquiry.grounds(dimension)[k])) tried++;
  }
  if (context.steps.length === 0) inquiry.of(step).declined.add('it declares no step');
  await inItsOwnLoop();
  // The hybrid step turns to curvature on a signal from its loop, which the method `step` does not carry.
  if (context.steps.includes(step) && !(options.secondOrder && step === 'hybrid'))
    await tryOn({ part: 'step', through: 'step' }, (n) => groundOf({ kind: 'euclidean', n }));
}

export async function inquireCauchyDecrease(inquiry: Inquiry): Promise<void> {
  const { context } = inquiry.underTest;
  const plans: Plan[] = [
    [2, bowl],
    [1, ramp],
    // Negative curvature that is not worth following.
    [2, (on) => saddle(on, 1, { depth: 1e-5 })],
    [2, (on) => saddle(on, 0, { offset: 0.1 })],
    [3, (on) => saddle(on, 2, { offset: 0.1 })],
  ];
  for (const step of stepsOf(context)) {
    const options = { secondOrder: false, maxIterations: 100 };
    await tryPlans(inquiry, step, [...plans, ...faintly(context, bowl)], options, builtInLike(step));
  }
}

/** Solvers turn to iterative steps above some size. */
const LARGE = 64;

/** The steps that are to use negative curvature: those that promise to or, if there are none, all that the port has. */
export function stepsForCurvature(context: Context): StepName[] {
  const promising = context.steps.filter(usesCurvature);
  return promising.length > 0 ? promising : stepsOf(context).toReversed();
}

export async function inquireEigenDecrease(inquiry: Inquiry): Promise<void> {
  const { context } = inquiry.underTest;
  const approached = (approaches: number) => (ground: Ground) => saddle(ground, approaches);
  const plans: Plan[] = [
    [2, approached(1)],
    [3, approached(2)],
    // A radius that shrinks with ‖c‖ hides what a step leaves unused, but not at the first step.
    [3, (ground) => saddle(ground, 2, { distance: 0.02 })],
    [2, approached(0)],
    [LARGE, approached(2)],
    ...faintly(context, approached(2)),
  ];
  const steps = stepsForCurvature(context);
  for (const step of steps) await tryPlans(inquiry, step, plans, { secondOrder: true, maxIterations: 60 }, 'exact');

  const others = context.steps.filter((step) => !steps.includes(step));
  if (others.length > 0) inquiry.notes.push(`Not held to it, since they do not promise it: ${others.join(', ')}.`);
  if (steps.some(usesCurvature)) return;
  // One step that does use it is enough: the theorems hold for whoever picks that one.
  const sound = steps.find((step) => inquiry.of(step).measured > 0 && !inquiry.of(step).violation);
  if (sound) for (const step of steps.filter((other) => other !== sound)) inquiry.variants.delete(step);
}
