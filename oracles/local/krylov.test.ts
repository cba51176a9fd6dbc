import { describe, expect, it } from 'vitest';
import { diagonal, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { dot, norm } from '../../src/linalg/vector.ts';
import { conjugateResiduals, krylovBasis } from './krylov.ts';

const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 12));
const listed = (result) => ({ ...result, x: [...result.x] });
const ONES = vector(1, 1, 1);

describe('conjugate residuals', () => {
  const solve = (apply, ...rest) => listed(conjugateResiduals(apply, ONES, 1e-12, ...rest));
  const definite = diagonal(1, 2, 4);

  it('takes a product for each eigenvalue, and one in all with the inverse for a preconditioner', () => {
    expect(solve(diagonal(-1, 2, 4), 10)).toEqual({ x: near(-1, 0.5, 0.25), products: 3, end: 'target' });
    const [inverse, rough] = [0.25, 1].map((last) => solve(definite, 10, { precondition: diagonal(1, 0.5, last) }));
    expect([inverse, rough]).toEqual([1, 2].map((products) => ({ x: near(1, 0.5, 0.25), products, end: 'target' })));
  });

  it('stops at its limit with the least residual so far, which another test may accept', () => {
    expect(solve(definite, 1)).toEqual({ x: near(1 / 3, 1 / 3, 1 / 3), products: 1, end: 'limit' });
    expect(solve(definite, 9, { accepts: (rest) => norm(rest) < 1 })).toMatchObject({ products: 1, end: 'target' });
  });

  it('puts that other test after each of the first products, each fourth, and the last', () => {
    const [weights, asked] = [Array.from({ length: 12 }, (_, k) => k + 1), []];
    let products = 0;
    const apply = (v) => (products++, diagonal(...weights)(v));
    conjugateResiduals(apply, vector(...weights), 0, 10, { accepts: () => void asked.push(products) });
    expect(asked).toEqual([0, 1, 2, 3, 4, 8, 10]);
  });

  it('stops where the curvature, here 7/3 and 0, is no more than flat', () => {
    for (const stopped of [solve(definite, 1, { flat: 2.4 }), solve(diagonal(0, 0, 0), 10)])
      expect(stopped).toEqual({ x: [0, 0, 0], products: 1, end: 'flat' });
    expect(solve(definite, 1, { flat: 2.3 }).end).toBe('limit');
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
