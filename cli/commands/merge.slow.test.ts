import { expect, test } from 'vitest';
import { failingIds, SPHERE, workspace } from '../../scripts/testing/cli/executable.ts';

test('shards run elsewhere merge into one report, whose counterexamples replay', async () => {
  const [there, here] = [workspace(), workspace()];
  const faulty = { FAULTS: 'project' };
  const statuses = [];
  for (const index of [1, 2]) {
    const words = ['verify', '--module', SPHERE, '--only', 'geometry/projection', '--jobs', '1', '--runs', '10'];
    statuses.push(
      (await there.run([...words, '--shard', `${index}/2`, '--json', here.path(`${index}.json`)], faulty)).status,
    );
  }
  expect(statuses).toEqual([0, 1]);

  const { status, report, text } = await here.report(['merge', '1.json', '2.json', '--junit', 'junit.xml']);
  expect([status, failingIds(report)]).toEqual([1, ['geometry/projection']]);
  expect(here.read('junit.xml')).toContain('failures="1"');
  const [{ counterexample }] = report.results;
  expect(text).toContain(`replay ${counterexample} --module`);
  expect((await here.run(['replay', counterexample, '--module', SPHERE], faulty)).status).toBe(1);

  expect(await here.run(['merge', '1.json'])).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('lacks shard 2/2'),
  });
  here.write('cut.json', here.read('2.json').slice(0, 200));
  for (const [words, message] of [
    [['1.json', 'cut.json'], 'riptrm: cut.json'],
    [['1.json', counterexample], 'field "format"'],
    [['1.json', '2.json', '--json', '2.json'], 'already an input'],
  ])
    expect(await here.run(['merge', ...words])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
