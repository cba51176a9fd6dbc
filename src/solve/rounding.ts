// What rounding means for the end of a run. It is measured, by evaluations that differ only as rounding could make them.
import { brief } from '../formats/certificate.ts';
import { shakenEvaluations } from '../functions/shake.ts';
import { polish } from '../large/polish.ts';
import { add, dot, entrywise, mapVector, type Vector } from '../linalg/vector.ts';
import { iterateAt, lagrangianEgrad, lagrangianHessian, pointAt, type Iterate } from '../riptrm/iterate.ts';
import { DEFAULT_OPTIONS } from '../riptrm/options.ts';
import { toSolution } from '../riptrm/outer-iteration.ts';
import type { Stop } from './answer.ts';
import type { Pass } from './iterate.ts';
import { RELATIVE_TOLERANCE, residualsAt } from './progress.ts';
import type { Reduced } from './reduced.ts';
import { rowSizes } from './start/infeasibility.ts';

/** Rounding of so many tolerances puts convergence in doubt. For a scale of 1 that is the certificate's 1e-6. */
const DOUBT = 100;

/** A residual that rounding could have made small by chance, as by absorbing a term in a far larger one, shows nothing. */
export function reviewRounding({ reduced, scale }: Pass, iterate: Iterate, tolerance = 0): Stop | undefined {
  const hidden = shakenEvaluations(reduced.problem, iterate.x)
    .map((values) => residualsAt({ ...iterate, values }, reduced.units))
    .filter(
      ({ residual, gradient, gap }) =>
        Math.hypot(gradient, gap) > DOUBT * DEFAULT_OPTIONS.tolerance * scale && residual > DOUBT * tolerance,
    );
  if (hidden.length === 0) return undefined;
  const reach = Math.max(...hidden.map(({ residual }) => residual));
  return { status: 'stalled', reason: `rounding hides the KKT residual, which may be as large as ${brief(reach)}` };
}

/** Polishing finds the active set by a step of CG, which fails where H is too badly conditioned. Then y > g decides. */
export function refine({ problem, manifold }: Reduced, iterate: Iterate): Iterate {
  const solution = toSolution(iterate, 'converged', 0);
  const first = polish(problem, solution, manifold);
  const y = mapVector(iterate.y, (yi, i) => (yi > iterate.values.constraints[i] ? yi : 0));
  const second = y.every((yi, i) => yi > 0 === first.y[i] > 0) ? first : polish(problem, { ...solution, y }, manifold);
  const best = second.residual < first.residual ? second : first;
  return iterateAt(pointAt(problem, manifold, best.x), best.y);
}

/**
 * Whether the KKT residual is negligible beside its own terms. Each entry of grad L must be, since in a norm one steep
 * coordinate would excuse a kink in another. So must what is left to gain, beside what the objective changes by when
 * the point changes by its own size, since log x has a short Newton step near 0 and no minimum.
 */
export function isNegligible(iterate: Iterate): boolean {
  const { manifold, space, values, x, y } = iterate;
  const lower = (v: Vector): Vector => space.lower?.(v) ?? v;
  const hessian = lagrangianHessian(iterate, y);
  const bend = (v: Vector): Vector => lower(hessian(space.project(v)));
  const [slopes, pull] = [values.objectiveGradient(), values.jacobianTranspose(y)].map((v) => mapVector(v, Math.abs));
  const residual = mapVector(lower(space.gradient(lagrangianEgrad(iterate, y))), Math.abs);
  const [overUnit, overOwn] = [bend, (v: Vector) => bend(entrywise(x, v))].map((map) => rowSizes(map, manifold.size));
  const sizes = mapVector(x, Math.abs);
  return (
    residual.every((entry, k) => entry <= RELATIVE_TOLERANCE * (slopes[k] + pull[k] + overUnit[k])) &&
    dot(sizes, residual) + dot(y, values.constraints) <= RELATIVE_TOLERANCE * dot(sizes, add(slopes, overOwn))
  );
}
