// What is said of each run: our verdict on its point, its order of convergence, and where it parts from another.
import { fittedPower } from '../../oracles/assumptions/runs/trends.ts';
import { certify } from '../../oracles/certificate/certify.ts';
import { toleranceForAnswer } from '../../oracles/certificate/thresholds.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { EPSILON, norm, type Numbers } from '../../src/linalg/vector.ts';
import type { Case, Outcome } from './runs.ts';

/** Two correct programs round differently, and a run magnifies that. Within this share of ‖x‖ their points are one. */
const SAME = 1e-6;

/**
 * The least-squares slope of each step's logarithm against that of the one before. It takes the steps that no later
 * one exceeds, from a tenth of the longest down to rounding, and at least three.
 */
export function fittedOrder(geometry: Geometry, path: readonly { x: Numbers }[]): number | null {
  const steps: number[] = [];
  for (let k = path.length - 1; k > 0; k--) {
    const length = geometry.separation(path[k].x, path[k - 1].x);
    if (length > (steps.at(-1) ?? 100 * EPSILON * norm(path[k].x))) steps.push(length);
  }
  const late = steps.filter((length, k) => k < 3 || length <= steps[steps.length - 1] / 10);
  return late.length < 3 ? null : fittedPower(late.slice(1).map((before, k) => [before, late[k]]));
}

/** The iterates with their numbers. A point that repeats, as after a rejected step, counts once. */
const moves = ({ iterates = [] }: Outcome) =>
  [...iterates.entries()].filter(([k, { x }]) => k === 0 || x.some((value, i) => value !== iterates[k - 1].x[i]));

/** The earlier run that it follows furthest, and its first iterate off that path: null if one of them ends first. */
function parting(geometry: Geometry, run: Outcome, earlier: readonly (Outcome & { solver: string })[]) {
  const partings = earlier.flatMap((other) => {
    const [own, theirs] = [moves(run), moves(other)];
    const first = own.find(
      ([, { x }], k) => theirs[k] && geometry.separation(x, theirs[k][1].x) > SAME * (1 + norm(x)),
    );
    return own.length > 1 && theirs.length > 1 ? { follows: other.solver, partsAt: first?.[0] ?? null } : [];
  });
  const furthest = partings.sort((a, b) => (b.partsAt ?? Infinity) - (a.partsAt ?? Infinity) || 0).at(0);
  return furthest ?? { follows: null, partsAt: null };
}

/** The point alone is judged, so that solvers without multipliers fare alike. */
function verdictOn(problem: Case['problem'], x: number[], asked: number): Partial<ReturnType<typeof certify>> {
  try {
    return certify(problem, { x }, { tolerance: toleranceForAnswer(asked), place: 'Its answer' });
  } catch (error) {
    if (error instanceof InputError) return { kkt: false, secondOrder: false, reason: error.message };
    throw error;
  }
}

/** The runs as `riptrm-comparison/1` has them. */
export function rowsOf({ name, problem, options }: Case, runs: readonly (Outcome & { solver: string })[]) {
  const geometry = new Geometry(problem.manifold);
  return runs.map((run, k) => {
    const { solver, status, x = null, iterations = null, seconds = null, iterates = [] } = run;
    const found = x && verdictOn(problem, x, options.tolerance);
    const { kkt = null, secondOrder = null, objective = null, residual = null, reason } = found ?? {};
    const effort = { iterations, seconds, order: kkt ? fittedOrder(geometry, iterates) : null };
    const note = [run.note, status === 'converged' && !kkt && reason].filter(Boolean).join(' ') || null;
    const path = parting(geometry, run, runs.slice(0, k));
    return { problem: name, solver, status, kkt, secondOrder, objective, residual, ...effort, ...path, note, x };
  });
}

export type Row = ReturnType<typeof rowsOf>[number];
