import { dot, entrywise, EPSILON, mapVector, maxAbs, scale, sum, type Vector } from '../../linalg/vector.ts';
import {
  constraintGradient,
  iterateAt,
  lagrangianHessian,
  pointAt,
  spectrumAt,
  type EvaluatedPoint,
} from '../../riptrm/iterate.ts';
import type { RivalSolver } from './method.ts';
import { solveQuadraticProgram } from './quadratic-program.ts';

// The first three constants are those of the RIPTRM authors' implementation.
/** How far the penalty is set above the largest multiplier, when that overtakes it. */
const PENALTY_MARGIN = 0.5;
const BACKTRACKING = 0.9;
const SUFFICIENT_DECREASE = 0.25;
/** The decrease may fall short by this share of the merit, which is its rounding. */
const ROUNDING = 1e3 * EPSILON;

/**
 * Riemannian sequential quadratic optimisation (Obara, Okuno and Takeda, 2022). Each step solves a convex quadratic
 * program, made from Hess L with its eigenvalues raised to at least `delta` and the linearised constraints, and is
 * then shortened until it lowers the ℓ₁ penalty function f + ρ Σ max(0, −g_i).
 */
export const rsqo = (delta: number): RivalSolver =>
  function* (problem, first) {
    let current = first;
    let penalty = 1;
    const merit = ({ values }: EvaluatedPoint): number =>
      values.objective + penalty * sum(mapVector(values.constraints, (g) => Math.max(0, -g)));
    for (;;) {
      const { manifold, space, values, y } = current;
      // In scaled eigenvectors the program's matrix is the identity.
      const spectrum = spectrumAt(current, lagrangianHessian(current, y));
      const scales = mapVector(spectrum.values, (value) => 1 / Math.sqrt(Math.max(value, delta)));
      const scaled = (v: Vector): Vector => entrywise(scales, spectrum.coordinates(v));
      const program = solveQuadraticProgram(
        scaled(space.gradient(values.objectiveGradient())),
        Array.from(y, (_, i) => scaled(constraintGradient(current, i))),
        values.constraints,
      );
      if (!program) return;
      const d = spectrum.expand(entrywise(scales, program.u));
      const largest = maxAbs(program.multipliers);
      if (penalty < largest) penalty = largest + PENALTY_MARGIN;

      const before = merit(current);
      const allowed = before + ROUNDING * Math.max(1, Math.abs(before));
      const wanted = SUFFICIENT_DECREASE * dot(program.u, program.u);
      for (let size = 1; ; size *= BACKTRACKING) {
        if (size < EPSILON) return;
        const trial = pointAt(problem, manifold, space.retract(scale(size, d)));
        if (!(merit(trial) <= allowed - size * wanted)) continue;
        current = iterateAt(trial, program.multipliers);
        break;
      }
      yield current;
    }
  };
