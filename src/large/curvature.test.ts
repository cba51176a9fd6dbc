import { describe, expect, it } from 'vitest';
import { verify } from '../../properties/runner/verify.ts';
import { assembleSubject } from '../../properties/subject/built-in.ts';
import { maxAbs, tabulate } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { defineProblem } from '../problems/define.ts';
import { riptrm } from './riptrm.ts';

/** A manifold that claims to be large, and refuses the basis that a dense Hessian needs. */
function withoutBasis(spec, dimension = 100) {
  const plain = createManifold(spec);
  const basis = () => expect.unreachable('H was formed');
  return { ...plain, dimension: Math.max(dimension, plain.dimension), at: (x) => ({ ...plain.at(x), basis }) };
}

describe('the hybrid step without a dense Hessian', () => {
  it('obeys the laws of a run, and leaves planted saddles', async () => {
    const subject = assembleSubject({ manifold: withoutBasis }, { steps: ['hybrid'] });
    const { results } = await verify(subject, { seed: 1, runs: 25, only: ['iteration/', 'convergence/', 'step/run-'] });
    const status = Object.fromEntries(results.map(({ id, status }) => [id, status]));
    expect(results.filter(({ status }) => status === 'fail')).toEqual([]);
    expect(status).toMatchObject({
      'iteration/stopping-test': 'pass',
      'step/run-decrease': 'pass',
      'convergence/escapes-saddle': 'pass',
    });
  });

  // Half of the bounds are active, so ‖H‖ is 1e4 or more by the time that μ lets the curvature show.
  it.each([1, 1e-5])('leaves a saddle of curvature −%d that is hidden among 300 coordinates', (depth) => {
    const n = 300;
    const problem = defineProblem({
      manifold: {
        kind: 'product',
        factors: [
          { kind: 'euclidean', n: 1 },
          { kind: 'euclidean', n },
        ],
      },
      variables: ['t', 'u'],
      data: { a: tabulate(n, (i) => 1 + i / n), b: tabulate(n, (i) => (i % 2 ? 1 : -1)), depth },
      objective: 'depth * (t^4 / 4 - t^2 / 2) + sum(a .* u .* u + b .* u)',
      constraints: ['u >= 0'],
    });
    const start = { x: tabulate(n + 1, (i) => Math.sign(i)) };
    const end = (step) => riptrm(problem, start, { step }, { manifold: withoutBasis(problem.manifold) });
    expect(end('tcg').x[0]).toBe(0);
    const { status, x } = end('hybrid');
    expect(status).toBe('converged');
    expect(Math.abs(x[0])).toBeCloseTo(1, 3);
    expect(maxAbs(x.filter((_, i) => i > 0 && i % 2 === 0))).toBeLessThan(1e-8);
  });
});
