import { expect, test } from 'vitest';
import { workspace } from '../../scripts/testing/cli/executable.ts';
import { COMMANDS } from './index.ts';

test.each(COMMANDS.map((create) => create().name()))('%s --help has an example', async (name) => {
  const { status, stdout } = await workspace().run([name, '--help']);
  expect([status, stdout]).toEqual([0, expect.stringMatching(new RegExp(`Examples?:\\n +riptrm ${name}\\b`))]);
});

test.each([[[]], [['verfy']], [['audit']], [['verify', '--frobnicate']]])('%j is bad usage', async (words) => {
  expect(await workspace().run(words)).toMatchObject({ status: 2, stdout: '' });
});

test('list gives the laws and what they need', async () => {
  const here = workspace();
  const { status, report } = await here.report(['list', 'geometry/metric']);
  expect([status, report.laws]).toEqual([0, [expect.objectContaining({ id: 'geometry/metric', needs: ['inner'] })]]);
  expect((await here.run(['list'])).stdout).toMatch(/geometry\/dimension[^]*convergence\/kkt +needs solve/);
  expect((await here.run(['list', 'nothing'])).status).toBe(2);
});
