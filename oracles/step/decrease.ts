// Judges of a step's length and of how far it lowers the model.
import type { Declared } from '../../src/formats/declared.ts';
import { addScaled, norm, scale, type Numbers } from '../../src/linalg/vector.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import { ANY_RULE, NEGLIGIBLE } from '../measure/tolerance.ts';
import {
  allOf,
  atLeast,
  atMost,
  equalNumbers,
  equalVectors,
  sizeOr,
  skipped,
  undecided,
  type Verdict,
} from '../measure/verdict.ts';
import type { Achievable, Subproblem } from './subproblem.ts';

export function judgeRadius({ radius, relative }: Subproblem, d: Numbers): Verdict {
  return atMost('‖d‖', radius, norm(d), { allowed: relative * radius });
}

/** The step lowers the model at least as far as the reference does, which may itself be off by `doubt`. */
export function judgeDecrease(
  against: string,
  problem: Subproblem,
  d: Numbers,
  reference: Achievable,
  doubt = 0,
): Verdict {
  const length = Math.max(norm(d), reference.length);
  return atLeast(`the decrease −m(d), against ${against}`, reference.decrease, problem.decrease(d), {
    allowed: doubt + problem.decreaseError(length),
    scale: sizeOr(reference.decrease, length * (norm(problem.c.value) + problem.H.size * length)),
  });
}

/** For this value of ‖H‖. */
export function judgeCauchyBoundAt(size: number, problem: Subproblem, d: Numbers): Verdict {
  const slope = norm(problem.c.value);
  const length = slope === 0 ? 0 : Math.min(problem.radius, slope / size);
  return judgeDecrease('½‖c‖·min(Δ, ‖c‖/‖H‖)', problem, d, { decrease: (slope * length) / 2, length });
}

export const judgeCauchyBound = (problem: Subproblem, d: Numbers): Verdict =>
  judgeCauchyBoundAt(problem.extremes().operatorNorm, problem, d);

export function judgeBeatsCauchy(problem: Subproblem, d: Numbers): Verdict {
  const { decrease, length } = problem.cauchy();
  // An error in c turns the ray, and so changes the curvature along it; near c = 0 the ray could point anywhere.
  const turn = problem.c.error / (norm(problem.c.value) - problem.c.error);
  // To first order only H's image of the ray counts, which among many coordinates is far below the Frobenius norm.
  const { H, c } = problem;
  const bend = H.matrix ? H.size : Math.min(H.size, norm(H.apply(c.value)) / norm(c.value) + turn * H.size);
  const doubt = turn >= 0 && turn < 1 ? Math.min(decrease, 2 * turn * bend * length ** 2) : decrease;
  return judgeDecrease("the Cauchy point's", problem, d, { decrease, length }, doubt);
}

/** An error in c turns the ray by at most twice its share of c. */
export function judgeAlongGradient({ c }: Subproblem, d: Numbers, error = 0): Verdict {
  const [slope, length] = [norm(c.value), norm(d)];
  const allowed = error + (slope > c.error ? (2 * length * c.error) / (slope - c.error) : Infinity);
  const off = norm(addScaled(d, length / slope, c.value));
  return equalNumbers('the part of a Cauchy step that is not along −c', 0, off, { allowed, scale: length });
}

export function judgeCauchyPoint(problem: Subproblem, d: Numbers): Verdict {
  const [{ decrease, length }, { radius, relative }] = [problem.cauchy(), problem];
  const slope = norm(problem.c.value);
  if (slope === 0) return equalNumbers('‖d‖ when c = 0', 0, norm(d), { allowed: relative * radius, scale: radius });
  // Inside the region the length is ‖c‖ over a curvature, whose error is that of H.
  const lengthError = length * (relative + (problem.H.error * length) / slope);
  return allOf([
    equalVectors('the minimiser along −c', scale(-length / slope, problem.c.value), d, { allowed: 2 * lengthError }),
    judgeAlongGradient(problem, d),
    judgeDecrease("the Cauchy point's", problem, d, { decrease, length }),
  ]);
}

/** The share of ½Δ²|λmin| that a step promises. The paper's eigenstep may take any direction of enough curvature. */
export const curvatureShareOf = (step: StepName, { ownRules }: Pick<Declared, 'ownRules'>): number =>
  step === 'eigen' && ownRules.includes('eigen') ? ANY_RULE.curvatureShare : 1;

export const eigenBoundName = (share: number): string => `${share < 1 ? `${share} of ` : ''}½Δ²|λmin|`;

export function judgeEigenBound(problem: Subproblem, d: Numbers, share = 1, least = problem.extremes().least): Verdict {
  const length = problem.radius;
  if (!(least < 0)) return skipped('H has no negative eigenvalue');
  return judgeDecrease(eigenBoundName(share), problem, d, { decrease: (-share * least * length ** 2) / 2, length });
}

/** The eigenstep points downhill, so it also gains Δ|⟨c,u⟩|, as far as the gap to the next eigenvalue pins u down. */
function judgeBeatsEigenstep(problem: Subproblem, d: Numbers, share = 1): Verdict {
  if (share < 1) return judgeEigenBound(problem, d, share);
  const { radius, H, c } = problem;
  const { values, slopes, operatorNorm } = problem.spectrum();
  if (!(values[0] < -H.error)) {
    const hidden = values[0] < -NEGLIGIBLE * operatorNorm;
    return hidden ? undecided('the sign of λmin') : skipped('H has no negative eigenvalue');
  }
  const slopeError = c.error + (2 * norm(c.value) * H.error) / ((values[1] ?? Infinity) - values[0]);
  const slope = Math.abs(slopes[0]) > slopeError ? Math.abs(slopes[0]) - slopeError : 0;
  const decrease = radius * (slope - (values[0] * radius) / 2);
  return judgeDecrease("the eigenstep's", problem, d, { decrease, length: radius });
}

export const judgeOptimalValue = (problem: Subproblem, d: Numbers): Verdict =>
  judgeDecrease('the global optimum', problem, d, problem.optimum());

/** The step lowers the model as far as its kind promises. */
export function judgePromisedDecrease(step: StepName | 'other', problem: Subproblem, d: Numbers, share = 1): Verdict {
  if (step === 'exact') return judgeOptimalValue(problem, d);
  if (step === 'other') return judgeCauchyBound(problem, d);
  return allOf([judgeBeatsCauchy(problem, d), ...(step === 'eigen' ? [judgeBeatsEigenstep(problem, d, share)] : [])]);
}
