import { describe, expect, it } from 'vitest';
import { diagonal, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { dot, norm } from '../../src/linalg/vector.ts';
import { conjugateGradients, conjugateResiduals, krylovBasis } from './krylov.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 12));
const listed = (result) => ({ ...result, x: [...result.x] });
const ONES = vector(1, 1, 1);

describe('conjugate gradients on diag(1, 2, 4)', () => {
  const solve = (...rest) => listed(conjugateGradients(diagonal(1, 2, 4), ONES, 1e-12, ...rest));

  it('takes a product for each eigenvalue, and one in all with the inverse for a preconditioner', () => {
    expect(solve(10)).toEqual({ x: near(1, 0.5, 0.25), products: 3, end: 'target' });
    expect(solve(10, 0, diagonal(1, 0.5, 0.25))).toEqual({ x: near(1, 0.5, 0.25), products: 1, end: 'target' });
  });

  it('stops at its limit with the minimiser so far', () => {
    expect(solve(1)).toEqual({ x: near(3 / 7, 3 / 7, 3 / 7), products: 1, end: 'limit' });
  });

  it('stops where the curvature, here 7/3, is no more than flat', () => {
    expect(solve(1, 2.4)).toEqual({ x: [0, 0, 0], products: 1, end: 'flat' });
    expect(solve(1, 2.3).end).toBe('limit');
  });
});

describe('conjugate residuals', () => {
  const solve = (apply, limit) => listed(conjugateResiduals(apply, ONES, (r) => norm(r) < 1e-12, limit));

  it('solves an indefinite system, and says when its products ran out', () => {
    expect(solve(diagonal(-1, 2, 4), 10)).toEqual({ x: near(-1, 0.5, 0.25), converged: true });
    expect(solve(diagonal(-1, 2, 4), 1)).toEqual({ x: near(5 / 21, 5 / 21, 5 / 21), converged: false });
  });

  it('takes no product once the residual is small enough', () => {
    let products = 0;
    solve((v) => (products++, diagonal(2, 2, 4)(v)), 10);
    expect(products).toBe(2);
  });

  it('stays finite on a zero matrix', () => {
    expect(solve(diagonal(0, 0, 0), 10)).toEqual({ x: [0, 0, 0], converged: false });
  });
});

it.each([
  ['distinct eigenvalues', diagonal(1, 2, 4), diagonal(1, 1, 1), 5, 3],
  ['a limit', diagonal(1, 2, 4), diagonal(1, 1, 1), 2, 2],
  ['a projection', diagonal(1, 2, 4), diagonal(0, 1, 1), 5, 2],
  ['nothing to start from', diagonal(1, 2, 4), diagonal(0, 0, 0), 5, 0],
])('a Krylov basis with %s is orthonormal and within the range', (_, apply, project, count, length) => {
  const basis = krylovBasis(apply, project, ONES, count);
  expect(basis.length).toBe(length);
  expect(basis.map((u) => basis.map((v) => dot(u, project(v))))).toEqual(
    basis.map((u) => near(...basis.map((v) => Number(u === v)))),
  );
});
