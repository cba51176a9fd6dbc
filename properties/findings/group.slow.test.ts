import { expect, test } from 'vitest';
import { verify } from '../runner/verify.ts';
import { builtInSolver } from '../subject/on-demand.ts';

test.each([1e-5, 0.3])("a solver's success that is off by %d does not explain its giving up", async (error) => {
  const solve = async (request) => {
    const { x, status } = await builtInSolver.solve(request);
    if (request.problem.manifold.kind === 'sphere') return { x, status };
    return request.x.length % 2 ? { x, status: 'failed' } : { x: Array.from(x, (entry) => entry + error), status };
  };
  const describe = () => ({ protocol: 1, manifolds: ['euclidean', 'sphere'], accepts: [], constraints: false });
  const { findings } = await verify({ describe, solve }, { runs: 24, only: ['solver/converged', 'solver/solves-'] });
  expect(findings.map(({ laws }) => laws).sort()).toEqual([['solver/converged'], ['solver/solves-convex']]);
});
