// The directions that a certificate shows. Each is checked first.
import type { Certificate } from '../../src/formats/certificate.ts';
import { addScaled, allFinite, dot, norm, scale, zeros, type Vector } from '../../src/linalg/vector.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/solver/problem.ts';
import type { LocalProblem } from '../barrier/local-problem.ts';
import { DEPENDENT_ANGLE, MARGIN, TRIAL_STEPS } from '../measure/tolerance.ts';
import { exactly, marginOf, slopeOf, type Standard } from './first-order.ts';
import { fitMultipliers } from './multipliers.ts';

export type Findings = Partial<Omit<Certificate, 'format'>>;

export const unit = (v: Vector): Vector => scale(1 / norm(v), v);

/** A direction in the frame's coordinates, as a certificate reports it. */
export function showing(
  local: LocalProblem,
  directionKind: Certificate['directionKind'],
  coordinates?: Vector,
): Findings {
  const direction = coordinates && unit(coordinates);
  return direction && allFinite(direction) ? { direction: [...local.frame.expand(direction)], directionKind } : {};
}

/** A direction that mends the worst constraint, and if it is easily found, all that are violated. */
export function wayBack(
  local: LocalProblem,
  { noise }: Standard,
  violated: readonly number[],
  worst: number,
): Vector | undefined {
  const side = (i: number): number => (local.g[i].value > 0 ? -1 : 1);
  function mending(chosen: readonly number[]): Vector | undefined {
    const weights = zeros(local.g.length);
    for (const i of chosen) weights[i] = side(i) / slopeOf(local.g[i]);
    if (!allFinite(weights)) return undefined;
    const direction = unit(local.combination(weights));
    const slopes = local.slopesAlong(direction);
    return chosen.every((i) => side(i) * slopes[i] > noise.slopes[i]) ? direction : undefined;
  }
  return mending(violated) ?? mending([worst]);
}

/** The steepest descent that the constraints in `walls` allow, as long as its slope is steep. */
export const steepestDescent = (local: LocalProblem, standard: Standard, walls: readonly number[]): Vector =>
  scale(-1, local.lagrangianGradient(exactly(fitMultipliers(local, standard, walls, true))).value);

export interface DirectionTrial {
  readonly length: number;
  /** How much lower the objective is there. */
  readonly fall: number;
  /** No constraint is violated more than at the point. */
  readonly feasible: boolean;
}

/** Ever longer steps along a unit direction, from where its slope predicts a fall of `least`, while the fall is as predicted. */
export function trialSteps(
  problem: Problem,
  local: LocalProblem,
  { noise }: Standard,
  direction: Vector,
  least: number,
): DirectionTrial[] {
  const { frame, f, g } = local;
  const [slope, v] = [-dot(f.gradient.value, direction), frame.expand(direction)];
  const trials: DirectionTrial[] = [];
  for (let power = TRIAL_STEPS.least; power <= TRIAL_STEPS.most; power++) {
    const length = frame.reach * 4 ** power;
    if (!(slope * length > least)) continue;
    const z = projectPoint(problem.manifold, addScaled(frame.x, length, v));
    const values = z && valuesAt(problem, z);
    const fall = f.value - (values?.objective ?? NaN);
    // A much larger fall is owed to curvature, or to another valley.
    if (!values || !(fall > (slope * length) / MARGIN && fall < MARGIN * slope * length)) break;
    const feasible = g.every(
      (_, i) => marginOf(local, i, values.constraints[i]) >= Math.min(0, marginOf(local, i)) - noise.g[i],
    );
    trials.push({ length, fall, feasible });
  }
  return trials;
}

/** Code may throw outside its domain, where only a trial step would have gone. */
function valuesAt(problem: Problem, z: Vector) {
  try {
    return problem.evaluate(z);
  } catch {
    return undefined;
  }
}

/** Whether no wall blocks a unit direction, to first order. */
export function isOpen(local: LocalProblem, direction: Vector, walls: readonly number[]): boolean {
  const slopes = local.slopesAlong(direction);
  return walls.every((i) => marginOf(local, i, slopes[i]) >= -DEPENDENT_ANGLE.least * slopeOf(local.g[i]));
}
