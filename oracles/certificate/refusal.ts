// Why a feasible point is no KKT point.
import { brief } from '../../src/formats/certificate.ts';
import { dot, EPSILON, mapVector, maxAbs, norm, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { probedRowLengths, type Form } from '../measure/form.ts';
import { MARGIN, PROBING } from '../measure/tolerance.ts';
import type { Axes } from '../products/axes.ts';
import type { Span } from '../products/span.ts';
import { isOpen, showing, steepestDescent, trialSteps, unit, type Findings } from './direction.ts';
import { exactly, marginOf, type Standard } from './first-order.ts';
import { nameOf } from './wording.ts';

export interface Scrutiny {
  readonly problem: Problem;
  readonly local: LocalProblem;
  readonly standard: Standard;
  /** The active constraints. */
  readonly walls: readonly number[];
  /** The operator norm of Hess L. */
  readonly stiffness: number;
}

/** With the best multipliers y, either the objective falls where the constraints allow, or one of them is not quite met. */
export function explainResidual({ problem, local, standard, walls, stiffness }: Scrutiny, y: Numbers): Findings {
  const descent = steepestDescent(local, standard, walls);
  const gaps = mapVector(y, (yi, i) =>
    Math.hypot(local.isEquality(i) ? 0 : yi * local.g[i].value, Math.min(0, marginOf(local, i))),
  );
  if (norm(descent) <= standard.tolerance + standard.noise.ofGradient(y).size && norm(gaps) > norm(descent)) {
    const worst = gaps.indexOf(maxAbs(gaps));
    const { value } = local.g[worst];
    const product =
      !local.isEquality(worst) && (y[worst] >= 1 || value > 0)
        ? `, and with its multiplier ${brief(y[worst])}, |y·g| is ${brief(Math.abs(y[worst] * value))}`
        : '';
    return {
      reason: `The active constraints block every descent, but constraint ${nameOf(problem, worst)} is ${brief(value)}${product}.`,
    };
  }
  const direction = unit(descent);
  const slope = dot(local.f.gradient.value, direction);
  // The objective's values must bear the slope out, unless the whole fall is too small for them to show.
  const visible = MARGIN * standard.noise.f;
  const confirmed =
    slope ** 2 < MARGIN * stiffness * visible ||
    trialSteps(problem, local, standard, direction, visible + Number.MIN_VALUE).length > 0;
  if (!(slope < 0 && isOpen(local, direction, walls) && confirmed)) {
    const size = norm(local.lagrangianGradient(exactly(y)).value);
    return {
      reason: `The Lagrangian's gradient has length ${brief(size)}, but no direction of descent could be confirmed.`,
    };
  }
  const reason = `Along the direction the objective has slope ${brief(slope)}, and no active constraint blocks it.`;
  return { ...showing(local, 'descent', direction), reason };
}

/** A slope within the tolerance may last so long that the objective falls visibly, as along a variable of huge scale. */
export function findLongDescent(
  { problem, local, standard, walls }: Scrutiny,
  y: Numbers,
  free: Axes,
  hessian: Form,
  { without }: Span,
): Findings | undefined {
  const gradient = local.lagrangianGradient(exactly(y)).value;
  const flattest = EPSILON ** 2 * maxAbs(free.curvatures) || 1;
  // What a step within the point's last digits gains is excused already.
  const short = MARGIN * (standard.shift + standard.harmless);
  const newton = (slopes: Vector, curvatures: Vector): Vector =>
    mapVector(slopes, (slope, k) => {
      const step = -slope / Math.max(Math.abs(curvatures[k]), flattest);
      return Math.abs(step) > short ? step : 0;
    });
  const directions = [
    free.expand(newton(free.weigh(gradient), free.curvatures)),
    mapVector(gradient, (slope) => -slope),
  ];
  if (!hessian.matrix) {
    // A few axes cannot single out a variable of huge scale, but its row of the Hessian is short.
    const rows = probedRowLengths((signs) => hessian.apply(without(signs)), hessian.order, PROBING.form);
    directions.push(without(newton(without(gradient), rows)));
  }
  const visible = standard.visible + MARGIN * standard.noise.f;
  for (const direction of directions.map(unit)) {
    const trials = isOpen(local, direction, walls) ? trialSteps(problem, local, standard, direction, visible) : [];
    const step = trials.findLast(({ length, fall, feasible }) => feasible && length > short && fall > visible);
    if (!step) continue;
    const reason = `The KKT residual is small, but a feasible step of ${brief(step.length)} along the direction lowers the objective by ${brief(step.fall)}.`;
    return { ...showing(local, 'descent', direction), reason };
  }
  return undefined;
}
