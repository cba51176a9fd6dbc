// The second-order verdicts at a KKT point.
import { brief, finiteOrNull } from '../../src/formats/certificate.ts';
import { add, dot, EPSILON, maxAbs, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import { LocalProblem } from '../barrier/local-problem.ts';
import { CURVATURE_PER_RESIDUAL, LANCZOS, MARGIN } from '../measure/tolerance.ts';
import type { Curved } from '../products/axes.ts';
import type { Search } from '../products/restriction.ts';
import { spanOf } from '../products/span.ts';
import { indicesOf } from './active-set.ts';
import { showing, unit, type Findings } from './direction.ts';
import { exactly, residualOf, slopeOf, type Standard } from './first-order.ts';
import { fitMultipliers } from './multipliers.ts';
import { dependsOnMultipliers, searchCriticalCone, type CriticalCone } from './second-order.ts';

export interface AtKktPoint extends CriticalCone {
  readonly problem: Problem;
  readonly standard: Standard;
  readonly y: Numbers;
  /** The operator norm of Hess L. */
  readonly stiffness: number;
  /** Whether the multipliers are one estimate among many. */
  readonly openMultipliers: boolean;
}

/** The curvature along a direction at another point, with the multipliers and the constraints' gradients of that point. */
function curvatureAt(x: Vector, direction: Vector, { problem, local, standard, set }: AtKktPoint): number {
  const z = projectPoint(problem.manifold, x);
  const there = z && LocalProblem.at(problem, z, 0, 'measured', local.frame.matrixFree);
  if (!there) return NaN;
  const slopes = local.slopesAlong(direction);
  const kept = indicesOf(set.active).filter(
    (i) => Math.abs(slopes[i]) <= set.angle * slopeOf(local.g[i]) && slopeOf(there.g[i]) > 0,
  );
  const v = unit(spanOf(there, kept, set.angle).without(there.frame.coordinates(local.frame.expand(direction))));
  const y = fitMultipliers(
    there,
    standard,
    set.active.map(({ index }) => index),
    true,
  );
  return dot(v, there.lagrangianHessian(exactly(y)).apply(v));
}

/** How much a curvature changes among the points that this one may stand for: with other last digits, or on its constraints. */
function drift({ curvature, direction }: Curved, at: AtKktPoint): number {
  const { frame, g } = at.local;
  const weights = zeros(g.length);
  for (const { index, vanishes, distance } of at.set.active)
    if (!vanishes) weights[index] = -distance / slopeOf(g[index]);
  const moves = [frame.expand(at.local.combination(weights)), ...at.standard.shifts].filter((move) => maxAbs(move) > 0);
  return maxAbs(moves.map((move) => curvatureAt(add(frame.x, move), direction, at) - curvature || 0));
}

/** A direction with curvature below `floor`, and whether there is none orthogonal to every active gradient. */
function search(at: AtKktPoint, floor: number, lenient = floor): { weak: boolean | null; found: Search } {
  const found = at.tight.curvatures.below(floor, lenient);
  if (found === 'none') return { weak: true, found: searchCriticalCone(at, floor, lenient) };
  return { weak: found === 'undecided' ? null : false, found };
}

function whyUndecided({ tight, set }: AtKktPoint, weak: boolean | null): string {
  const degenerate = set.active.filter(({ degenerate }) => degenerate).length;
  if (weak) return `With ${degenerate} degenerate constraints, the critical cone has too many faces to search.`;
  const [bound = NaN, least] = [tight.curvatures.bound(), tight.curvatures.least()];
  if (Number.isNaN(bound)) return 'Curvature is undecided: a Hessian product is not finite here.';
  return `Curvature is undecided: Hessian products place the least only between ${brief(bound)} and ${brief(least)}. Rescaling the variables may help.`;
}

function decide(at: AtKktPoint): Findings {
  const { local, standard, y, set, stiffness, tight, openMultipliers } = at;
  const noise = standard.noise.ofHessian(y) + MARGIN * EPSILON * stiffness;
  if (!Number.isFinite(noise)) return { reason: 'Curvature is undecided: rounding may move it without bound.' };
  const [residual, negligible] = [residualOf(local, y), MARGIN * standard.tolerance];
  let floor = -(noise + CURVATURE_PER_RESIDUAL * Math.min(residual, standard.tolerance));
  let { weak, found } = search(at, floor, floor - negligible);
  // An inexact point excuses more, but only as much as it is seen to change this very curvature.
  const degenerate = set.active.filter(({ degenerate }) => degenerate);
  const displacement = standard.shift + maxAbs(degenerate.map(({ distance }) => distance));
  const most = CURVATURE_PER_RESIDUAL * residual + MARGIN * stiffness * displacement;
  if (typeof found !== 'string' && found.curvature >= floor - most) {
    floor -= Math.min(most, MARGIN * drift(found, at));
    ({ weak, found } = search(at, floor, floor - negligible));
  }
  const least = tight.curvatures.least();
  // The cone's span holds every direction that was searched, unless it has negative curvature outside the cone.
  const widest = found === 'none' && at.loose().curvatures.bound() !== undefined ? at.loose() : tight;
  const bound = (widest.curvatures.least() >= floor ? widest : tight).curvatures.bound() ?? Infinity;
  const warnings: string[] = [];
  if (weak && least < -(noise + negligible))
    warnings.push(`The curvature ${brief(least)} counts as zero only because the point is inexact.`);
  if (weak && bound < floor - noise)
    warnings.push(
      `Many curvatures lie near zero, and one between ${brief(bound)} and ${brief(floor)} may have been missed.`,
    );

  // A yes must hold with the noise against it.
  const sure = weak && noise > negligible ? search(at, floor + 2 * noise - negligible) : { weak, found };
  const weakSecondOrder = weak && (sure.weak || null);
  if (found === 'none' && sure.found === 'none') return { weakSecondOrder, secondOrder: true, warnings };
  if (typeof found === 'string') {
    const hidden = `Curvature is undecided: rounding may move it by ${brief(noise)}, which hides its sign.`;
    return { weakSecondOrder, reason: found === 'none' ? hidden : whyUndecided(at, weak), warnings };
  }
  const where = weak ? 'lies in the critical cone' : 'is orthogonal to every active gradient';
  const reason = `The direction ${where}, and along it the Lagrangian has curvature ${brief(found.curvature)}.`;
  const shown = { ...showing(local, 'curvature', found.direction), warnings };
  if (openMultipliers && dependsOnMultipliers(at, found.direction, standard.noise)) {
    const doubt = 'Without LICQ other multipliers fit too, and may give another curvature: supply y to decide.';
    return { ...shown, weakSecondOrder: weakSecondOrder || null, reason: `${reason} ${doubt}` };
  }
  return { ...shown, weakSecondOrder, secondOrder: false, reason };
}

export function judgeCurvature(at: AtKktPoint): Findings {
  const findings = decide(at);
  const { least, bound } = at.tight.curvatures;
  const value = bound() ?? NaN;
  const fromProducts = Number.isFinite(value) && findings.weakSecondOrder !== false;
  return {
    ...findings,
    minCurvature: finiteOrNull(least()),
    ...(fromProducts && { curvatureBound: { value, risk: LANCZOS.risk } }),
  };
}
