import { afterAll, expect, test } from 'vitest';
import { addScaled, dot, zeros } from '../../src/linalg/vector.ts';
import { REGISTRY } from '../../src/registry/define.ts';
import { verify } from '../runner/verify.ts';
import { solverOnLevelSets } from '../../scripts/testing/geometry/level-set-subject.ts';

afterAll(() => void REGISTRY.delete('level-set'));

const idsWith = (wanted, { results }) => results.filter(({ status }) => status === wanted).map(({ id }) => id);

test('the laws hold on generated level sets', async () => {
  const only = ['geometry/', 'barrier/quadratic-term', 'iteration/'];
  const report = await verify(solverOnLevelSets(), { runs: 4, only });
  expect(idsWith('fail', report)).toEqual([]);
  expect(idsWith('pass', report)).toEqual(
    expect.arrayContaining([
      'geometry/hessian',
      'geometry/retraction-on-manifold',
      'geometry/retraction-second-order',
      'barrier/quadratic-term',
      'iteration/acceptance',
    ]),
  );
});

/** The manifold, with some of its operations replaced. */
const changing = (change) => (manifold) => ({
  ...manifold,
  at: (x) => ((space) => ({ ...space, ...change(space) }))(manifold.at(x)),
});

test.each([
  [
    "a Hessian without the equalities' curvature",
    { equations: (equations) => ({ ...equations, curvature: () => (v) => zeros(v.length) }) },
    'geometry/hessian',
  ],
  [
    'a retraction of first order',
    {
      levelSet: changing(({ retract }) => ({
        retract: (v) =>
          retract(
            addScaled(
              v,
              Math.tanh(
                dot(
                  v,
                  v.map(() => 0.3),
                ),
              ),
              v,
            ),
          ),
      })),
    },
    'geometry/retraction-second-order',
  ],
])('%s is caught', async (_, fault, law) => {
  const report = await verify(solverOnLevelSets(fault), { runs: 2, only: [law] });
  expect(idsWith('fail', report)).toEqual([law]);
});
