// A saved case, put to a port. The port brings its own step, dual rule and retraction in place of the faulty ones.
import { RunHistory } from '../../oracles/assumptions/history.ts';
import { errorOf, reachableTolerance } from '../../oracles/measure/tolerance.ts';
import { polynomialProblemSchema } from '../../src/formats/problem.ts';
import type { Numbers } from '../../src/linalg/vector.ts';
import { kindsIn } from '../../src/registry/index.ts';
import { usesCurvature, type SolverOptions } from '../../src/riptrm/options.ts';
import { stepsOf } from '../iteration/probes.ts';
import type { SubjectUnderTest } from '../runner/trial.ts';
import { optional } from '../subject/checked.ts';
import type { Context } from '../subject/context.ts';
import { NotImplemented } from '../subject/subject.ts';
import type { CompiledSetup } from './compiled-setup.ts';
import { innerLoopEnds } from './conclusions/inner-loop.ts';
import { halvingSteps } from './conclusions/short-steps.ts';
import type { Conclusion } from './family.ts';
import type { Setup } from './setup-schema.ts';

/** As for the problems of `verify` that must converge: far more than any correct solver needs. */
const GENEROUS_BUDGET = 1000;

const replacesMethod = ({ step, dualRule, schedule }: Setup): boolean => Boolean(step ?? dualRule ?? schedule);

/** Where the fault lay in a replaced part, the problem is sound, and all that is asked of a port is to solve it. */
export const conclusionsForPort = (setup: Setup, conclusions: readonly Conclusion[]): readonly Conclusion[] =>
  replacesMethod(setup) ? [innerLoopEnds] : conclusions;

/** The case's options, with the nearest step that the port has. */
function optionsFor({ setup, options }: CompiledSetup, context: Context): SolverOptions {
  const steps = stepsOf(context);
  const alike = steps.filter((step) => usesCurvature(step) === usesCurvature(options.step));
  const step = alike.includes(options.step) ? options.step : (alike.at(-1) ?? steps[steps.length - 1]);
  return {
    ...options,
    step,
    secondOrder: options.secondOrder && usesCurvature(step),
    tolerance: Math.max(options.tolerance, reachableTolerance(errorOf(context.accuracy))),
    maxIterations: replacesMethod(setup) ? GENEROUS_BUDGET : options.maxIterations,
  };
}

/** The setup with the port's answers in it. Throws NotImplemented, with the reason, if the port cannot be asked. */
export async function compiledOnPort(
  compiled: CompiledSetup,
  { checked, context }: SubjectUnderTest,
): Promise<CompiledSetup> {
  const { problem: written, options: stated, steps, limit } = compiled.setup;
  const { data: problem } = polynomialProblemSchema.safeParse({ ...written, start: undefined });
  if (!problem) throw new NotImplemented('a port is only sent polynomials, and this problem is not one');
  const { manifold } = problem;
  const missing = kindsIn(manifold).find((kind) => !context.kinds.includes(kind));
  if (missing) throw new NotImplemented(`the subject does not declare the manifold ${missing}`);
  if (!context.constraints && !steps && problem.constraints.length > 0)
    throw new NotImplemented('the subject takes no constraints');
  const { accuracy } = context;

  if (steps) {
    const setup = { problem: written, options: stated, steps: { direction: steps.direction } };
    const landings = new Map<string, number[]>();
    for (const { frame, d } of halvingSteps({ ...compiled, setup }))
      landings.set(d.join(), await checked.retract({ manifold, x: [...frame.x], v: [...d] }));
    // Every step starts at the same point, and has been asked for above.
    return { ...compiled, setup, accuracy, retract: (_, v: Numbers) => landings.get(v.join()) as number[] };
  }
  const ask = async (options: SolverOptions) => ({
    options,
    ...(await checked.solve({ problem, ...compiled.start, options })),
  });
  const wanted = optionsFor(compiled, context);
  // A solver that refuses the second-order test can still be shown the problem.
  const secondOrder = wanted.secondOrder ? await optional(ask(wanted)) : undefined;
  const { options, trace = [], ...result } = secondOrder ?? (await ask({ ...wanted, secondOrder: false }));
  const used = { ...stated, step: options.step, secondOrder: options.secondOrder };
  const posed = { ...compiled, setup: { problem: written, options: used, limit }, options, accuracy };
  const run = RunHistory.of(posed, trace, result);
  return { ...posed, run: () => run };
}
