import type { ComparisonName } from '../../src/experiments/names.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { MANIFOLD_KINDS } from '../../src/manifolds/index.ts';
import type { Subject } from './subject.ts';

/**
 * One of the solvers that the paper compares RIPTRM with. It gives no trace, so only its answers are judged, and of
 * the options it reads only `tolerance` and `maxIterations`.
 *
 * None of them promises a second-order point. `claimSecondOrder` declares the exact step all the same, which has
 * the suite send planted saddles and so shows where they stop.
 */
export function comparisonSubject(name: ComparisonName, { claimSecondOrder = false } = {}): Subject {
  return {
    describe: () => ({ protocol: 1, name, manifolds: MANIFOLD_KINDS, steps: claimSecondOrder ? ['exact'] : [] }),
    async solve({ problem, x, y, options }) {
      // Loaded on first use, so that the checker loads no experiment.
      const { runSolver } = await import('../../src/experiments/timed-run.ts');
      const solution = runSolver(name, compilePolynomials(problem), { x, y }, options);
      return { x: solution.x, y: solution.y, status: solution.status };
    },
  };
}
