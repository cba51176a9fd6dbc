import { expect, test } from 'vitest';
import { verify } from '../runner/verify.ts';
import { solverOnLevelSets } from '../../scripts/testing/geometry/level-set-subject.ts';

test('every law on a manifold holds on many generated level sets', async () => {
  const only = ['geometry/', 'barrier/', 'iteration/', 'convergence/', 'step/run-'];
  const { results } = await verify(solverOnLevelSets({}, ['product']), { runs: 30, only });
  expect(results.filter(({ status }) => status === 'fail')).toEqual([]);
  expect(results.filter(({ status }) => status === 'pass').length).toBeGreaterThan(50);
});

test('a retraction that stops short of the level set is caught', async () => {
  const equations = (exact) => ({ ...exact, values: exact.values.map((h) => (Math.abs(h) < 1e-5 ? 0 : h)) });
  const only = ['geometry/retraction-on-manifold'];
  const { results } = await verify(solverOnLevelSets({ equations }), { runs: 6, only });
  expect(results.filter(({ status }) => status === 'fail').map(({ id }) => id)).toEqual(only);
});
