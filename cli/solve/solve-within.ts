import { setImmediate } from 'node:timers/promises';
import { toVector, zeros, type Numbers } from '../../src/linalg/vector.ts';
import { genericPoint } from '../../src/solve/start/origins.ts';
import type { Answer, SolveEvent, SolveSettings } from '../../src/solve/answer.ts';
import { solve, solveInSlices } from '../../src/solve/solve.ts';
import type { Point } from '../../src/formats/point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { within } from './watchdog.ts';

/** After its time limit a run has this long to stop by itself, and a certificate always has this long. */
export const GRACE_SECONDS = 1;

/**
 * `solve`, with a time limit that holds even where one evaluation takes longer than all of it. If the answer is `cut`,
 * an evaluation may be half done, and the problem must not be asked again.
 */
export async function solveWithin(
  problem: Problem,
  settings: SolveSettings & { readonly start?: Point },
): Promise<Answer & { readonly cut?: true }> {
  const { timeLimit } = settings;
  if (timeLimit === undefined) return solve(problem, settings);
  let best: { x?: Numbers; y?: Numbers; objective: number; residual: number } = {
    ...settings.start,
    objective: NaN,
    residual: NaN,
  };
  let iterations = 0;
  function observe(event: SolveEvent): void {
    if (event.kind === 'begin') best = { ...best, ...event.start };
    else if (event.kind === 'iteration') {
      const { objective, residual, iteration } = event;
      if (!(best.objective < objective)) best = { ...iteration.after.iterate, objective, residual };
      iterations++;
    }
    settings.observe?.(event);
  }

  const end = performance.now() / 1000 + timeLimit + GRACE_SECONDS;
  for (const slices = solveInSlices(problem, { ...settings, observe }); ; await setImmediate()) {
    const outcome = within(end - performance.now() / 1000, () => slices.next());
    if ('cut' in outcome) break;
    if (outcome.result.done) return outcome.result.value;
  }
  return {
    ...best,
    x: toVector(best.x ?? genericPoint(problem.manifold, 0)),
    // A run on a level set has no multipliers for the equalities.
    y: best.y?.length === problem.constraintCount ? toVector(best.y) : zeros(problem.constraintCount),
    iterations,
    status: 'time-limit',
    reason: `the time limit of ${timeLimit} s has passed, in the middle of a step`,
    cut: true,
  };
}
