// The rules that speak of H's spectrum, for a run too large for the matrix. A failure rests on a vector that was found,
// a pass on Lanczos's lower bound, and what lies between is undecided.
import { add, addScaled, dot, norm, scale, tabulate, unitVector, type Vector } from '../../src/linalg/vector.ts';
import { orthonormalise } from '../../src/oracle-linalg/orthonormalise.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import type { LocalProblem } from '../local/local-problem.ts';
import { matrixOf } from '../geometry/bases.ts';
import type { Frame } from '../geometry/frame.ts';
import type { Estimate } from '../measure/estimate.ts';
import { Form } from '../measure/form.ts';
import { DEPENDENT, LANCZOS } from '../measure/tolerance.ts';
import { allOf, type Verdict } from '../measure/verdict.ts';
import { krylovAxes } from '../products/axes.ts';
import { lanczosOn, unsettled } from '../local/restriction.ts';
import { eigenBoundName, judgeBeatsCauchy, judgeDecrease } from '../step/decrease.ts';
import { Subproblem } from '../step/subproblem.ts';

/** The size of the space in which a better step is looked for, and the products that bound ‖H‖. */
const KRYLOV = 30;

const searchOf = (form: Form, frame: Frame) => lanczosOn(form, { without: (v, into) => frame.project(v, into) });

/** A bound on λmin(H) that puts it on one side of `level` by more than `margin`, if one is found. */
export function boundLeastEigenvalue(
  local: LocalProblem,
  y: readonly Estimate[],
  H: Form,
  level: number,
  margin: number,
): { side: 'above' | 'below'; value: number } | undefined {
  if (!Number.isFinite(margin)) return undefined;
  // The barrier term only adds curvature, and it is what makes H slow to search.
  if (y.length > 0 && y.every(({ value }, i) => value >= 0 && local.g[i].value > 0)) {
    const { lanczos, settle } = searchOf(local.lagrangianHessian(y), local.frame);
    if (settle(level + margin, LANCZOS.perRecord) === 'above') return { side: 'above', value: lanczos.lowerBound() };
  }
  const { lanczos, settle } = searchOf(H, local.frame);
  if (settle(level + margin, LANCZOS.perRecord) === 'above') return { side: 'above', value: lanczos.lowerBound() };
  return settle(level - margin, LANCZOS.perRecord) === 'below'
    ? { side: 'below', value: lanczos.upperBound() }
    : undefined;
}

function judgeCauchyBound(problem: Subproblem, d: Vector, frame: Frame): Verdict {
  const { H, c, radius } = problem;
  const ends = [H, new Form(H.order, (v) => scale(-1, H.apply(v)), H.error)].map((form) => searchOf(form, frame));
  for (const { advance } of ends) advance(KRYLOV);
  const slope = norm(c.value);
  function against(size: number): Verdict {
    const length = slope === 0 ? 0 : Math.min(radius, slope / size);
    return judgeDecrease('½‖c‖·min(Δ, ‖c‖/‖H‖)', problem, d, { decrease: (slope * length) / 2, length });
  }
  const strict = against(Math.max(0, ...ends.map(({ lanczos }) => -lanczos.upperBound())));
  if (strict.outcome !== 'fail') return strict;
  const lenient = against(Math.max(0, ...ends.map(({ lanczos }) => -lanczos.lowerBound())));
  return lenient.outcome === 'fail' ? lenient : unsettled('‖H‖');
}

function judgeEigenBound(problem: Subproblem, d: Vector, frame: Frame, share: number): Verdict {
  const { radius } = problem;
  const { lanczos, settle } = searchOf(problem.H, frame);
  // The least eigenvalue for which this step would do.
  const side = settle(
    (-2 * (problem.decrease(d) + problem.decreaseError(radius))) / (share * radius ** 2),
    LANCZOS.perRecord,
  );
  if (!side) return unsettled('λmin(H)');
  const least = lanczos.upperBound();
  if (least >= 0) return judgeBeatsCauchy(problem, d);
  return judgeDecrease(eigenBoundName(share), problem, d, {
    decrease: (-share * least * radius ** 2) / 2,
    length: radius,
  });
}

/**
 * For ν ≥ 0 and r = (H + νI)d + c, a step d + e gains at most ν(Δ² − ‖d‖²)/2 − r·e − e·(H + νI)e/2 more than d does. So d
 * is optimal, to what is allowed, if H + νI has enough curvature. If not, a better step is looked for in a small space.
 */
function judgeOptimal(problem: Subproblem, d: Vector, frame: Frame): Verdict {
  const { H, c, radius, relative, rounding } = problem;
  const [gradient, length] = [add(H.apply(d), c.value), norm(d)];
  const allowed = problem.decreaseError(length);
  const slackOf = (nu: number): number => (nu * Math.max(0, radius ** 2 - length ** 2)) / 2;
  const fitted = Math.max(0, -dot(gradient, d) / length ** 2) || 0;
  const nu = slackOf(fitted) < allowed / 2 ? fitted : 0;
  const [miss, room] = [norm(addScaled(gradient, nu, d)), allowed - slackOf(nu)];
  const needed = 2 * radius * miss <= room ? (2 * radius * miss - room) / (2 * radius ** 2) : miss ** 2 / (2 * room);
  const { lanczos, settle } = searchOf(H, frame);
  if (settle(needed - nu, LANCZOS.perRecord) === 'above')
    return judgeDecrease('the global optimum', problem, d, { decrease: problem.decrease(d), length });

  const { curvatures, expand } = krylovAxes(H.apply, (v) => frame.project(v), addScaled(gradient, nu, d), KRYLOV);
  const lowest = settle(-nu - H.error, LANCZOS.perRecord) === 'below' ? [lanczos.eigenvector()] : [];
  const own = [d, c.value].flatMap((v) => (norm(v) > 0 ? [frame.project(scale(1 / norm(v), v))] : []));
  const axes = Array.from(curvatures, (_, k) => expand(unitVector(curvatures.length, k)));
  const basis = orthonormalise([...own, ...lowest, ...axes], { negligible: Math.sqrt(DEPENDENT) });
  const slopes = tabulate(basis.length, (k) => dot(basis[k], c.value));
  const within = new Subproblem(
    { value: matrixOf(H.apply, basis), error: 0 },
    { value: slopes, error: 0 },
    radius,
    relative,
    rounding,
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
  if (step === 'other') return judgeCauchyBound(problem, d, frame);
  const first = judgeBeatsCauchy(problem, d);
  if (first.outcome === 'fail' || (step !== 'eigen' && step !== 'exact')) return first;
  return step === 'exact' ? judgeOptimal(problem, d, frame) : allOf([first, judgeEigenBound(problem, d, frame, share)]);
}
