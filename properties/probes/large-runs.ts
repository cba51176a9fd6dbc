import { completeOptions } from '../../src/formats/options.ts';
import type { Context } from '../context.ts';
import type { Draw } from '../generators/draw.ts';
import { problemOf } from '../generators/functions.ts';
import { arbitraryOf } from '../generators/recipe-arbitrary.ts';
import { probe } from '../law.ts';
import { showRun, solveSchema, stepsOf, studyRun, type Exchange, type RunStudy, type SolveCase } from './runs.ts';

/** Above the sizes at which solvers switch methods. Smaller ones are there to shrink to. */
const SIZES = [2, 4, 16, ...Array<number>(9).fill(64)];

/** One truncated CG step on a quadratic with spread curvatures and a few bounds: cheap for any port, however dense. */
function drawLargeCase(draw: Draw): SolveCase {
  const n = draw.structure('n', SIZES);
  const spread = draw.pick('spread', [10, 5]);
  const objective = Array.from({ length: n }, (_, i) => [
    [-1, i],
    [spread ** (i % 4), i, i],
  ]).flat();
  const bounds = Array.from({ length: draw.size('bounds', 2) }, (_, i) => [
    [1, i],
    [draw.pick(`slack ${i}`, [1, 0.01])],
  ]);
  const options = completeOptions({ step: 'tcg', maxIterations: 1 }, draw.pick('radius0', [10, 0.3, 10]));
  const x = Array<number>(n).fill(0);
  return { problem: problemOf({ kind: 'euclidean', n }, objective, bounds), x, y: bounds.map(() => 1), options };
}

const applies = (context: Context): boolean => context.kinds.includes('euclidean') && stepsOf(context).includes('tcg');

export const largeRunProbe = probe<SolveCase, Exchange, RunStudy>({
  name: 'large run',
  needs: ['solve'],
  share: 0.024,
  patience: 2,
  schema: solveSchema,
  variants: (context) => (applies(context) ? ['euclidean'] : []),
  cases: () => arbitraryOf(drawLargeCase),
  ask: async (request, subject) => ({ request, answer: await subject.solve(request) }),
  study: (_, exchange, context) => studyRun(exchange, context),
  show: showRun,
});
