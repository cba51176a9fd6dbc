// The solver's own loops, with one part answered by a port. An iteration cannot wait, so one that needs an answer is
// made with a stand-in for it, and then made again, from the same state, once the port has replied.
import { iterateRiptrm, type Parts } from '../../../src/large/riptrm.ts';
import { scale, toVector, unitVector, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import { outerRule, toTraceRecord } from '../../../src/riptrm/outer-iteration.ts';
import type { Status, TraceRecord } from '../../../src/riptrm/trace.ts';
import type { SubjectUnderTest } from '../../runner/trial.ts';
import { BadAnswer, NothingToJudge } from '../../subject/checked.ts';
import type { CompiledSetup } from '../compiled-setup.ts';
import { faultyParts, withRetraction } from '../faulty-parts.ts';
import type { Source } from '../setup.ts';
import { clipBy } from './through-solve.ts';

type Answer = (standIn: Vector, ask: () => Promise<Numbers>) => Vector;

function partOf(
  { problem, options }: CompiledSetup,
  source: Source,
  underTest: SubjectUnderTest,
  answer: Answer,
): Parts {
  const [{ manifold }, { checked }, clip] = [problem, underTest, clipBy(source.through, underTest)];
  if (source.part === 'retraction') {
    const retract = (x: Vector, v: Vector) => answer(x, () => checked.retract({ manifold, x: [...x], v: [...v] }));
    return { manifold: withRetraction(manifold, retract) };
  }
  const step: Parts['step'] = ({ c, apply }, radius) =>
    answer(scale(0, c), () => {
      const columns = Array.from(c, (_, k) => apply(unitVector(c.length, k)));
      const H = columns.map((column, i) => Array.from(column, (entry, j) => (entry + columns[j][i]) / 2));
      return checked.step({ solver: options.step, H, c: [...c], radius });
    });
  const dualRule: Parts['dualRule'] = (y, dy, g, mu) =>
    answer(y, async () => {
      const next = await clip({ y: [...y], dy: [...dy], g: [...g], mu, options });
      if (next.every((value) => value > 0)) return next;
      throw new NothingToJudge('the dual rule gives a multiplier that is not positive');
    });
  return source.part === 'step' ? { step } : { dualRule };
}

/** An error of the port's cuts the run short, and what came before it is kept. */
export async function runWithPart(compiled: CompiledSetup, source: Source, underTest: SubjectUnderTest) {
  const { setup, problem, start, options } = compiled;
  const trace: TraceRecord[] = [];
  const call: { ask?: () => Promise<Numbers>; answer?: Vector } = {};
  const { parts } = faultyParts(setup, problem.manifold, options);
  const own = partOf(compiled, source, underTest, (standIn, ask) => {
    call.ask = call.answer ? undefined : ask;
    return call.answer ?? standIn;
  });
  const repeating: Parts['outerRule'] = (iteration) => {
    if (call.ask) return iteration.before;
    trace.push(toTraceRecord(iteration));
    call.answer = undefined;
    const next = (parts.outerRule ?? outerRule)(iteration, options);
    return typeof next === 'string' || trace.length < options.maxIterations ? next : 'limit';
  };
  const twice = { ...options, maxIterations: 2 * options.maxIterations };
  const iterations = iterateRiptrm(problem, start, twice, { ...parts, ...own, outerRule: repeating });
  const ending = ({ x, y }: { x: Vector; y: Vector }, status: Status) => ({ trace, x: [...x], y: [...y], status });
  for (let next = iterations.next(); ; next = iterations.next()) {
    if (next.done) return { run: ending(next.value, next.value.status) };
    try {
      if (call.ask) call.answer = toVector(await call.ask());
    } catch (error) {
      if (!(error instanceof BadAnswer) || error.isBreakdown || trace.length === 0) throw error;
      return { run: ending(next.value.before.iterate, 'limit'), cutShort: error };
    }
  }
}
