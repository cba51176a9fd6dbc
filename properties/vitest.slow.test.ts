import { expect, test } from 'vitest';
import { EXECUTABLE } from '../scripts/testing/cli/executable.ts';
import { scratchFolder } from '../ports/testing/programs.ts';
import { linkedProject } from '../scripts/package/project.ts';
import { builtIn } from './subject/built-in.ts';
import { testLaws } from './vitest.ts';

const USERS_FILE = `
import { builtIn } from 'riptrm/properties';
import { testLaws } from 'riptrm/vitest';
import { afterAll, describe } from 'vitest';

const asked = new Set();
const subject = {
  describe: () => ({ protocol: 1, name: 'faulty', manifolds: ['sphere', 'stiefel'], steps: [] }),
  inner: (request) => (asked.add('inner'), builtIn.inner(request)),
  project: ({ a }) => (asked.add('project'), a),
  dimension() { throw new Error('\\x1b[2J'); },
};
const options = { runs: 20, only: ['geometry/'] };
const known = (law, variant) => ({ law, variant, reason: 'not mended yet' });

describe('plain', () => void testLaws(subject, options));
describe('excused', () => void testLaws(subject, { ...options, knownFailures: [known('geometry/projection'), known('geometry/metric')] }));
describe('half', () => void testLaws(subject, { ...options, knownFailures: [known('geometry/projection', 'sphere')] }));
describe('empty', () => void testLaws({ describe: subject.describe }, options));
describe('stray', () => void testLaws(
  { describe: () => ({ ...subject.describe(), steps: ['cauchy'] }),
    inner: (request) => 2 * builtIn.inner(request),
    step: (request) => (Math.hypot(...request.c) > 1e4 ? [] : builtIn.step(request)) },
  { runs: 20, only: ['geometry/metric', 'step/cauchy'], failOn: 'wrong' }));
afterAll(() => console.warn('asked: ' + [...asked] + '.'));
`;

function runUsersFile(flags = '') {
  const project = linkedProject(scratchFolder(), EXECUTABLE);
  project.write('port.test.js', USERS_FILE);
  const { output } = project.run(`vitest run --reporter=default --reporter=json --outputFile=out.json ${flags}`);
  const [{ assertionResults }] = JSON.parse(project.run('cat out.json').stdout).testResults;
  return { output, tests: Object.fromEntries(assertionResults.map((result) => [result.fullName, result])) };
}

test("in a user's own file each law passes, fails readably, or is skipped", () => {
  const { tests, output } = runUsersFile();
  expect(Object.fromEntries(Object.entries(tests).map(([name, { status }]) => [name, status]))).toMatchObject({
    'plain laws geometry/metric': 'passed',
    'plain laws geometry/projection': 'failed',
    'plain laws geometry/exp': 'skipped',
    'plain laws at least one is judged': 'passed',
    'excused laws geometry/projection': 'skipped',
    'half laws geometry/projection': 'failed',
    'stray laws geometry/metric': 'failed',
    'empty laws at least one is judged': 'failed',
  });
  expect(output).toMatch(
    /The projection of[^]*manifold +sphere\(2\)[^]*expected[^]*actual[^]*fails on +(sphere, stiefel|stiefel, sphere)/,
  );
  expect(output).toMatch(/Finding 1: geometry\/projection on \w+ \(wrong.*\nFinding 2: geometry\/dimension/);
  expect(output).toContain('Stale known failure: geometry/metric: it passes');
  expect(output).toContain('\\u001b[2J');
});

test('a filter on test names keeps the other laws from running', () => {
  const { tests, output } = runUsersFile('-t "plain laws geometry/metric$"');
  expect(tests['plain laws geometry/metric'].status).toBe('passed');
  expect(output).toContain('asked: inner.');
});

test('a filter does not make a subject that is never judged green', () => {
  const { tests } = runUsersFile('-t "empty laws geometry/metric$"');
  expect(tests['empty laws geometry/metric'].failureMessages.join()).toContain('No law was judged');
});

test('a misspelt prefix, or a known failure without a reason, is refused', () => {
  expect(() => testLaws(builtIn, { only: ['step/', 'geometri'] })).toThrow('did you mean "geometry"');
  expect(() => testLaws(builtIn, { requires: ['step/'] })).toThrow('did you mean "require"');
  expect(() => testLaws(builtIn, { knownFailures: [{ law: 'step/radius', reason: ' ' }] })).toThrow('needs a reason');
});
