// A trace of `solve` passes `audit`, and each departure that it declares is judged.
import { describe, expect, test } from 'vitest';
import { auditWithAssumptions } from '../../properties/falsify/assumption-audit.ts';
import { audit } from '../../properties/runner/audit.ts';
import { defineProblem, solve } from '../index.ts';

async function recorded(objective, constraints, x, settings = {}, manifold = { kind: 'euclidean', n: x.length }) {
  const problem = defineProblem({ manifold, objective, constraints });
  const [records, run] = [[], { name: 'solve', problem, source: {} }];
  function observe(event) {
    if (event.kind === 'begin') Object.assign(run, { start: event.start, options: event.options, ...event.declared });
    if (event.kind === 'iteration') records.push(event.record());
  }
  return { run, records, answer: await solve(problem, { ...settings, start: { x }, observe }) };
}

async function failures(run, records) {
  const { results } = await audit({ ...run, entries: records.map((record) => ({ record })) });
  return results.filter(({ status }) => status === 'fail').map(({ id }) => id);
}

const onPlateau = [
  '-(x[0] / 1e6 + x[1] * 1e3)^7 + x[1] * 1e-6',
  ['(x[0] / 1e6)^2 + (2e3 * x[1])^2 <= 50'],
  [2e4, 1e-5],
];

test.each([{}, { step: 'tcg' }, { step: 'eigen' }, { mu0: 1e3, muFactor: 0.5 }, { clipLower: 0.5 }, { radius0: 1 }])(
  'a run with %j passes',
  async (settings) => {
    const { run, records } = await recorded(...onPlateau, { ...settings, maxIterations: 60 });
    expect(await failures(run, records)).toEqual([]);
  },
);

// Each has the least value 0, and needs other units for its entries on the way.
test.each([
  [{ kind: 'symmetric', n: 2 }, '[1, 1e12; 1e12, 1] - [1, 2; 2, 3]', [0.5, 0.5, 0.5, 0.5]],
  [{ kind: 'skew', n: 3 }, '[1, 1e12, 1; 1e12, 1, 1; 1, 1, 1] - skew([0, 1, 2; 0, 0, 3; 0, 0, 0])', Array(9).fill(0)],
  [{ kind: 'fixed-rank', n: 2, p: 2, rank: 1 }, '[1e12, 1e6; 1e6, 1] - [1, 2; 2, 4] / 3', [1e12, 1e6, 1e6, 1]],
])('a run on %j, whose entries are 1e12 apart, reaches the minimum and passes', async (manifold, rest, x) => {
  const { run, records, answer } = await recorded(`sumsq(X ./ ${rest})`, [], x, {}, manifold);
  expect([answer.status, answer.objective]).toEqual(['converged', expect.closeTo(0, 12)]);
  expect(await failures(run, records)).toEqual([]);
});

test('its own stopping test is not taken for a violated assumption', async () => {
  const { run, records } = await recorded(...onPlateau);
  const entries = records.map((record) => ({ record }));
  const suspected = async (ownRules) =>
    (await auditWithAssumptions({ ...run, ownRules, entries })).assumptions.map(({ assumption }) => assumption);
  expect(await suspected(run.ownRules)).toEqual([]);
  expect(await suspected([])).toEqual(['inner-termination']);
});

test('stated options are obeyed', async () => {
  const options = { mu0: 3, muFactor: 0.5, muPower: 1, radius0: 0.25, maxRadius: 0.5 };
  const { records } = await recorded('sumsq(x - 9)', ['x <= 5'], [0, 0], options);
  expect(records[0]).toMatchObject({ mu: 3, radius: 0.25 });
  expect(Math.max(...records.map(({ d }) => Math.hypot(...d)))).toBeCloseTo(0.5, 12);
  expect([...new Set(records.map(({ mu }) => mu))].slice(0, 4)).toEqual([3, 1.5, 0.75, 0.375]);
});

describe('a departure that is not as declared', async () => {
  const { run, records } = await recorded(...onPlateau);
  const first = (field) => records.findIndex((record) => record[field] !== undefined);
  const changed = (k, change) => records.map((record, j) => (j === k ? { ...record, ...change(record) } : record));
  const times = (factor, v) => v.map((entry) => factor * entry);
  const plus = (u, v) => u.map((entry, k) => entry + v[k]);

  test.each([
    ['units that are too small', 'step/run-radius', () => changed(0, ({ units }) => ({ units: times(0.1, units) }))],
    ['a share of a step that was too long', 'step/run-radius', () => changed(first('share'), () => ({ share: 1e-6 }))],
    [
      'a step that is shortened for no reason',
      'step/run-decrease',
      () => changed(0, ({ x, d }) => ({ d: times(1e-4, d), trial: plus(x, times(1e-4, d)), share: 1e-4 })).slice(0, 1),
    ],
    [
      'a correction that is longer than its step',
      'iteration/trial-point',
      () => changed(0, ({ x, d }) => ({ correction: times(-2, d), trial: plus(x, times(-1, d)) })).slice(0, 1),
    ],
    [
      'a rise of μ that is not declared',
      'iteration/barrier-falls',
      () => changed(first('restarted'), () => ({ restarted: false })),
    ],
    [
      'one that no fall has paid for',
      'iteration/barrier-falls',
      () => changed(first('restarted'), ({ mu }) => ({ mu: 100 * mu })),
    ],
  ])('%s fails %s', async (_, law, make) => {
    expect(await failures(run, make())).toContain(law);
  });
});
