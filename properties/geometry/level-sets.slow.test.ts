import { expect, test } from 'vitest';
import { verify } from '../runner/verify.ts';
import { solverOnLevelSets } from './testing/level-set-subject.ts';

test('every law on a manifold holds on many generated level sets', async () => {
  const only = ['geometry/', 'barrier/', 'iteration/', 'convergence/', 'step/run-'];
  const { results } = await verify(solverOnLevelSets(), { runs: 40, only });
  expect(results.filter(({ status }) => status === 'fail')).toEqual([]);
  expect(results.filter(({ status }) => status === 'pass').length).toBeGreaterThan(50);
});
