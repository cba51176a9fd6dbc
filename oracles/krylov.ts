import {
  accumulate,
  add,
  addScaled,
  dot,
  norm,
  scale,
  zeros,
  type Numbers,
  type Vector,
} from '../src/linalg/vector.ts';
import type { Achievable, Subproblem } from './subproblem.ts';
import { CG_STOP, toleranceFor } from './tolerance.ts';
import { anyOf, atLeast, equalNumbers, type Verdict } from './verdict.ts';

interface Path {
  /** Where the nominal stopping rule, or the boundary, ends the path. */
  readonly end: Achievable;
  /** The decreases at earlier iterates at which a looser rule could stop. */
  readonly earlier: number[];
  /** How much the recurrences of a real CG magnify rounding on the way. */
  readonly amplification: number;
}

/** The minimisers over growing Krylov spaces, from fresh residuals and full conjugation instead of CG's recurrences. */
function krylovPath(problem: Subproblem): Path {
  const { radius } = problem;
  const c = problem.c.value;
  const taken: { direction: Vector; image: Vector }[] = [];
  const earlier: number[] = [];
  let amplification = 1;
  let d = zeros(c.length);
  while (taken.length < c.length) {
    const residual = add(problem.apply(d), c);
    if (norm(residual) <= CG_STOP.nominal * norm(c)) break;
    if (norm(residual) <= CG_STOP.loosest * norm(c) * (1 + problem.relative)) earlier.push(problem.decrease(d));

    const conjugate = scale(-1, residual);
    for (const { direction, image } of taken)
      accumulate(conjugate, -dot(conjugate, image) / dot(direction, image), direction);
    const direction = scale(1 / norm(conjugate), conjugate);
    const image = problem.apply(direction);
    const [slope, curvature, outward] = [-dot(residual, direction), dot(direction, image), dot(d, direction)];
    const toBoundary = Math.sqrt(Math.max(0, outward ** 2 + radius ** 2 - dot(d, d))) - outward;
    const leaves = slope >= curvature * toBoundary;
    d = addScaled(d, leaves ? toBoundary : slope / curvature, direction);
    if (leaves) break;
    taken.push({ direction, image });
    amplification *= problem.spectrum().operatorNorm / curvature;
  }
  return { end: { decrease: problem.decrease(d), length: norm(d) }, earlier, amplification };
}

/** The step is as good as where conjugate gradients end, or is one of their iterates with a somewhat larger residual. */
export function judgeConjugateGradients(problem: Subproblem, d: Numbers): Verdict {
  const { end, earlier, amplification } = krylovPath(problem);
  const magnified = 1 + (toleranceFor(0, d.length).rounding * amplification) / problem.relative;
  const allowed = magnified * problem.decreaseError(Math.max(norm(d), end.length));
  const what = 'the decrease −m(d), against that of conjugate gradients';
  const actual = problem.decrease(d);
  const reachesEnd = atLeast(what, end.decrease, actual, { allowed });
  const stopsEarlier = earlier.map((decrease) => equalNumbers(what, decrease, actual, { allowed }));
  const best = anyOf([reachesEnd, ...stopsEarlier]);
  return best.outcome === 'fail' ? reachesEnd : best;
}
