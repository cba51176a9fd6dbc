import { NonFiniteMatrixError } from '../../linalg/decompositions.ts';
import { toVector, zeros } from '../../linalg/vector.ts';
import { createManifold } from '../../manifolds/index.ts';
import { iterateAt, kktResidual, pointAt, type Iterate } from '../../riptrm/iterate.ts';
import type { SolverOptions } from '../../riptrm/options.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { toSolution, type Solution, type Start } from '../../riptrm/outer-iteration.ts';

/** A solver as the sequence of its iterates. It has no test of convergence, and ends only when it cannot go on. */
export type RivalSolver = (problem: Problem, first: Iterate) => Iterable<Iterate>;

/** The start as an iterate. It need not be feasible. */
export const firstIterate = (problem: Problem, { x, y }: Start): Iterate =>
  iterateAt(
    pointAt(problem, createManifold(problem.manifold), toVector(x)),
    y ? toVector(y) : zeros(problem.constraintCount).fill(1),
  );

/** The method's iterates, up to the first that is not finite. */
export function* finiteIterates(method: RivalSolver, problem: Problem, first: Iterate): Generator<Iterate, void, void> {
  try {
    for (const iterate of method(problem, first)) {
      if (!Number.isFinite(kktResidual(iterate))) return;
      yield iterate;
    }
  } catch (error) {
    if (!(error instanceof NonFiniteMatrixError)) throw error;
  }
}

/** Runs a method until its KKT residual is within the tolerance, and returns its iterate of least residual. */
export function solveWith(
  method: RivalSolver,
  problem: Problem,
  start: Start,
  { tolerance, maxIterations }: Pick<SolverOptions, 'tolerance' | 'maxIterations'>,
): Solution {
  let best = firstIterate(problem, start);
  const iterates = finiteIterates(method, problem, best);
  for (let iterations = 0; ; iterations++) {
    const residual = kktResidual(best);
    if (residual <= tolerance) return toSolution(best, 'converged', iterations);
    if (iterations >= maxIterations) return toSolution(best, 'limit', iterations);
    const next = iterates.next();
    if (next.done) return toSolution(best, 'stalled', iterations);
    if (kktResidual(next.value) < residual) best = next.value;
  }
}
