// The project's other solvers as subjects. Each is loaded on first use, so that the checker loads no tool.
import type { ComparisonName } from '../../src/experiments/names.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { builtIn } from './built-in.ts';
import { ACCEPTS, isSolverRequest, type SolverProblem, type SolverRequest, type SolverResult } from './solver.ts';
import type { Subject } from './subject.ts';

/** Its bounds become further constraints, after the others. */
async function compiled({ manifold, objective, constraints, lower = [], upper = [] }: SolverProblem): Promise<Problem> {
  const { defineProblem } = await import('../../src/problems/define.ts');
  const stated = ({ polynomial, equality, ...code }: typeof objective) =>
    polynomial ? { polynomial, equality } : { ...code, equality };
  const bounds = (list: typeof lower, sign: number) =>
    list.flatMap((bound, k) => (bound === null ? [] : { polynomial: [[sign, k], [-sign * bound]] }));
  const all = [...constraints.map(stated), ...bounds(lower, 1), ...bounds(upper, -1)];
  return defineProblem({ manifold, objective: stated(objective), constraints: all, checkDerivatives: false });
}

async function solveAny({
  problem,
  x,
  options: { tolerance, maxIterations },
}: SolverRequest): Promise<SolverResult<ArrayLike<number>>> {
  const { solve } = await import('../../src/solve/solve.ts');
  const answer = await solve(await compiled(problem), { start: { x }, tolerance, maxIterations });
  const { status, objective: value, iterations } = answer;
  const y = answer.y.slice(0, problem.constraints.length);
  return {
    status: status === 'time-limit' || status === 'interrupted' ? 'limit' : status,
    x: answer.x,
    y,
    value,
    iterations,
  };
}

/** What `riptrm verify` judges by default: `builtIn`, with the library's `solve` for the problems of `solver/`. */
export const builtInSolver: Subject = {
  ...builtIn,
  describe: () => ({ ...builtIn.describe(), accepts: ACCEPTS, promises: ['secondOrder'] }),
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
