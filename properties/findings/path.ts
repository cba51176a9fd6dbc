// The points that a solver visited on a failing case, which the HTML report plots.
import type { Counterexample, Path } from '../runner/counterexample.ts';
import type { Trial } from '../runner/trial.ts';
import type { RunAnalysis } from '../iteration/probes.ts';
import type { SolverAnalysis } from '../solver/probes.ts';

/** Coordinates in all. They add some 60 kB to a counterexample's file. */
const MOST_NUMBERS = 2000;

type Iterate = Omit<Path['iterates'][number], 'record'>;

function sampled(all: readonly Iterate[]): Path['iterates'] {
  const stride = Math.ceil((all.length * all[0].x.length) / MOST_NUMBERS);
  return all
    .map(({ x, y, mu, radius }, record) => ({ record, x, y, mu, radius }))
    .filter(({ x, y = [] }, k) => [...x, ...y].every(Number.isFinite) && (k % stride === 0 || k === all.length - 1));
}

/** @param record Names an iteration of a traced run or, for the laws `solver/`, one of several runs. */
export function pathOf({ answered }: Trial, { record }: Counterexample): Path | undefined {
  const analysis = answered?.analysis as Partial<SolverAnalysis & RunAnalysis<{ solution?: { x: number[] } }>>;
  const { runs, request, answer, testCase } = analysis ?? {};
  if (runs) {
    const { planted, result, excursions } = runs[record ?? 0];
    const outside = Object.values(excursions).find((each) => each?.by);
    // A solver's own list may hold the start and the answer already.
    const all = [{ x: planted.x }, ...(result.iterates ?? []), result];
    const iterates = sampled(all.filter(({ x }, k) => String(x) !== String(all[k + 1]?.x)));
    return { iterates, solution: planted.solution, offending: outside && { x: outside.x } };
  }
  if (!request || !answer) return undefined;
  const trace = answer.trace?.length ? answer.trace : [request];
  const offending = answer.trace?.[record ?? -1] && { record, x: answer.trace[record ?? -1].x };
  return { iterates: sampled([...trace, answer]), solution: testCase?.solution?.x, offending };
}
