// The one way to run a port: a part of it is put into a setup, and its answers are recorded there.
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import { halvingSteps, stepsAlong } from '../../../oracles/assumptions/runs/case.ts';
import { errorOf, isSingle, reachableTolerance } from '../../../oracles/measure/tolerance.ts';
import { skipped, undecided, type Verdict } from '../../../oracles/measure/verdict.ts';
import { polynomialProblemSchema } from '../../../src/formats/problem.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/decompositions.ts';
import { manifoldName } from '../../../src/registry/index.ts';
import { usesCurvature, type StepName } from '../../../src/riptrm/options.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { BadAnswer, NothingToJudge } from '../../subject/checked.ts';
import { admits, stepsOf, type Context } from '../../subject/context.ts';
import { NotImplemented, SubjectUnavailable } from '../../subject/subject.ts';
import { compileSetup, type CompiledSetup } from '../compiled-setup.ts';
import type { PortPart, Setup, Source } from '../setup.ts';
import { runWithPart } from './built-in-loop.ts';
import { retractBy, solveBy } from './through-solve.ts';

/** Consecutive steps through `solve` must differ by a factor that is nearer to 2 than to 1 or 4. */
const isAboutTwice = (ratio: number): boolean => Math.round(Math.log2(ratio)) === 1;
/** As for the problems of `verify` that must converge: far more iterations than any correct solver needs. */
const GENEROUS_BUDGET = 1000;

async function movesOf(compiled: CompiledSetup, { through }: Source, underTest: SubjectUnderTest) {
  const { setup, problem } = compiled;
  const asked = setup.steps ? halvingSteps(compiled) : stepsAlong(compiled, 1).iterates.flatMap(({ moves }) => moves);
  const moves: NonNullable<PortPart['moves']> = [];
  for (const { index, frame, d } of asked) {
    const x = [...frame.x];
    moves.push({ index, x, ...(await retractBy(through, underTest, { manifold: problem.manifold, x, v: [...d] })) });
  }
  const lengths = moves.map(({ d }, k) => asked[k].frame.length(d));
  if (setup.steps && !lengths.slice(1).every((length, k) => isAboutTwice(lengths[k] / length)))
    throw new NothingToJudge('solve cannot be brought to take ever shorter steps');
  return moves;
}

function whyNotAsked({ problem }: CompiledSetup, { part, through }: Source, context: Context): string | undefined {
  if (part === 'step') return problem.manifold.kind === 'euclidean' ? undefined : 'the method step is Euclidean';
  if (part !== 'dual rule' && !admits(context, problem.manifold))
    return `it does not declare the manifold ${manifoldName(problem.manifold)}`;
  if (part !== 'retraction' && !context.constraints && problem.constraintCount > 0) return 'it takes no constraints';
  if (part === 'dual rule' && through === 'solve' && context.ownRules.includes('dual'))
    return 'an own dual rule may read more than y, dy, g and μ, so it is judged on whole runs';
  return undefined;
}

/** The setup with the port's part and its answers, and the error that cut a run short, if one did. */
export async function askPort(posed: Setup, source: Source, underTest: SubjectUnderTest) {
  const { context, description } = underTest;
  const precision = isSingle(context.accuracy) ? 'single' : undefined;
  const port: PortPart = { name: description.name, accuracy: errorOf(context.accuracy), precision, ...source };
  // A solver is asked for the second-order test only with a step that can meet it.
  const isFirstOrder = source.part === 'solver' && !usesCurvature(posed.options.step ?? 'hybrid');
  const setup = { ...posed, port, options: { ...posed.options, ...(isFirstOrder && { secondOrder: false }) } };
  const compiled = compileSetup(setup);
  const why = whyNotAsked(compiled, source, context);
  if (why) throw new NotImplemented(why);
  const { data: problem } = polynomialProblemSchema.safeParse({ ...setup.problem, start: undefined });
  if (!problem && (source.part === 'solver' || setup.steps))
    throw new NotImplemented('a port is only sent polynomials, and this problem is not one');
  if (problem && source.part === 'solver') {
    port.run = await solveBy(underTest, { problem, ...compiled.start, options: compiled.options });
    return { setup };
  }
  const { run, cutShort } = setup.steps ? {} : await runWithPart(compiled, source, underTest);
  port.run = run;
  if (source.part === 'retraction') port.moves = await movesOf(compiled, source, underTest);
  return { setup, cutShort };
}

/** The steps that are to use negative curvature: those that promise to or, if there are none, all that the port has. */
export function stepsForCurvature(context: Context): readonly StepName[] {
  const promising = context.steps.filter(usesCurvature);
  return promising.length > 0 ? promising : stepsOf(context);
}

export const replacesMethod = ({ step, dualRule, schedule, port }: Setup): boolean =>
  !port && Boolean(step ?? dualRule ?? schedule);

/** A saved case with this port's answers. Its own parts stand in for constructed faults, and its nearest step is used. */
export async function askAgain(assumption: AssumptionName, compiled: CompiledSetup, underTest: SubjectUnderTest) {
  const [{ setup, options }, { context }] = [compiled, underTest];
  const { problem, steps, limit, port } = setup;
  if (port?.own) throw new NotImplemented('the retraction of an own manifold is judged by riptrm verify');
  const isOnCurvature = port !== undefined && assumption === 'eigen-decrease';
  const unlikeness = (step: StepName): number =>
    step === options.step
      ? -1
      : 2 * Number(usesCurvature(step) !== usesCurvature(options.step)) + Number(step === 'hybrid');
  const offered = (isOnCurvature ? stepsForCurvature(context) : stepsOf(context)).toReversed();
  const [nearest] = offered.sort((a, b) => unlikeness(a) - unlikeness(b));
  const { part, through }: Source =
    port ?? (steps ? { part: 'retraction', through: 'retract' } : { part: 'solver', through: 'solve' });
  const step = part === 'step' || part === 'solver' ? nearest : options.step;
  const tolerance = port ? options.tolerance : Math.max(options.tolerance, reachableTolerance(context.accuracy));
  const budget = replacesMethod(setup) && { maxIterations: GENEROUS_BUDGET };
  const stated = { ...setup.options, step, tolerance, ...budget };
  async function askWith(secondOrder: boolean): Promise<Setup> {
    const posed = { problem, steps, limit, schedule: port && setup.schedule, options: { ...stated, secondOrder } };
    const { setup: answered, cutShort } = await askPort(posed, { part, through }, underTest);
    // A step that fails at a saddle has still led there. Any other error leaves nothing to judge.
    if (cutShort && !isOnCurvature) throw cutShort;
    return answered;
  }
  // A solver that refuses the second-order test can still be shown the problem.
  return askWith(isOnCurvature || options.secondOrder).catch((error: unknown) =>
    error instanceof NotImplemented ? askWith(false) : Promise.reject(error),
  );
}

/** What it means for a case that asking the port ended in this error. Any other error is ours, and is thrown on. */
export function verdictOnError(error: unknown): Verdict {
  if (error instanceof NotImplemented || error instanceof NothingToJudge) return skipped(error.message);
  if (error instanceof SubjectUnavailable || error instanceof NonFiniteMatrixError) return undecided(error.message);
  if (!(error instanceof BadAnswer)) throw error;
  const what = `the answer to ${error.request.method}`;
  return { outcome: 'fail', ratio: Infinity, what, expected: 'a valid answer', actual: error.message };
}
