// The rules that speak of H's spectrum, for a run too large for the matrix. A failure rests on a vector that was found,
// a pass on Lanczos's lower bound, and what lies between is undecided.
import { toRows } from '../../src/linalg/matrix.ts';
import { add, addScaled, dot, norm, scale, type Vector } from '../../src/linalg/vector.ts';
import type { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import { dotEach, matrixOf } from '../geometry/bases.ts';
import type { Frame } from '../geometry/frame.ts';
import { Form } from '../local/form.ts';
import { krylovBasis } from '../local/krylov.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { lanczosOn, unsettled } from '../local/restriction.ts';
import type { Estimate } from '../measure/estimate.ts';
import { DEPENDENT, LANCZOS } from '../measure/tolerance.ts';
import { allOf, type Verdict } from '../measure/verdict.ts';
import { judgeBeatsCauchy, judgeCauchyBoundAt, judgeDecrease, judgeEigenBound } from '../step/decrease.ts';
import { Subproblem } from '../step/subproblem.ts';

/** The size of the space in which a better step is looked for, and the products that bound ‖H‖. More costs time. */
const KRYLOV = 30;

const searchOf = (form: Form, frame: Frame): Lanczos => lanczosOn(form, (v, into) => frame.project(v, into));

/** A bound on λmin(H) that puts it on one side of `level` by more than `margin`, if one is found. */
export function boundLeastEigenvalue(
  local: LocalProblem,
  y: readonly Estimate[],
  H: Form,
  level: number,
  margin: number,
): { side: 'above' | 'below'; value: number } | undefined {
  if (!Number.isFinite(margin)) return undefined;
  const own = searchOf(H, local.frame);
  // The barrier term only adds curvature, and it is what makes H slow to search.
  const isAdded = y.length > 0 && y.every(({ value }, i) => value >= 0 && local.g[i].value > 0);
  for (const lanczos of isAdded ? [searchOf(local.lagrangianHessian(y), local.frame), own] : [own])
    if (lanczos.settle(level + margin, LANCZOS.perRecord) === 'above')
      return { side: 'above', value: lanczos.lowerBound() };
  const isBelow = own.settle(level - margin, LANCZOS.perRecord) === 'below';
  return isBelow ? { side: 'below', value: own.upperBound() } : undefined;
}

/** ‖H‖ lies between the bounds on its two ends. */
function judgeAnyStep(problem: Subproblem, d: Vector, frame: Frame): Verdict {
  const { H } = problem;
  const ends = [H, new Form(H.order, (v) => scale(-1, H.apply(v)), H.error)].map((form) => searchOf(form, frame));
  for (const end of ends) end.advance(KRYLOV);
  const strict = judgeCauchyBoundAt(Math.max(0, ...ends.map((end) => -end.upperBound())), problem, d);
  if (strict.outcome !== 'fail') return strict;
  const lenient = judgeCauchyBoundAt(Math.max(0, ...ends.map((end) => -end.lowerBound())), problem, d);
  return lenient.outcome === 'fail' ? lenient : unsettled('‖H‖');
}

function judgeEigenstep(problem: Subproblem, d: Vector, frame: Frame, share: number): Verdict {
  const [{ radius }, lanczos] = [problem, searchOf(problem.H, frame)];
  // The least eigenvalue for which this step would do.
  const level = (-2 * (problem.decrease(d) + problem.decreaseError(radius))) / (share * radius ** 2);
  if (!lanczos.settle(level, LANCZOS.perRecord)) return unsettled('λmin(H)');
  return judgeEigenBound(problem, d, share, lanczos.upperBound());
}

/**
 * For ν ≥ 0 and r = (H + νI)d + c, a step d + e gains at most ν(Δ² − ‖d‖²)/2 − r·e − e·(H + νI)e/2 more than d does. So d
 * is optimal, to what is allowed, if H + νI has enough curvature. If not, a better step is looked for in a small space.
 */
function judgeOptimal(problem: Subproblem, d: Vector, frame: Frame): Verdict {
  const { H, c, radius } = problem;
  const [gradient, length] = [add(H.apply(d), c.value), norm(d)];
  const allowed = problem.decreaseError(length);
  const slackOf = (nu: number): number => (nu * Math.max(0, radius ** 2 - length ** 2)) / 2;
  const fitted = Math.max(0, -dot(gradient, d) / length ** 2) || 0;
  const nu = slackOf(fitted) < allowed / 2 ? fitted : 0;
  const [miss, room] = [norm(addScaled(gradient, nu, d)), allowed - slackOf(nu)];
  const needed = 2 * radius * miss <= room ? (2 * radius * miss - room) / (2 * radius ** 2) : miss ** 2 / (2 * room);
  const lanczos = searchOf(H, frame);
  if (lanczos.settle(needed - nu, LANCZOS.perRecord) === 'above')
    return judgeDecrease('the global optimum', problem, d, { decrease: problem.decrease(d), length });

  const krylov = krylovBasis(H.apply, (v) => frame.project(v), addScaled(gradient, nu, d), KRYLOV);
  const lowest = lanczos.settle(-nu - H.error, LANCZOS.perRecord) === 'below' ? [lanczos.eigenvector()] : [];
  const own = [d, c.value].flatMap((v) => (norm(v) > 0 ? [frame.project(scale(1 / norm(v), v))] : []));
  const basis = orthonormalise([...own, ...lowest, ...krylov], { negligible: Math.sqrt(DEPENDENT) });
  const within = Subproblem.sent(
    { H: toRows(matrixOf(H.apply, basis), basis.length), c: dotEach(basis, c.value), radius },
    0,
  );
  const verdict = judgeDecrease('a better step that was found', problem, d, within.optimum());
  return verdict.outcome === 'fail' ? verdict : unsettled('the global optimum');
}

/** The step lowers the model as far as its kind promises. An eigenstep is held to ½Δ²|λmin|, without its slope. */
export function judgePromiseFromProducts(
  step: StepName | 'other',
  problem: Subproblem,
  d: Vector,
  frame: Frame,
  share = 1,
): Verdict {
  if (step === 'other') return judgeAnyStep(problem, d, frame);
  const first = judgeBeatsCauchy(problem, d);
  if (first.outcome === 'fail' || (step !== 'eigen' && step !== 'exact')) return first;
  return step === 'exact' ? judgeOptimal(problem, d, frame) : allOf([first, judgeEigenstep(problem, d, frame, share)]);
}
