// The Python starter, changed in ways that leave laws unjudged.
import { describe, expect, test } from 'vitest';
import { workspace } from '../scripts/testing/cli/executable.ts';
import { python } from './testing/programs.ts';

async function verifyChanged(change, ...flags) {
  const here = workspace();
  await here.run(['init', 'python']);
  const starter = here.read('port.py');
  expect(change(starter)).not.toBe(starter);
  here.write('port.py', change(starter));
  here.write('known.json', {
    format: 'riptrm-known-failures/1',
    failures: [{ law: 'geometry/metric', reason: 'dies' }],
  });
  return here.report(['verify', '--port', `${python()} port.py`, '--jobs', '1', '--runs', '60', ...flags]);
}

const DYING = `
import os, riptrm_kit
if os.path.exists("dead"): os._exit(1)
respond, asked = riptrm_kit._respond, []
def dying(port, line):
    asked.append(line)
    if len(asked) == 60: open("dead", "w"); os._exit(1)
    return respond(port, line)
riptrm_kit._respond = dying
serve(`;

const STUB = 'def stub(*_):\n    raise NotImplementedError\n';

describe('the run is incomplete', () => {
  test('if the port dies for good, and that failure is known', async () => {
    const { status, text } = await verifyChanged(
      (port) => port.replace('\nserve(', DYING),
      '--known-failures',
      'known.json',
    );
    expect([status, text]).toEqual([2, expect.stringMatching(/on being restarted[^]*Incomplete/)]);
  });

  test('if its Hessian is under a misspelt key', async () => {
    const { status, text } = await verifyChanged(
      (port) => port.replace('"hessian":', '"hesian":'),
      '--only',
      'geometry/',
    );
    expect([status, text]).toEqual([2, expect.stringMatching(/"hesian" is misspelt[^]*Did you mean "hessian"/)]);
  });

  test('if every function but dimension is a stub', async () => {
    const { status, report } = await verifyChanged(
      (port) =>
        STUB +
        port
          .replace(/^( +"(?:inner|project|retract|gradient|hessian)": ).*/gm, '$1stub,')
          .replace(/(": |=)(cauchy|barrier|clip)\b/g, '$1stub'),
    );
    expect([status, report.incomplete]).toEqual([2, expect.stringMatching(/inner, .*hessian, step, barrier, clip/)]);
  });
});
