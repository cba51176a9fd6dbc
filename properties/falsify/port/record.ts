// Puts one part of a port in a setup, and records what it does there.
import { errorOf, isSingle } from '../../../oracles/measure/tolerance.ts';
import { polynomialProblemSchema } from '../../../src/formats/problem.ts';
import { toVector, unitVector, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { Manifold } from '../../../src/manifolds/manifold.ts';
import { manifoldName } from '../../../src/registry/index.ts';
import { clipDuals } from '../../../src/riptrm/barrier.ts';
import { toTraceRecord } from '../../../src/riptrm/outer-iteration.ts';
import type { TraceRecord } from '../../../src/riptrm/trace.ts';
import { STEPS } from '../../../src/large/steps.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { BadAnswer, NothingToJudge } from '../../subject/checked.ts';
import { admits } from '../../subject/context.ts';
import { NotImplemented } from '../../subject/subject.ts';
import { compileSetup, type CompiledSetup } from '../compiled-setup.ts';
import { halvingSteps, stepsAlong } from '../conclusions/short-steps.ts';
import { passesOnSchedule, PATIENT, type Method } from '../outer-loop.ts';
import type { PortPart, Setup } from '../setup-schema.ts';
import { normalMoves } from './own-manifolds.ts';
import { clipBy, retractBy, tracedSolve } from './parts.ts';

/** Which part, and the method of the protocol by which it is reached. */
export type Source = Pick<PortPart, 'part' | 'through' | 'own'>;

/** Thrown through the built-in iteration, which cannot wait, when it needs an answer that has not been asked for. */
class Unanswered {
  readonly ask: () => Promise<Numbers>;

  constructor(ask: Unanswered['ask']) {
    this.ask = ask;
  }
}

/** A step that is this many times as long as another on the same ladder is about twice as long. */
const ABOUT_TWICE = { least: 1.4, most: 2.8 };

/** The built-in method and manifold, with the port's part in place. `answer` gives what the port says to a request. */
function borrowing(
  { problem, options }: CompiledSetup,
  { part, through }: Source,
  underTest: SubjectUnderTest,
  answer: (ask: Unanswered['ask']) => Vector,
): { method: Method; manifold: Manifold } {
  const { checked } = underTest;
  const method: Method = { problem, options, step: STEPS[options.step], dualRule: clipDuals };
  const manifold = createManifold(problem.manifold);
  if (part === 'retraction') {
    const at: Manifold['at'] = (x) => ({
      ...manifold.at(x),
      retract: (v) => answer(() => checked.retract({ manifold: problem.manifold, x: [...x], v: [...v] })),
    });
    return { method, manifold: { ...manifold, at } };
  }
  if (part === 'step') {
    const step: Method['step'] = ({ c, apply }, radius) =>
      answer(() => {
        const columns = Array.from(c, (_, k) => apply(unitVector(c.length, k)));
        const H = columns.map((column, i) => Array.from(column, (entry, j) => (entry + columns[j][i]) / 2));
        return checked.step({ solver: options.step, H, c: [...c], radius });
      });
    return { method: { ...method, step }, manifold };
  }
  const clip = clipBy(through === 'solve' ? through : 'clip', underTest);
  const dualRule: Method['dualRule'] = (y, dy, g, mu) =>
    answer(async () => {
      const next = await clip({ y: [...y], dy: [...dy], g: [...g], mu, options });
      if (next.some((value) => value <= 0))
        throw new NothingToJudge('the dual rule gives a multiplier that is not positive');
      return next;
    });
  return { method: { ...method, dualRule }, manifold };
}

/** The built-in loop around one part of the port. An error cuts the run short, and what came before it is kept. */
async function runAround(compiled: CompiledSetup, source: Source, underTest: SubjectUnderTest) {
  let [answers, used] = [[] as Vector[], 0];
  const { method, manifold } = borrowing(compiled, source, underTest, (ask) => {
    if (used === answers.length) throw new Unanswered(ask);
    return answers[used++];
  });
  async function complete<Result>(task: () => Result): Promise<Result> {
    for (answers = []; ;) {
      try {
        used = 0;
        return task();
      } catch (error) {
        if (!(error instanceof Unanswered)) throw error;
        answers.push(toVector(await error.ask()));
      }
    }
  }
  const trace: TraceRecord[] = [];
  const passes = passesOnSchedule(method, manifold, compiled.start, compiled.setup.schedule ?? PATIENT, (iteration) =>
    trace.push(toTraceRecord(iteration)),
  );
  let next = passes.next();
  let cutShort: BadAnswer | undefined;
  while (!next.done) {
    const pass = await complete(next.value).catch((error: unknown) => {
      if (!(error instanceof BadAnswer) || error.isBreakdown || trace.length === 0) throw error;
      cutShort = error;
      return undefined;
    });
    next = passes.next(pass);
  }
  const { x, y, status } = next.value;
  const run: PortPart['run'] = { trace, x: [...x], y: [...y], status: cutShort ? 'limit' : status };
  return { run, cutShort };
}

async function solveOn({ setup, start, options }: CompiledSetup, underTest: SubjectUnderTest) {
  const { data: problem } = polynomialProblemSchema.safeParse({ ...setup.problem, start: undefined });
  if (!problem) throw new NotImplemented('a port is only sent polynomials, and this problem is not one');
  return tracedSolve(underTest, { problem, ...start, options });
}

async function movesOn(compiled: CompiledSetup, through: Source['through'], underTest: SubjectUnderTest) {
  const { setup, problem } = compiled;
  const longestOf = ({ radius, iterates }: ReturnType<typeof stepsAlong>) =>
    iterates.flatMap(({ moves }) => moves.filter(({ frame, d }) => frame.length(d) > radius / ABOUT_TWICE.least));
  const moves: NonNullable<PortPart['moves']> = [];
  const lengths: number[] = [];
  for (const { index, frame, d } of setup.steps ? halvingSteps(compiled) : longestOf(stepsAlong(compiled))) {
    const request = { manifold: problem.manifold, x: [...frame.x], v: [...d] };
    const move = await retractBy(through === 'solve' ? through : 'retract', underTest, request);
    moves.push({ index, x: request.x, ...move });
    lengths.push(frame.length(move.d));
  }
  const ratios = lengths.slice(1).map((length, k) => lengths[k] / length);
  if (setup.steps && !ratios.every((ratio) => ratio > ABOUT_TWICE.least && ratio < ABOUT_TWICE.most))
    throw new NothingToJudge('solve cannot be brought to take ever shorter steps');
  return moves;
}

/** The setup with the port's part and its answers, and the error that cut a run short, if one did. */
export async function recordOn(
  setup: Setup,
  source: Source,
  underTest: SubjectUnderTest,
): Promise<{ setup: Setup; cutShort?: BadAnswer }> {
  const { context, description } = underTest;
  const { part, through } = source;
  const port: PortPart = {
    name: description.name,
    accuracy: errorOf(context.accuracy),
    ...(isSingle(context.accuracy) && { precision: 'single' }),
    ...source,
  };
  // The step may be one that the built-in method lacks.
  const blank = compileSetup({ ...setup, port, options: { ...setup.options, step: 'tcg' } });
  const compiled = { ...blank, options: { ...blank.options, step: setup.options.step ?? 'tcg' } };
  if (source.own) {
    const lengths = halvingSteps(compiled).map(({ d }) => d[0]);
    return { setup: { ...setup, port: { ...port, ...(await normalMoves(source.own, lengths, underTest)) } } };
  }
  const { manifold, constraintCount } = compiled.problem;
  if ((part === 'solver' || part === 'retraction') && !admits(context, manifold))
    throw new NotImplemented(`it does not declare the manifold ${manifoldName(manifold)}`);
  if (!context.constraints && constraintCount > 0 && (part === 'solver' || part === 'dual rule'))
    throw new NotImplemented('it takes no constraints');
  if (part === 'dual rule' && through === 'solve' && context.ownRules.includes('dual'))
    throw new NotImplemented('an own dual rule may read more than y, dy, g and μ, so it is judged on whole runs');
  if (part === 'step' && (manifold.kind !== 'euclidean' || through !== 'step'))
    throw new NotImplemented('the method step is Euclidean');
  if (part === 'solver') return { setup: { ...setup, port: { ...port, run: await solveOn(compiled, underTest) } } };

  const { run, cutShort } = setup.steps ? {} : await runAround(compiled, source, underTest);
  const withRun = { ...setup, port: { ...port, run } };
  if (part !== 'retraction') return { setup: withRun, cutShort };
  const moves = await movesOn(compileSetup(withRun), through, underTest);
  return { setup: { ...setup, port: { ...port, run, moves } }, cutShort };
}
