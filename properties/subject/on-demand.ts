// The project's other solvers as subjects. Each is loaded on first use, so that the checker loads no tool.
import type { ComparisonName } from '../../src/experiments/names.ts';
import { boundsAsConstraints, compilePolynomials } from '../../src/functions/polynomial.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import { builtIn } from './built-in.ts';
import { ACCEPTS, isSolverRequest, type SolverRequest } from './solver.ts';
import type { Subject } from './subject.ts';

/** Bounds become further constraints, after the others. */
async function solveAny({ problem, x, options: { tolerance, maxIterations } }: SolverRequest) {
  const { defineProblem } = await import('../../src/problems/define.ts');
  const { solve } = await import('../../src/solve/solve.ts');
  const stated = ({ polynomial, equality, ...code }: typeof problem.objective) =>
    polynomial ? { polynomial, equality } : { ...code, equality };
  const constraints = [...problem.constraints.map(stated), ...boundsAsConstraints(problem)];
  const definition = { manifold: problem.manifold, objective: stated(problem.objective), constraints };
  const settings = { start: { x }, tolerance, maxIterations };
  const answer = await solve(defineProblem({ ...definition, checkDerivatives: false }), settings);
  return { ...answer, y: answer.y.slice(0, problem.constraints.length), value: answer.objective };
}

/** What `riptrm verify` judges by default: `builtIn`, with the library's `solve` for the problems of `solver/`. */
export const builtInSolver: Subject = {
  ...builtIn,
  // All the cases would triple the time of a default `verify`.
  describe: () => ({ ...builtIn.describe(), accepts: ACCEPTS, promises: ['secondOrder'], solverShare: 0.1 }),
  solve: (request) => (isSolverRequest(request) ? (solveAny(request) as never) : builtIn.solve(request)),
};

/**
 * One of the solvers that the paper compares RIPTRM with. It gives no trace, so only its answers are judged, and of
 * the options it reads only `tolerance` and `maxIterations`.
 *
 * None of them promises a second-order point. `claimSecondOrder` declares so all the same, which has the suite send
 * planted saddles and so shows where they stop.
 */
export function comparisonSubject(name: ComparisonName, { claimSecondOrder = false } = {}): Subject {
  const declared = claimSecondOrder ? { steps: ['exact'], promises: ['secondOrder'] } : { steps: ['other'] };
  return {
    describe: () => ({ protocol: 1, name, manifolds: MANIFOLD_KINDS, accepts: ['anyStart'], ...declared }),
    async solve({ problem, x, y, options }) {
      const { runSolver } = await import('../../src/experiments/timed-run.ts');
      const solution = runSolver(name, compilePolynomials(problem), { x, y }, options);
      return { x: solution.x, y: solution.y, status: solution.status, iterations: solution.iterations };
    },
  };
}
