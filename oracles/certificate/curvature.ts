// The second-order verdicts at a KKT point.
import { brief } from '../../src/formats/certificate.ts';
import { multiply } from '../../src/linalg/matrix.ts';
import { orthonormalise } from '../../src/linalg/orthonormalise.ts';
import { add, combine, dot, EPSILON, maxAbs, subtract, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import { LocalProblem } from '../barrier/local-problem.ts';
import { CURVATURE_PER_RESIDUAL, MARGIN } from '../measure/tolerance.ts';
import type { ActiveSet } from './active-set.ts';
import type { Curved, ConeSearch } from './cone.ts';
import { showing, unit, type Findings } from './direction.ts';
import { exactly, fitMultipliers, residualOf, type Standard } from './first-order.ts';
import { dependsOnMultipliers, searchCriticalCone } from './second-order.ts';

export interface AtKktPoint {
  readonly problem: Problem;
  readonly local: LocalProblem;
  readonly standard: Standard;
  readonly y: Numbers;
  readonly set: ActiveSet;
  readonly hessian: Vector;
  /** Its operator norm. */
  readonly stiffness: number;
  /** On the null space of the active gradients. */
  readonly least?: Curved;
  /** Whether the multipliers are one estimate among many. */
  readonly openMultipliers: boolean;
}

/** The curvature along a direction at another point, with the multipliers and the constraints' gradients of that point. */
function curvatureAt(x: Vector, direction: Vector, { problem, local, standard, set }: AtKktPoint): number {
  const z = projectPoint(problem.manifold, x);
  const there = z && LocalProblem.at(problem, z, 0, 'given');
  if (!there) return NaN;
  const kept = set.active.filter(({ normal }) => Math.abs(dot(normal, direction)) <= set.angle);
  const normals = orthonormalise(
    kept.map(({ index }) => unit(there.g[index].gradient.value)),
    { negligible: set.angle },
  );
  const moved = there.frame.coordinates(local.frame.expand(direction));
  const v = unit(
    subtract(
      moved,
      combine(
        moved.length,
        normals,
        normals.map((normal) => dot(normal, moved)),
      ),
    ),
  );
  const y = fitMultipliers(
    there,
    standard,
    set.active.map(({ index }) => index),
    true,
  );
  return dot(v, multiply(there.lagrangianHessian(exactly(y)).value, v, v.length));
}

/** How much a curvature changes among the points that this one may stand for: with other last digits, or on its constraints. */
function drift({ curvature, direction }: Curved, at: AtKktPoint): number {
  const { frame } = at.local;
  const { active } = at.set;
  const ontoConstraints = combine(
    frame.dimension,
    active.map(({ normal }) => normal),
    active.map(({ distance }) => -distance),
  );
  const moves = [frame.expand(ontoConstraints), ...at.standard.shifts].filter((move) => maxAbs(move) > 0);
  return maxAbs(moves.map((move) => curvatureAt(add(frame.x, move), direction, at) - curvature || 0));
}

/** A direction with curvature below `floor`, and whether there is none orthogonal to every active gradient. */
function search({ local, set, hessian, least }: AtKktPoint, floor: number): { weak: boolean; found: ConeSearch } {
  if (least && least.curvature < floor) return { weak: false, found: least };
  const hasCone = set.active.some(({ degenerate }) => degenerate);
  return { weak: true, found: hasCone ? searchCriticalCone(hessian, local.frame.dimension, set, floor) : 'none' };
}

export function judgeCurvature(at: AtKktPoint): Findings {
  const { problem, local, standard, y, set, stiffness, least, openMultipliers } = at;
  const noise = standard.noise.ofHessian(y) + MARGIN * EPSILON * stiffness;
  if (!Number.isFinite(noise)) return { reason: 'Curvature is undecided: rounding may move it without bound.' };
  const residual = residualOf(local, y);
  let floor = -(noise + CURVATURE_PER_RESIDUAL * Math.min(residual, standard.tolerance));
  let { weak, found } = search(at, floor);
  // An inexact point excuses more, but only as much as it is seen to change this very curvature.
  const degenerate = set.active.filter(({ degenerate }) => degenerate);
  const displacement = standard.shift + maxAbs(degenerate.map(({ distance }) => distance));
  const most = CURVATURE_PER_RESIDUAL * residual + MARGIN * stiffness * displacement;
  if (typeof found !== 'string' && found.curvature >= floor - most) {
    floor -= Math.min(most, MARGIN * drift(found, at));
    ({ weak, found } = search(at, floor));
  }
  const negligible = MARGIN * standard.tolerance;
  const excused = weak && least && least.curvature < -(noise + negligible);
  const warnings = excused
    ? [`The curvature ${brief(least.curvature)} counts as zero only because the point is inexact.`]
    : [];

  // A yes must hold with the noise against it.
  const sure = weak && noise > negligible ? search(at, floor + 2 * noise - negligible) : { weak, found };
  const weakSecondOrder = weak && (sure.weak || null);
  if (found === 'none' && sure.found === 'none') return { weakSecondOrder, secondOrder: true, warnings };
  if (typeof found === 'string') {
    const reason =
      found === 'none'
        ? `Curvature is undecided: rounding may move it by ${brief(noise)}, which hides its sign.`
        : `With ${degenerate.length} degenerate constraints, the critical cone has too many faces to search.`;
    return { weakSecondOrder, reason, warnings };
  }
  const where = weak ? 'lies in the critical cone' : 'is orthogonal to every active gradient';
  const reason = `The direction ${where}, and along it the Lagrangian has curvature ${brief(found.curvature)}.`;
  const shown = { ...showing(local, 'curvature', found.direction), warnings };
  if (openMultipliers && dependsOnMultipliers(problem, local, set, found.direction, standard.noise)) {
    const doubt = 'Without LICQ other multipliers fit too, and may give another curvature: supply y to decide.';
    return { ...shown, weakSecondOrder: weakSecondOrder || null, reason: `${reason} ${doubt}` };
  }
  return { ...shown, weakSecondOrder, secondOrder: false, reason };
}
