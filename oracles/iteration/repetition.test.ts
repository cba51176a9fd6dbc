import { expect, test } from 'vitest';
import { audit } from '../../properties/runner/audit.ts';
import { CONCAVE, printedAlgorithm } from '../../scripts/counterexamples/printed-algorithm.ts';
import { compileProblem } from '../../src/problems/compile.ts';
import { Repetition } from './repetition.ts';

async function auditFrom(x0) {
  const options = { step: 'exact', tolerance: 1e-3, maxIterations: 60, radius0: 0.25 };
  const { trace, ...result } = printedAlgorithm(x0, options);
  const entries = [...trace.map((record) => ({ record })), { result }];
  const report = await audit({
    name: 'run',
    problem: compileProblem(CONCAVE, 'test'),
    source: CONCAVE,
    options,
    entries,
  });
  return { ...report, status: result.status, failed: report.results.filter(({ status }) => status === 'fail') };
}

test('the algorithm as it is printed is told that it never ends, and is accused of nothing', async () => {
  const { status, failed, warnings } = await auditFrom(0);
  expect([status, failed]).toEqual(['limit', []]);
  expect(warnings).toEqual([expect.stringMatching(/repeats itself.*from record 0 to record 59.*gap in the paper/)]);
});

test('from another start the same algorithm converges, with no warning', async () => {
  const { status, failed, warnings = [] } = await auditFrom(0.3);
  expect([status, failed, warnings]).toEqual(['converged', [], []]);
});

function described(states) {
  const repetition = new Repetition();
  for (const [x, radius = 1, d = 1] of states)
    repetition.push({ mu: 1, radius, x: [x], y: [], d: [d], trial: [x + d] });
  return repetition.describe(true);
}

test('a longer cycle is found after a long way in, and forgotten once the run leaves it', () => {
  const states = Array.from({ length: 100 }, (_, k) => [k < 20 ? -k : 1 + (k % 3)]);
  expect(described(states)).toMatch(/every 3 records/);
  expect(described([...states, [7], [8], [9]])).toBeUndefined();
});

test('a run that comes to a halt late is seen at once', () => {
  expect(described(Array.from({ length: 75 }, (_, k) => [Math.min(k, 70)]))).toMatch(/from record 70 to record 74/);
});

test('a solver that breaks a rule by standing still is not excused by the paper', async () => {
  const record = { mu: 0.1, radius: 0.25, x: [0.5], y: [1, 1], d: [0], trial: [0.5] };
  const run = { name: 'run', problem: compileProblem(CONCAVE, 'test'), source: CONCAVE, options: { step: 'exact' } };
  const { results, warnings } = await audit({ ...run, entries: Array(5).fill({ record }) });
  expect(results.some(({ status }) => status === 'fail')).toBe(true);
  expect(warnings[0]).toMatch(/repeats itself.*and step\.$/);
});

test('a step that is tried again in a smaller radius is no repetition, unless it is 0', () => {
  const shrinking = (d) => described([64, 16, 4, 1].map((radius) => [0, radius, d]));
  expect([shrinking(0.5), shrinking(0)]).toEqual([undefined, expect.stringMatching(/repeats itself/)]);
});

test('a run whose μ falls does not repeat itself, and one with no constraints does not blame the paper', () => {
  const [falling, resting] = [0.5, 1].map((mu) => {
    const repetition = new Repetition();
    for (const each of [1, mu]) repetition.push({ mu: each, radius: 1, x: [0], y: [], d: [0], trial: [0] });
    return repetition.describe(true);
  });
  expect([falling, resting]).toEqual([undefined, expect.stringMatching(/and step\.$/)]);
});
