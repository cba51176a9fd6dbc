import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { drawResult } from '../../cli/falsify/picture.ts';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { STEPS } from '../../src/large/steps.ts';
import { assembleSubject, builtIn } from '../subject/built-in.ts';
import { packagePath } from '../package-path.ts';
import { reportSchema } from '../runner/report.ts';
import { NotImplemented } from '../subject/subject.ts';
import { classify, conclusionsOf, measureExample } from './example.ts';
import { FAMILIES } from './families/index.ts';
import { problemOf } from './families/pairs.ts';
import { faultyParts } from './faulty-parts.ts';
import { replayCase } from './replay-case.ts';
import { savedCaseOf } from './result.ts';
import { savedCaseSchema } from './setup.ts';

const stored = (name) =>
  savedCaseSchema.parse(JSON.parse(readFileSync(packagePath('fixtures', 'counterexamples', `${name}.json`), 'utf8')));
const resultOf = async (saved, subject) => reportSchema.parse(await replayCase(saved, { subject })).results[0];

describe.each(ASSUMPTION_NAMES)('the stored case for %s', (name) => {
  test('measures and is drawn as in the gallery, and its control passes', async () => {
    const saved = stored(name);
    expect(saved.assumption).toBe(name);
    const measured = measureExample(name, saved);
    expect(classify(measured)).toBe(saved.found ? 'counterexample' : 'intact');
    const result = { assumption: name, witness: measured.witness(), example: measured };
    expect(savedCaseOf(result, 1).findings).toEqual(saved.findings);
    expect(drawResult(result)).toBe(readFileSync(packagePath('docs', 'counterexamples', `${name}.svg`), 'utf8'));
    if (saved.found) expect(measured.breaks().sort()).toEqual([name, ...(FAMILIES[name].alongWith ?? [])].sort());
    expect(await resultOf(saved)).toMatchObject({ id: saved.findings.law, status: saved.found ? 'fail' : 'pass' });
    expect((await resultOf({ ...saved, case: saved.control })).status).toBe('pass');
  });
});

test.each([
  ['endless-inner-loop', 'convergence/reaches-tolerance'],
  ['ceiling-below-mu', 'convergence/akkt'],
])('the gap in the paper %s fails %s, and its control does not', async (name, id) => {
  const saved = stored(name);
  expect(await resultOf(saved)).toMatchObject({ id, status: 'fail' });
  expect((await resultOf({ ...saved, case: saved.control })).status).toBe('pass');
  expect((await resultOf(saved, builtIn)).status).toBe('pass');
});

describe('a case from the first release, whose family has since changed', () => {
  const kink = (power) => ({
    problem: { ...problemOf({ f: [[1, 0]], x: [0] }), constraints: [`x[0] + 1 - abs(x[0])^${power}`] },
    options: { mu0: 1 },
    steps: { direction: [1], across: true },
  });
  const cubic = (...walls) => ({
    problem: problemOf({ manifold: { kind: 'positive', n: 1 }, f: [[0]], g: [[[1, 0, 0, 0], [-2]], ...walls], x: [2] }),
    options: { step: 'tcg', tolerance: 1e-6, maxIterations: 100, maxRadius: 0.5 },
  });
  const saddle = (step) => ({ ...stored('eigen-decrease').case, options: { step, secondOrder: false } });

  test.each([
    ['radial-lipschitz-gradient', 'barrier/gap-rate', kink(1.5), kink(3.5)],
    ['bounded-constraints', 'convergence/reaches-tolerance', cubic(), cubic([[5], [-1, 0]])],
    ['eigen-decrease', 'convergence/weak-second-order', saddle('cauchy'), saddle('exact')],
  ])('%s still fails %s', async (assumption, law, violating, control) => {
    const saved = { assumption, seed: 1, case: violating, control, findings: { law } };
    expect(await resultOf(saved)).toMatchObject({ id: law, status: 'fail' });
    expect(classify(measureExample(assumption, saved, { conclusions: conclusionsOf(assumption, law) }))).toBe(
      'counterexample',
    );
  });

  test('a constraint that grows exponentially is seen to break three more assumptions', () => {
    expect(measureExample('bounded-constraints', { case: cubic(), control: cubic() }).breaks()).toEqual([
      'radial-lipschitz-gradient',
      'radial-lipschitz-hessian',
      'bounded-constraints',
      'uniform-constraint-continuity',
    ]);
  });
});

describe('on a port', () => {
  const withoutTrace = { ...builtIn, solve: (request) => ({ ...builtIn.solve(request), trace: undefined }) };

  test.each(['licq', 'strict-complementarity', 'eigen-decrease', 'bounded-objective', 'completeness'])(
    'a correct solver falls into %s, which lies in the problem, with or without a trace',
    async (name) => {
      for (const subject of [builtIn, withoutTrace])
        expect((await resultOf(stored(name), subject)).status).toBe('fail');
    },
  );

  test.each(['cauchy-decrease', 'bounded-duals', 'converging-duals', 'inner-termination', 'second-order-retraction'])(
    'a correct solver escapes %s, which lies in a part that it replaces',
    async (name) => {
      for (const subject of [builtIn, withoutTrace])
        expect((await resultOf(stored(name), subject)).status).toBe('pass');
    },
  );

  test('a port with the same faulty part falls in', async () => {
    const saved = stored('second-order-retraction');
    const firstOrder = assembleSubject({ manifold: (spec) => faultyParts(saved.case, spec).parts.manifold });
    expect((await resultOf(saved, firstOrder)).status).toBe('fail');
    const ratchet = assembleSubject({ dualRule: (y) => y.map((value) => 1.2 * value + 10) });
    expect((await resultOf(stored('bounded-duals'), ratchet)).status).toBe('fail');
  });

  test('a port with only the exact step is asked for that, and leaves the saddle', async () => {
    const exact = assembleSubject({ steps: { exact: STEPS.exact } }, { steps: ['exact'] });
    expect((await resultOf(stored('eigen-decrease'), exact)).status).toBe('pass');
  });

  test('a port that refuses the second-order test is asked without it', async () => {
    const solve = (request) =>
      request.options.secondOrder ? Promise.reject(new NotImplemented()) : builtIn.solve(request);
    expect((await resultOf(stored('licq'), { ...builtIn, solve })).status).toBe('fail');
  });

  test('what cannot be sent is skipped, with the reason', async () => {
    const reasons = await Promise.all([
      resultOf(stored('radial-lipschitz-hessian'), builtIn),
      resultOf(stored('licq'), assembleSubject({}, { manifolds: ['sphere'] })),
      resultOf(stored('licq'), { describe: builtIn.describe }),
    ]);
    expect(reasons).toMatchObject(
      [/polynomials/, /manifold euclidean/, /solve is not implemented/].map((pattern) => ({
        status: 'skip',
        reason: expect.stringMatching(pattern),
      })),
    );
  });

  test('an answer that is not a number is a violation', async () => {
    const broken = { ...builtIn, solve: ({ x, y }) => ({ x: x.map(() => NaN), y, status: 'converged' }) };
    expect((await resultOf(stored('licq'), broken)).variants[0].failure.what).toBe('the answer to solve');
  });
});

test.each([
  [{ limit: [0] }, /"limit": expected 2 numbers/],
  [{ retraction: { kind: 'qr' } }, /no "qr" retraction on euclidean/],
  [{ problem: { start: { x: [-1, 0] } } }, /needs g > 0/],
  [{ problem: { start: undefined } }, /"problem.start": missing/],
  [{ problem: { manifold: { kind: 'sphere', n: 2 } } }, /manifold|sphere/],
])('an edited file that cannot be run is refused: %j', async (edit, message) => {
  const saved = stored('licq');
  const edited = { ...saved.case, ...edit, problem: { ...saved.case.problem, ...edit.problem } };
  await expect(replayCase({ ...saved, case: edited })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
