import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openTrace } from '../../cli/input/trace-file.ts';
import { curvedTraceText } from '../../scripts/testing/cli/runs.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { auditWithAssumptions } from '../../properties/falsify/assumption-audit.ts';
import { compileSetup } from '../../properties/falsify/compiled-setup.ts';
import { packagePath } from '../../properties/package-path.ts';
import { hasNoBound } from './bounded-duals.ts';
import { CAUCHY_GUARANTEE } from './cauchy-decrease.ts';
import { EIGEN_GUARANTEE } from './eigen-decrease.ts';
import { ASSUMPTION_NAMES, suspicionsOf } from './index.ts';
import { poorestStep } from './runs/decrease.ts';
import { RunHistory } from './runs/history.ts';
import { fittedPower, keepsRising } from './runs/trends.ts';
import { KEPT_RECORDS } from './thresholds.ts';

function problemFrom(manifold, f, g, x) {
  const [objective, ...constraints] = [f, ...g].map((h) => (typeof h === 'string' ? h : { polynomial: h }));
  return { format: 'riptrm-problem/1', manifold, objective, constraints, start: { x } };
}
const suspected = (setup) => suspicionsOf(compileSetup(setup, 'test', 1e-10).run()).map(({ assumption }) => assumption);
const inPlane = (f, constraints, x, rest = {}) => ({
  problem: problemFrom({ kind: 'euclidean', n: 2 }, f, constraints, x),
  options: { maxIterations: 200 },
  ...rest,
});

const onStiefel = {
  problem: problemFrom(
    { kind: 'stiefel', n: 3, p: 2 },
    [
      [1, 1],
      [1, 4],
      [2, 5],
    ],
    [[[1, 5], [0.2]]],
    [1, 0, 0, 1, 0, 0],
  ),
  options: {},
};
const escaping = inPlane('exp(-x[0]) - x[1] / 100', [], [1, 0], {
  options: { step: 'tcg', maxRadius: 1, maxIterations: 6 },
});

const held = { options: { step: 'tcg', maxIterations: 30 }, schedule: { kind: 'held' } };

/** The stored cases of these show little in a trace alone, so they need runs of their own. */
const RUNS = {
  'second-order-retraction': { case: { ...onStiefel, retraction: { kind: 'qr' } }, control: onStiefel },
  'radial-lipschitz-gradient': {
    case: inPlane('x[0] + x[1]^2', ['x[0] - abs(x[1])^1.5'], [1, 0.3]),
    control: inPlane('x[0] + x[1]^2', ['x[0] - x[1]^2'], [1, 0.3]),
  },
  'radial-lipschitz-hessian': {
    case: inPlane('x[0] + x[1]^2 + abs(x[1])^2.5', ['x[0]'], [1, 0.3]),
    control: inPlane('x[0] + x[1]^2 + abs(x[1])^3', ['x[0]'], [1, 0.3]),
  },
  'uniform-constraint-continuity': {
    case: inPlane('exp(-x[0])', ['1 - exp(x[0]) * x[1]^4'], [1, 0], held),
    control: inPlane('exp(-x[0])', ['1 - x[1]^4'], [1, 0], held),
  },
  'retraction-distance': {
    case: { ...escaping, retraction: { kind: 'stretching', growth: 'exp', rate: 2, power: 3 } },
    control: escaping,
  },
};

test.each(ASSUMPTION_NAMES)('%s is seen in a run that violates it, and not in its control', (name) => {
  const pair =
    RUNS[name] ?? JSON.parse(readFileSync(packagePath('fixtures', 'counterexamples', `${name}.json`), 'utf8'));
  expect(suspected(pair.case)).toContain(name);
  expect(suspected(pair.control)).not.toContain(name);
});

test('a run that converges while it escapes is reported', () => {
  expect(suspected(inPlane('exp(-x[0]) + x[1]^2', ['x[0]'], [1, 1]))).toEqual(['bounded-constraints']);
});

test('a constraint that is stated twice breaks LICQ, though the multipliers stay bounded', () => {
  expect(suspected(inPlane('x[0] + x[1]^2', ['x[0]', '2 * x[0]'], [1, 1]))).toEqual(['licq']);
});

test.each([
  ['a distant minimum', inPlane('(x[0] - 1000)^2 + x[1]^2', ['x[0]'], [1, 1])],
  ['a flat minimum', inPlane('x[0]^4 + x[1]^4', ['1 - x[0]'], [0.5, 1])],
  ['a circle of minima', inPlane('(x[0]^2 + x[1]^2 - 1)^2', [], [2, 1], { options: { step: 'tcg' } })],
  ['a large multiplier', inPlane('1e5 * x[0] + x[1]^2', ['x[0]'], [1, 1], { options: { tolerance: 1e-6 } })],
  ['a small multiplier', inPlane('1e-3 * x[0] + x[0]^2 + x[1]^2', ['x[0]'], [1, 1])],
  ['a run into rounding', inPlane('x[0] + 2 * x[1]', ['1 - x[0]^2 - x[1]^2'], [0, 0], { options: { tolerance: 0 } })],
  [
    'a slow valley',
    inPlane('100 * (x[1] - x[0]^2)^2 + (1 - x[0])^2', ['x[0] + 2'], [-1.2, 1], {
      options: { step: 'cauchy', maxIterations: 300 },
    }),
  ],
])('%s is healthy', (_, setup) => expect(suspected(setup)).toEqual([]));

test.each([
  ['sphere', 'tcg'],
  ['spd', 'tcg'],
  ['grassmann', 'exact'],
])('nothing is reported on the trace of a healthy run on %s', async (kind, step) => {
  const name = join(scratchFolder(), 'run.jsonl');
  writeFileSync(name, curvedTraceText(kind, { step }));
  const report = await auditWithAssumptions({ name, ...(await openTrace(name)) });
  expect(report.cases).toBeGreaterThan(5);
  expect(report.assumptions).toEqual([]);
});

test.each([
  ['-x[0]', ['0 <= x[0] <= 5000'], []],
  ['(x[0] - 5000)^2 - 5000^2', ['x[0] >= 0'], []],
  ['-x[0]', ['x[0] >= 0'], ['bounded-constraints', 'bounded-objective']],
])('a run on %s with %j that stops early is suspected of %j', async (f, constraints, expected) => {
  const problem = problemFrom({ kind: 'euclidean', n: 1 }, f, constraints, [1]);
  const y = constraints[0].includes('5000') ? [0.1, 0.1] : [0.1];
  const records = Array.from({ length: 40 }, (_, k) => ({ mu: 0.1, radius: 1, x: [k + 1], y, d: [1], trial: [k + 2] }));
  const name = join(scratchFolder(), 'run.jsonl');
  const lines = [{ format: 'riptrm-trace/1', problem, options: { step: 'tcg' } }, ...records];
  writeFileSync(name, lines.map((line) => JSON.stringify(line)).join('\n'));
  const { assumptions } = await auditWithAssumptions({ name, ...(await openTrace(name)) });
  expect(assumptions.map(({ assumption }) => assumption).filter((each) => /^bounded-[oc]/.test(each))).toEqual(
    expected,
  );
});

test('a long run is thinned evenly, and keeps both ends', () => {
  const history = new RunHistory(compileSetup(inPlane('x[0]', [], [0, 0])));
  expect(suspicionsOf(history)).toEqual([]);
  for (let k = 0; k < 10_000; k++)
    history.push({ mu: 1, radius: 1, x: [-k, 0], y: [], d: [-1, 0], trial: [-k - 1, 0] });
  const indices = history.records().map(({ index }) => index);
  expect(indices.length).toBeLessThanOrEqual(KEPT_RECORDS);
  expect([indices[0], indices.at(-1)]).toEqual([0, 9999]);
  expect(suspicionsOf(history).map(({ assumption }) => assumption)).toEqual(['bounded-objective']);
});

test('one step that gains nothing of a guarantee is enough', () => {
  // At (1, 0) the gradient of x0² − x1² is (2, 0), and λmin is −2.
  const compiled = compileSetup(inPlane('x[0]^2 - x[1]^2', [], [1, 0]));
  function lost(d) {
    const record = { mu: 0.1, radius: 1, x: [1, 0], y: [], d, trial: [1 + d[0], d[1]] };
    const run = RunHistory.of(compiled, [record], { x: record.trial, y: [], status: 'limit' });
    return [CAUCHY_GUARANTEE, EIGEN_GUARANTEE].map((guarantee) => poorestStep(run, guarantee).violated);
  }
  expect(
    [
      [-1, 0],
      [0, 1],
      [-1e-4, 0],
      [0.5, 0],
    ].map((d) => lost(d).join()),
  ).toEqual(['false,false', 'false,false', 'true,true', 'true,true']);
});

test('a ceiling is told from growth that fades into rounding', () => {
  const levels = [3e3, 3e6, 3e9, 3e12, 3e15];
  const isUnbounded = (rule) => {
    const rises = levels.map((y) => ({ y, next: rule(y) })).filter(({ y, next }) => next > y * (1 + 1e-10));
    return hasNoBound(rises, levels.length, 1e-10);
  };
  expect([(y) => 2 * y, (y) => y + 10, (y) => Math.min(2 * y, 1e10), (y) => y].map(isUnbounded)).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test('a rise is told from one that levels off', () => {
  const rises = (f) => keepsRising(Array.from({ length: 40 }, (_, k) => f(k + 1)));
  expect([(k) => k, Math.log, Math.exp].map(rises)).toEqual([true, true, true]);
  expect([(k) => -1 / k, (k) => Math.min(k, 34), Math.sin, () => NaN].map(rises)).toEqual([false, false, false, false]);
  expect(fittedPower([1, 2, 4].map((t) => [t, 3 * t ** -2]))).toBeCloseTo(-2);
});
