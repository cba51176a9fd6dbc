import { completeOptions } from '../../src/riptrm/options.ts';
import type { Draw } from '../cases/draw.ts';
import { problemOf } from '../cases/functions.ts';
import { solveProbe, type SolveCase } from '../iteration/probes.ts';
import { stepsOf, type Context } from '../subject/context.ts';

/** Above the sizes at which solvers switch methods. Smaller ones are there to shrink to. */
const SIZES = [2, 4, 16, ...Array<number>(9).fill(100)];

/** Spread curvatures and a few bounds, on one coordinate or on the sum of two: a preconditioner may treat those apart. */
function drawBowl(draw: Draw, n: number) {
  const spread = draw.pick('spread', [10, 5]);
  const objective = Array.from({ length: n }, (_, i) => [
    [-1, i],
    [spread ** (i % 4), i, i],
  ]).flat();
  const bounds = Array.from({ length: draw.size('bounds', 2) }, (_, i) => [
    [1, i],
    ...(draw.pick(`coupled ${i}`, [false, true]) ? [[1, (i + 1) % n]] : []),
    [draw.pick(`slack ${i}`, [1, 0.01])],
  ]);
  return { objective, bounds };
}

/**
 * H = [1 1; 1 0] ⊕ I and c = −(0.2, 0.1, 0, …). The Newton step (0.1, 0.1, 0, …) is a saddle of the model, and gains 4%
 * less than the Cauchy point. CG that is preconditioned by I plus the barrier term goes straight there, and meets no
 * negative curvature. c is off by 1e-9, because solvers treat a residual of exactly zero apart.
 */
function modelSaddle(_: Draw, n: number) {
  const rest = Array.from({ length: n - 2 }, (_, i) => [0.5, i + 2, i + 2]);
  return { objective: [[1, 0, 1], [-0.1, 0], [-0.100000001, 1], ...rest], bounds: [[[1, 0], [1]]] };
}

/** One truncated CG step on a quadratic: cheap for any port, however dense. */
function drawLargeCase(draw: Draw, constrained: boolean): SolveCase {
  const n = draw.structure('n', SIZES);
  // Any twelve cases have four saddles and only three small sizes, so one saddle is large.
  const { objective, bounds: drawn } = draw.structure('shape', [drawBowl, drawBowl, modelSaddle])(draw, n);
  const bounds = constrained ? drawn : [];
  const options = completeOptions({ step: 'tcg', maxIterations: 1, mu0: 0.1 }, draw.pick('radius0', [10, 0.3, 10]));
  const x = Array<number>(n).fill(0);
  return { problem: problemOf({ kind: 'euclidean', n }, objective, bounds), x, y: bounds.map(() => 1), options };
}

const applies = (context: Context): boolean =>
  context.kinds.includes('euclidean') && !context.instances && stepsOf(context).includes('tcg');

export const largeRunProbe = solveProbe({
  name: 'large run',
  share: 0.024,
  variants: (context) => (applies(context) ? ['euclidean'] : []),
  draw: (draw, _, { constraints }) => drawLargeCase(draw, constraints),
  isOrdinary: () => true,
});
