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
} from '../../src/linalg/vector.ts';
import { anyOf, atLeast, equalNumbers, jointly, type Verdict } from '../measure/verdict.ts';
import type { Achievable, Subproblem } from './subproblem.ts';

/** Truncated CG may stop once its residual is `loosest`·‖c‖, and must by `nominal`·‖c‖, which is Manopt's κ. */
const CG_STOP = { loosest: 0.9, nominal: 0.1 };

/** The measures of a residual that a stopping rule may use. */
type Norms = readonly ((residual: Numbers) => number)[];

interface CgIterate extends Achievable {
  /** Whether a rule looser than the nominal one could stop here. */
  mayStop: boolean;
  /** How much the recurrences of a real CG magnify rounding on the way. */
  readonly amplification: number;
}

/**
 * The minimisers over growing Krylov spaces, from fresh residuals and full conjugation instead of CG's recurrences.
 * The path begins at 0, and ends at the boundary or by the nominal stopping rule.
 */
function krylovPath(problem: Subproblem, norms: Norms): CgIterate[] {
  const { radius } = problem;
  const c = problem.c.value;
  const taken: { direction: Vector; image: Vector }[] = [];
  const path: CgIterate[] = [{ decrease: 0, length: 0, mayStop: false, amplification: 1 }];
  let d = zeros(c.length);
  while (taken.length < c.length) {
    const residual = add(problem.apply(d), c);
    const shares = norms.map((size) => size(residual) / size(c));
    if (!(Math.max(...shares) > CG_STOP.nominal)) break;
    const last = path[path.length - 1];
    last.mayStop = Math.min(...shares) <= CG_STOP.loosest * (1 + problem.relative);

    const conjugate = scale(-1, residual);
    for (const { direction, image } of taken)
      accumulate(conjugate, -dot(conjugate, image) / dot(direction, image), direction);
    const direction = scale(1 / norm(conjugate), conjugate);
    const image = problem.apply(direction);
    const [slope, curvature, outward] = [-dot(residual, direction), dot(direction, image), dot(d, direction)];
    const toBoundary = Math.sqrt(Math.max(0, outward ** 2 + radius ** 2 - dot(d, d))) - outward;
    const leaves = slope >= curvature * toBoundary;
    d = addScaled(d, leaves ? toBoundary : slope / curvature, direction);
    const amplification = last.amplification * (leaves ? 1 : problem.spectrum().operatorNorm / curvature);
    path.push({ decrease: problem.decrease(d), length: norm(d), mayStop: false, amplification });
    if (leaves) break;
    taken.push({ direction, image });
  }
  return path;
}

/** How much a real CG may have magnified rounding by the end of its path. */
export const amplificationOf = (problem: Subproblem, norms: Norms): number =>
  Math.max(...krylovPath(problem, norms).map(({ amplification }) => amplification));

/** The step is as good as the last of these iterates, or is an earlier one at which CG may stop. */
function judgeAgainst(path: readonly CgIterate[], problem: Subproblem, d: Numbers): Verdict {
  const { decrease, length, amplification } = path[path.length - 1];
  const magnified = 1 + (problem.rounding * amplification) / problem.relative;
  const allowed = magnified * problem.decreaseError(Math.max(norm(d), length));
  const what = 'the decrease −m(d), against that of conjugate gradients';
  const actual = problem.decrease(d);
  const reachesEnd = atLeast(what, decrease, actual, { allowed });
  const earlier = path.slice(0, -1).filter(({ mayStop }) => mayStop);
  const best = anyOf([reachesEnd, ...earlier.map((stop) => equalNumbers(what, stop.decrease, actual, { allowed }))]);
  return best.outcome === 'fail' ? reachesEnd : best;
}

/** Rounding may hide the end of a long path, but the decrease only grows along it, so each part beyond the Cauchy point binds too. */
export function judgeConjugateGradients(problem: Subproblem, d: Numbers, norms: Norms = [norm]): Verdict {
  const path = krylovPath(problem, norms);
  const shorter = path.slice(3).map((_, k) => path.slice(0, k + 3));
  return jointly([path, ...shorter].map((part) => judgeAgainst(part, problem, d)));
}
