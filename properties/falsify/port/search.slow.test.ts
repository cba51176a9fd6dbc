import { describe, expect, test } from 'vitest';
import { CORRECT_SUBJECTS } from '../../../scripts/calibration/correct/index.ts';
import { changing, qrFactor } from '../../../scripts/calibration/correct/retractions.ts';
import { add, mapVector, norm, scale, toVector } from '../../../src/linalg/vector.ts';
import { STEPS } from '../../../src/large/steps.ts';
import { putUnderTest } from '../../runner/trial.ts';
import { assembleSubject, builtIn } from '../../subject/built-in.ts';
import { SubjectBreakdown } from '../../subject/subject.ts';
import { replayCase } from '../replay-case.ts';
import { savedCaseOf } from '../result.ts';
import { savedCaseSchema } from '../setup.ts';
import { falsifyPort, PORT_ASSUMPTIONS } from './search.ts';

const search = async (assumption, subject) => falsifyPort(assumption, await putUnderTest(subject), { tries: 4 });
const only = (subject, ...methods) => Object.fromEntries(['describe', ...methods].map((name) => [name, subject[name]]));
const statusOf = async (saved, subject) => (await replayCase(saved, { subject })).results[0].status;
const stored = (result) => savedCaseSchema.parse(JSON.parse(JSON.stringify(savedCaseOf(result, 1))));

const withRule = (rule, declared = {}) =>
  assembleSubject({ dualRule: (y, dy, g, mu) => mapVector(y, (yi, i) => rule(yi, dy[i], mu / g[i])) }, declared);
const withStep = (name, step, declared = {}) => assembleSubject({ steps: { ...STEPS, [name]: step } }, declared);
const retracting = (kind, change) => assembleSubject({ manifold: changing([kind], change) }, { manifolds: [kind] });

const qr = retracting('stiefel', qrFactor);
const straight = retracting('spd', ({ x }) => ({ retract: (v) => add(x, v) }));
const leaping = retracting('euclidean', ({ x }) => ({
  retract: (v) => mapVector(x, (xk, k) => xk + v[k] + xk ** 2 * v[k] ** 3),
}));
const onlyCg = assembleSubject({}, { steps: ['tcg'], manifolds: ['rotations'] });
const blindExact = withStep('exact', STEPS.tcg, { steps: ['exact'] });
const timid = withStep('tcg', (model, radius) => scale(1e-5, STEPS.tcg(model, radius)), { steps: ['tcg'] });
const noCeiling = withRule((y, dy) => Math.max(y + dy, y / 2), { manifolds: ['sphere'] });
const creeping = withRule((y, dy) => Math.max(Math.min(y + dy, y + 100), y / 2));
const ratchet = withRule((y, dy) => Math.max(y + dy, 2 * y));
const biased = withRule((_, __, central) => 2 * central);

describe.each([
  ['second-order-retraction', 'the QR retraction', qr, ['retract', 'solve'], 'barrier/gap-rate-central'],
  ['second-order-retraction', 'X + V on SPD', straight, ['retract', 'solve'], 'barrier/gap-rate-central'],
  ['retraction-distance', 'x + v + x²v³', leaping, ['retract'], 'barrier/short-steps-stay-feasible'],
  ['eigen-decrease', 'truncated CG alone', onlyCg, ['step', 'solve'], 'convergence/inner-curvature'],
  ['eigen-decrease', 'an exact step that is CG', blindExact, ['step', 'solve'], 'convergence/inner-curvature'],
  ['cauchy-decrease', 'a step that barely moves', timid, ['step', 'solve'], 'convergence/reaches-tolerance'],
  ['bounded-duals', 'y + dy with no ceiling', noCeiling, ['clip', 'solve'], 'barrier/clipping'],
  ['bounded-duals', 'a rise of at most 100', creeping, ['clip'], 'barrier/clipping'],
  ['bounded-duals', 'a y that always doubles', ratchet, ['clip', 'solve'], 'convergence/reaches-tolerance'],
  ['converging-duals', 'y = 2μ/g', biased, ['clip', 'solve'], 'convergence/akkt'],
])('%s: %s', (assumption, _, subject, methods, law) => {
  test.each(methods)('is shown through %s alone, and replays', async (method) => {
    const found = await search(assumption, only(subject, method));
    expect(found.violated).toBe(true);
    expect(found.example.conclusion.law).toBe(law);
    const saved = stored(found);
    expect(saved.case.port.through).toBe(method);
    expect(await statusOf(saved)).toBe('fail');
    for (const offered of methods)
      expect(await statusOf(saved, only(subject, offered))).toMatch(offered === method ? 'fail' : /fail|skip/);
    expect(await statusOf(saved, builtIn)).toBe('pass');
  });
});

test('the QR retraction is shown at a point and a direction of zeros and ones', async () => {
  const { setup, start } = (await search('second-order-retraction', qr)).example.compiled;
  expect(new Set([...start.x, ...setup.steps.direction].map(Math.abs))).toEqual(new Set([0, 1]));
});

test.each([3e-4, 1e-4])('a retraction that is first order only on steps below %s is found', async (threshold) => {
  const switching = (short) =>
    retracting('positive', ({ x }) => ({
      retract: (v) => mapVector(x, (xk, k) => xk * (norm(v) < threshold ? short : Math.exp)(v[k] / xk)),
    }));
  const [first, second] = [(t) => 1 + t, (t) => 1 + t + t ** 2 / 2].map(switching);
  for (const method of ['retract', 'solve']) {
    expect((await search('second-order-retraction', only(first, method))).violated).toBe(true);
    expect((await search('second-order-retraction', only(second, method))).violated).toBe(false);
  }
});

describe('an own manifold', () => {
  // The positive half-line, whose geodesics are x·exp(tv/x).
  const halfLine = (retract) => ({
    describe: () => ({
      ...builtIn.describe(),
      manifolds: [],
      ownManifolds: [{ name: 'half-line', points: [[2]] }],
      firstOrderRetractions: ['half-line'],
    }),
    inner: ({ x, u, v }) => (u[0] * v[0]) / x[0] ** 2,
    project: ({ a }) => a,
    retract: ({ x, v }) => [retract(x[0], v[0])],
  });
  const [first, second] = [(x, v) => x + v, (x, v) => x + v + v ** 2 / (2 * x)].map(halfLine);

  test('is judged by its own metric, whatever it declares', async () => {
    expect((await search('second-order-retraction', second)).violated).toBe(false);
    const found = await search('second-order-retraction', first);
    expect(found).toMatchObject({ violated: true, where: ['half-line'], witness: { point: [expect.any(Number)] } });
  });
});

test.each(['single-rough', 'normwise-1e-6', 'fixed-sizes'])('%s is accused of nothing', async (name) => {
  const { subject } = CORRECT_SUBJECTS.find((each) => each.name === name);
  for (const assumption of PORT_ASSUMPTIONS) expect((await search(assumption, subject)).violated).toBe(false);
});

test('an own rule with no ceiling is neither accused nor cleared through solve alone', async () => {
  const own = withRule((y, dy) => Math.max(y + dy, y / 2), { ownRules: ['dual'] });
  expect(await search('bounded-duals', only(own, 'solve'))).toMatchObject({
    violated: null,
    reason: expect.stringMatching(/no ceiling/),
  });
  expect((await search('bounded-duals', own)).violated).toBe(true);
});

test('a violation that the port declares is marked as such', async () => {
  const searches = await Promise.all([onlyCg, blindExact].map((subject) => search('eigen-decrease', subject)));
  expect(searches.map(({ declared }) => declared)).toEqual([true, false]);
});

test('a ceiling that is far up, and ignores clipUpper, is a ceiling', async () => {
  const capped = withRule((y, dy) => Math.max(Math.min(y + dy, 1e30), y / 2));
  expect((await search('bounded-duals', capped)).violated).toBe(false);
  expect(await statusOf(stored(await search('bounded-duals', noCeiling)), capped)).toBe('inconclusive');
});

test.each([
  ['offers nothing', only(builtIn), /not implemented/],
  ['gives no trace', { ...only(builtIn), solve: ({ x, y }) => ({ x, y, status: 'limit' }) }, /no trace/],
  [
    'answers NaN',
    { ...only(builtIn), solve: ({ x, y }) => ({ x: toVector(x).fill(NaN), y, status: 'limit' }) },
    /not finite/,
  ],
  ['crashes', { ...only(builtIn), solve: () => Promise.reject(new SubjectBreakdown('it crashed')) }, /it crashed/],
])('nothing is established about a port that %s', async (_, subject, reason) => {
  const flat = { ...subject, describe: () => ({ ...builtIn.describe(), manifolds: ['euclidean'] }) };
  for (const assumption of PORT_ASSUMPTIONS)
    expect(await search(assumption, flat)).toMatchObject({ violated: null, reason: expect.stringMatching(reason) });
});

test('a crash on one manifold leaves the whole open, and hides no violation on another', async () => {
  const crashing = (subject) => ({
    describe: () => ({ ...subject.describe(), manifolds: ['sphere', 'stiefel'] }),
    retract: (request) =>
      request.manifold.kind === 'sphere' ? Promise.reject(new SubjectBreakdown('gone')) : subject.retract(request),
  });
  expect((await search('second-order-retraction', crashing(builtIn))).violated).toBeNull();
  expect((await search('second-order-retraction', crashing(qr))).where).toEqual(['stiefel']);
});

test('an edited record is refused', async () => {
  const saved = stored(await search('eigen-decrease', only(onlyCg, 'step')));
  saved.case.port.run.trace[0].d.pop();
  await expect(replayCase(saved)).rejects.toThrow(/"port.run": expected 2 numbers/);
});
