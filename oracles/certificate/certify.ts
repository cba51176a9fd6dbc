import { brief, CERTIFICATE_FORMAT, finiteOrNull, type Certificate } from '../../src/formats/certificate.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { grouped, LIMITS } from '../../src/formats/limits.ts';
import { readPoint, type Point, type PointLike } from '../../src/formats/point.ts';
import { allFinite, EPSILON, norm, subtract, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { ambientSize } from '../../src/registry/index.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import { LocalProblem } from '../barrier/local-problem.ts';
import { DEFAULT_TOLERANCE, MARGIN } from '../measure/tolerance.ts';
import { showing, wayBack, type Findings } from './direction.ts';
import { constraintsHold, standardFor } from './first-order.ts';
import { judgeOptimality, REFUSED, type Judged } from './optimality.ts';
import { findBasisDependence } from './quotient.ts';
import { roundingOf } from './rounding.ts';
import { basisWarning, excuse, nameOf, violationReason } from './wording.ts';

export interface CertifyOptions {
  /** On the KKT residual. Default: 1e-6, less for an objective of small scale, more for a point with few digits. */
  readonly tolerance?: number;
  /** What an error calls the point. */
  readonly place?: string;
}

/** Why the problem is too large for a certificate, if it is. */
export function beyondCertifying({ manifold, constraintCount }: Problem): string | undefined {
  const size = ambientSize(manifold);
  if (size > LIMITS.denseCoordinates)
    return `a certificate is limited to ${grouped(LIMITS.denseCoordinates)} coordinates`;
  if (size * constraintCount <= LIMITS.jacobianEntries) return undefined;
  return `a certificate is limited to ${grouped(LIMITS.jacobianEntries)} for coordinates times constraints`;
}

/** What can be said from values alone. */
function withoutDerivatives(problem: Problem, x: Vector, tolerance: number, why: string): Findings {
  const g = problem.evaluate(x).constraints;
  const violated = [...g.keys()].filter((i) => !(g[i] >= -tolerance));
  if (violated.length === 0) return { feasible: true, reason: `Optimality is undecided: ${why}.` };
  return { feasible: false, ...REFUSED, reason: violationReason(problem, violated, violated[0], g[violated[0]]) };
}

function examine(problem: Problem, written: Point, x: Vector, stated: number | undefined): Findings {
  const obstacle = beyondCertifying(problem);
  const local = obstacle === undefined ? LocalProblem.at(problem, x, 0, 'given') : undefined;
  if (!local)
    return withoutDerivatives(
      problem,
      x,
      stated ?? DEFAULT_TOLERANCE,
      obstacle ?? 'the point is too near the edge of its manifold',
    );
  const standard = standardFor(problem, local, written.x, stated);
  const offManifold = norm(subtract(written.x, x));
  const allowedOff = (stated ?? DEFAULT_TOLERANCE + norm(roundingOf(written.x))) + MARGIN * EPSILON * norm(x);
  const holds = constraintsHold(local, standard);
  const violated = [...holds.keys()].filter((i) => holds[i] === false);

  const smooth = [local.f, ...local.g].every(({ value, egrad }) => Number.isFinite(value) && allFinite(egrad));
  let judged: Judged = { reason: 'Optimality is undecided: a function has no finite gradient here.' };
  if (smooth) judged = judgeOptimality(problem, local, written, standard, offManifold);
  else if (!Number.isFinite(local.f.value)) judged = { ...REFUSED, reason: 'The objective is not finite here.' };
  const { needed = NaN, ...findings } = judged;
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
  const worst = violated.reduce((i, j) => (local.g[j].value < local.g[i].value ? j : i));
  const reason = violationReason(problem, violated, worst, local.g[worst].value) + excuse(needed);
  return { ...infeasible, ...showing(local, 'feasibility', wayBack(local, standard, violated, worst)), reason };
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
 * Without `y`, the multipliers are the non-negative ones that fit best.
 */
export function certify(
  problem: Problem,
  point: { readonly x: PointLike; readonly y?: Numbers },
  options: CertifyOptions = {},
): Certificate {
  const { tolerance, place = 'certify' } = options;
  refuseEqualities(problem, place, 'certify takes only inequalities');
  const written = readPoint({ x: point.x, y: point.y }, problem, { place });
  const x = ontoManifold(problem.manifold, written.x, place);
  const { warnings = [], ...findings } = examine(problem, written, x, tolerance);
  return {
    ...undecidedCertificate(problem, written),
    objective: finiteOrNull(problem.evaluate(x).objective),
    ...findings,
    warnings: [...findBasisDependence(problem, x).map(basisWarning), ...warnings],
  };
}
