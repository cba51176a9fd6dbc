import { brief, CERTIFICATE_FORMAT, finiteOrNull, type Certificate } from '../../src/formats/certificate.ts';
import { readPoint, type Point, type PointLike } from '../../src/formats/point.ts';
import { NonFiniteMatrixError } from '../../src/linalg/non-finite.ts';
import { EPSILON, norm, subtract, toVector, zeros, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { Unconverged } from '../local/krylov.ts';
import { REFUSED, type Findings, type Observer } from './findings.ts';
import { judgeOptimality } from './judge.ts';
import { Model } from './model.ts';
import { findBasisDependence } from './quotient.ts';
import { roundingOf } from './rounding.ts';
import { DEFAULT_TOLERANCE, MARGIN } from './thresholds.ts';
import { basisReason, excuse, violationReason } from './wording.ts';

export interface CertifyOptions {
  /** On the KKT residual. Default: 1e-6, or more if the point agrees with an exact one to its last digits. */
  readonly tolerance?: number;
  /** What an error calls the point. */
  readonly place?: string;
  /** Is shown what is settled so far, before each long stage. For a caller that may cut the work short. */
  readonly observe?: (unfinished: Certificate) => void;
}

/** What can be said from values alone. */
function withoutDerivatives(problem: Problem, x: Vector, tolerance: number, findings: Findings): Findings {
  const [g, equalities] = [problem.evaluate(x).constraints, new Set(problem.equalities)];
  const violated = [...g.keys()].filter((i) => !((equalities.has(i) ? -Math.abs(g[i]) : g[i]) >= -tolerance));
  if (violated.length === 0) return { feasible: true, ...findings };
  return { feasible: false, ...REFUSED, reason: violationReason(problem, violated, violated[0], g[violated[0]]) };
}

function examine(problem: Problem, written: Point, x: Vector, stated: number | undefined, show: Observer): Findings {
  const [tolerance, printed] = [stated ?? DEFAULT_TOLERANCE, roundingOf(written.x)];
  const model = Model.at(problem, x);
  if (!model?.isSmooth) {
    const why = model ? 'a function has no finite gradient here' : 'the point is too near the edge of its manifold';
    const findings =
      !model || Number.isFinite(model.values.objective)
        ? { reason: `Optimality is undecided: ${why}.` }
        : { ...REFUSED, reason: 'The objective is not finite here.' };
    return withoutDerivatives(problem, x, tolerance, findings);
  }
  const offManifold = Math.max(0, norm(subtract(written.x, x)) - MARGIN * EPSILON * norm(x));
  const isOff = offManifold > (stated ?? DEFAULT_TOLERANCE * Math.max(1, norm(x)) + norm(printed));
  /** Nothing else counts for a point that is not on its manifold. */
  const unlessOff = (findings: Findings): Findings => {
    if (!isOff) return findings;
    const { residual, y, active, licq } = findings;
    const advice = findings.kkt ? excuse(Math.hypot(residual ?? NaN, offManifold)) : '';
    const reason = `The point is ${brief(offManifold)} off the manifold. If it was rounded, give more digits.${advice}`;
    return { ...(y && active && { residual, tolerance, y, active, licq }), ...REFUSED, feasible: false, reason };
  };
  const [y, counted] = [written.y && toVector(written.y), isOff || !stated ? 0 : offManifold];
  const claim = { tolerance, stated: stated !== undefined, printed, y, offManifold: counted };
  let soFar: Findings = {};
  try {
    return unlessOff(judgeOptimality(model, claim, (findings) => show(unlessOff((soFar = findings)))));
  } catch (error) {
    if (!(error instanceof NonFiniteMatrixError || error instanceof Unconverged)) throw error;
    const why =
      error instanceof Unconverged
        ? `the constraints' gradients are many and nearly dependent, and ${error.message} did not converge`
        : 'the derivatives span more than double precision holds';
    return unlessOff({ reason: `The rest is undecided: ${why}.`, ...soFar });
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

interface GivenPoint {
  readonly x: PointLike;
  readonly y?: Numbers;
}

function certificateOf(problem: Problem, point: GivenPoint, options: CertifyOptions, anyBasis: boolean): Certificate {
  const { tolerance, place = 'certify', observe } = options;
  const written = readPoint({ x: point.x, y: point.y }, problem, { place });
  const x = ontoManifold(problem.manifold, written.x, place);
  const blank = { ...undecidedCertificate(problem, written), objective: finiteOrNull(problem.evaluate(x).objective) };
  const whole = (findings: Findings): Certificate => ({ ...blank, ...findings });
  const [dependence] = anyBasis ? findBasisDependence(problem, x) : [];
  if (dependence) {
    const refused = { ...REFUSED, reason: basisReason(dependence) };
    return whole(withoutDerivatives(problem, x, tolerance ?? DEFAULT_TOLERANCE, refused));
  }
  return whole(examine(problem, written, x, tolerance, (findings) => observe?.(whole(findings))));
}

/**
 * Classifies a point from any solver, using only the oracles' own geometry. A yes rests on an exact KKT point nearby, and
 * a no on a better point or direction.
 */
export const certify = (problem: Problem, point: GivenPoint, options: CertifyOptions = {}): Certificate =>
  certificateOf(problem, point, options, true);

/** The same for the basis in which a subspace is given, even if another would give other values. */
export const certifyBasis = (problem: Problem, point: GivenPoint, options: CertifyOptions = {}): Certificate =>
  certificateOf(problem, point, options, false);
