import { brief, CERTIFICATE_FORMAT, finiteOrNull, type Certificate } from '../../src/formats/certificate.ts';
import { readPoint, type Point, type PointLike } from '../../src/formats/point.ts';
import { EPSILON, norm, subtract, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import { isLarge, LocalProblem } from '../barrier/local-problem.ts';
import { DEFAULT_TOLERANCE, DENSE, MARGIN } from '../measure/tolerance.ts';
import { Unconverged } from '../products/conjugate-gradients.ts';
import { showing, wayBack, type Findings } from './direction.ts';
import { constraintsHold, marginOf, standardFor } from './first-order.ts';
import { judgeOptimality, REFUSED, type Judged } from './optimality.ts';
import { findBasisDependence } from './quotient.ts';
import { basisWarning, excuse, nameOf, violationReason } from './wording.ts';

export interface CertifyOptions {
  /** On the KKT residual. Default: 1e-6, less for an objective of small scale, more for a point with few digits. */
  readonly tolerance?: number;
  /** What an error calls the point. */
  readonly place?: string;
  /** Is shown what is settled so far, before each long stage. For a caller that may cut the work short. */
  readonly observe?: (unfinished: Certificate) => void;
}

/** What can be said from values alone. */
function withoutDerivatives(problem: Problem, x: Vector, tolerance: number): Findings {
  const [g, equalities] = [problem.evaluate(x).constraints, new Set(problem.equalities)];
  const violated = [...g.keys()].filter((i) => !((equalities.has(i) ? -Math.abs(g[i]) : g[i]) >= -tolerance));
  if (violated.length === 0)
    return { feasible: true, reason: 'Optimality is undecided: the point is too near the edge of its manifold.' };
  return { feasible: false, ...REFUSED, reason: violationReason(problem, violated, violated[0], g[violated[0]]) };
}

function examine(
  problem: Problem,
  written: Point,
  x: Vector,
  stated: number | undefined,
  show: (findings: Findings) => void,
): Findings {
  const local = LocalProblem.at(problem, x, 0, 'measured', isLarge(problem, DENSE.certified));
  if (!local) return withoutDerivatives(problem, x, stated ?? DEFAULT_TOLERANCE);
  const standard = standardFor(problem, local, written.x, stated);
  const offManifold = norm(subtract(written.x, x));
  const allowedOff = (stated ?? DEFAULT_TOLERANCE + norm(standard.rounding)) + MARGIN * EPSILON * norm(x);
  const holds = constraintsHold(local, standard);
  const violated = [...holds.keys()].filter((i) => holds[i] === false);

  /** Nothing else counts for a point that is not feasible. */
  const withFeasibility = ({ needed = NaN, ...findings }: Judged): Findings => {
    if (violated.length === 0 && offManifold <= allowedOff) {
      const hidden = holds.indexOf(undefined);
      if (hidden < 0) return { ...findings, feasible: true };
      if (findings.kkt === false) return findings;
      const reason = `Feasibility is undecided: rounding may move constraint ${nameOf(problem, hidden)} by ${brief(standard.noise.g[hidden])}.`;
      return { residual: findings.residual ?? null, tolerance: findings.tolerance ?? null, reason };
    }
    const infeasible = { ...findings, ...REFUSED, feasible: false, direction: undefined, directionKind: undefined };
    if (violated.length === 0) {
      const reason = `The point is ${brief(offManifold)} off the manifold. If it was rounded, give more digits.`;
      return { ...infeasible, reason: reason + excuse(needed) };
    }
    const worst = violated.reduce((i, j) => (marginOf(local, j) < marginOf(local, i) ? j : i));
    const reason = violationReason(problem, violated, worst, local.g[worst].value) + excuse(needed);
    return { ...infeasible, ...showing(local, 'feasibility', wayBack(local, standard, violated, worst)), reason };
  };

  if (!Number.isFinite(local.f.value))
    return withFeasibility({ ...REFUSED, reason: 'The objective is not finite here.' });
  if (![local.f, ...local.g].every(({ value, steepness }) => Number.isFinite(value) && Number.isFinite(steepness)))
    return withFeasibility({ reason: 'Optimality is undecided: a function has no finite gradient here.' });
  let soFar: Judged = {};
  const settled = (findings: Judged): void => show(withFeasibility((soFar = findings)));
  try {
    settled({});
    return withFeasibility(judgeOptimality(problem, local, written, standard, offManifold, settled));
  } catch (error) {
    if (!(error instanceof Unconverged)) throw error;
    const reason = `The rest is undecided: the constraints' gradients are many and nearly dependent, and ${error.message} did not converge.`;
    return withFeasibility({ ...soFar, reason: soFar.reason ?? reason });
  }
}

/** A certificate that claims nothing. */
export function undecidedCertificate(problem: Problem, written: Point): Certificate {
  return {
    format: CERTIFICATE_FORMAT,
    feasible: null,
    kkt: null,
    licq: null,
    strictComplementarity: null,
    weakSecondOrder: null,
    secondOrder: null,
    objective: null,
    residual: null,
    tolerance: null,
    active: [],
    degenerate: [],
    y: written.y ?? [...zeros(problem.constraintCount)],
    multipliers: written.y ? 'given' : 'estimated',
    minCurvature: null,
    warnings: [],
  };
}

/**
 * Classifies a point from any solver, using only the oracles' own geometry.
 * Without `y`, the multipliers are those that fit best, and none but an equality's is negative.
 */
export function certify(
  problem: Problem,
  point: { readonly x: PointLike; readonly y?: Numbers },
  options: CertifyOptions = {},
): Certificate {
  const { tolerance, place = 'certify', observe } = options;
  const written = readPoint({ x: point.x, y: point.y }, problem, { place });
  const x = ontoManifold(problem.manifold, written.x, place);
  const blank = { ...undecidedCertificate(problem, written), objective: finiteOrNull(problem.evaluate(x).objective) };
  const ofBasis = findBasisDependence(problem, x).map(basisWarning);
  const whole = ({ warnings = [], ...findings }: Findings): Certificate => ({
    ...blank,
    ...findings,
    warnings: [...ofBasis, ...warnings],
  });
  return whole(examine(problem, written, x, tolerance, (findings) => observe?.(whole(findings))));
}
