// What cannot be measured is undecided: it neither accuses nor passes, and it hides no other error.
import { expect, it } from 'vitest';
import { along, limited } from '../scripts/testing/oracles/sizes.ts';
import { problemOn, vector } from '../scripts/testing/oracles/small-problems.ts';
import { NonFiniteMatrixError } from '../src/linalg/non-finite.ts';
import { zeros } from '../src/linalg/vector.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { certify } from './certificate/certify.ts';
import { activeSetNear } from './certificate/locate.ts';
import { judgeEndsLower } from './convergence/answer.ts';
import { judgeCurvatureOff } from './convergence/stationarity.ts';
import { Form } from './local/form.ts';
import { Unconverged } from './local/krylov.ts';
import { LocalProblem } from './local/local-problem.ts';
import { LANCZOS } from './measure/tolerance.ts';

/** Minimise x₀ + Σ k·x_k²/2 subject to x₀ ≥ 0 and x₁² ≥ 0, whose gradient vanishes at the solution 0. */
const BOWL = problemOn(20, [[1, 0], ...Array.from({ length: 20 }, (_, k) => [k / 2, k, k])], [[1, 0]], [[1, 1, 1]]);
const raising = (error) => () => {
  throw error;
};
const failing = (error) => ({ ...BOWL, evaluate: (x) => ({ ...BOWL.evaluate(x), lagrangianHessian: raising(error) }) });
const curvatureOf = (form?) =>
  along('products alone', () => {
    const local = LocalProblem.at(BOWL, zeros(20), 0, 'given');
    return judgeCurvatureOff('λ', local, form ?? local.hessL(vector(1, 0)), [0, 1], { allowed: 1e-6, scale: 1 })
      .outcome;
  });

it.each([
  [new Unconverged('the fit'), /nearly dependent, and the fit did not converge/],
  [new NonFiniteMatrixError(), /more than double precision holds/],
])('a method that gives up leaves a certificate undecided, and finds no active set: %s', (error, reason) => {
  expect(certify(failing(error), { x: zeros(20) })).toMatchObject({ kkt: null, reason: expect.stringMatching(reason) });
  expect(activeSetNear(failing(error), zeros(20), 1e-6)).toEqual({ active: [] });
});

it('a curvature that products do not settle is undecided', () => {
  const [unsettled, abandoned] = [
    limited(LANCZOS, { most: 2 }, curvatureOf),
    curvatureOf(new Form(20, raising(new Unconverged()), 0)),
  ];
  expect([curvatureOf(), unsettled, abandoned]).toEqual(['pass', 'inconclusive', 'inconclusive']);
});

it('any other error is raised', () => {
  const error = new RangeError('a bug');
  expect(() => certify(failing(error), { x: zeros(20) })).toThrow(error);
  expect(() => activeSetNear(failing(error), zeros(20), 1e-6)).toThrow(error);
  expect(() => curvatureOf(new Form(20, raising(error), 0))).toThrow(error);
});

it.each([0, 1, 2])('no fall is measured if point %d is off the manifold', (off) => {
  const [start, least, x] = [
    [1, 0],
    [-1, 0],
    [0, 1],
  ].with(off, [5, 0]);
  const run = { problem: problemOn({ kind: 'sphere', n: 2 }, [[1, 0]]), options: completeOptions({}, 1), accuracy: 0 };
  expect(judgeEndsLower({ ...run, result: { x, y: [], status: 'limit' } }, start, least).outcome).toBe('skip');
});
