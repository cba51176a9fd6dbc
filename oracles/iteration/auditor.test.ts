import { describe, expect, it } from 'vitest';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { RunAuditor } from './auditor.ts';

// min x subject to x ≥ 0, from x = y = 1 with μ = 0.1 and Δ = 0.5. Worked out on paper: c = 0.9 and H = 1, so
// d = −0.5, pred = 0.325 and ared = 0.5 − 0.1·ln 2 = 0.431. The step is accepted, Δ doubles, and y + dy = 0.6.
const problem = compilePolynomials({
  manifold: { kind: 'euclidean', n: 1 },
  objective: { polynomial: [[1, 0]] },
  constraints: [{ polynomial: [[1, 0]] }],
});
const FIRST = { mu: 0.1, radius: 0.5, x: [1], y: [1], d: [-0.5], trial: [0.5] };
const SECOND = { mu: 0.1, radius: 1, x: [0.5], y: [0.6], d: [-2 / 3], trial: [-1 / 6] };
const THIRD = { mu: 0.1, radius: 1 / 6, x: [0.5], y: [0.6], d: [-1 / 6], trial: [1 / 3] };

const RULES = [
  'start',
  'stopping-test',
  'radius-update',
  'acceptance',
  'dual-clipping',
  'infeasible-trial',
  'step-decrease',
  'step-in-region',
];

function broken(...records) {
  const options = completeOptions({ step: 'exact' }, 0.5);
  const auditor = new RunAuditor({
    problem,
    options,
    accuracy: 1e-10,
    beginning: { x: [1], y: [1], mu: 0.1, radius: 0.5 },
  });
  for (const record of records) auditor.push(record);
  return Object.fromEntries(
    RULES.map((rule) => [rule, auditor.tally(rule).verdict]).filter(([, { outcome }]) => outcome !== 'pass'),
  );
}

describe('a run worked out on paper', () => {
  it('passes every rule that it meets', () => {
    expect(broken(FIRST, SECOND, THIRD)).toEqual({});
  });

  it('breaks only the radius rule when Δ is kept', () => {
    const found = broken(FIRST, { ...SECOND, radius: 0.9 }, THIRD);
    expect(Object.keys(found)).toEqual(['radius-update']);
    expect(found['radius-update']).toMatchObject({ outcome: 'fail', record: 0, expected: 1, actual: 0.9 });
  });

  it('breaks only the rule for infeasible trials when Δ, not ‖d‖, is shrunk', () => {
    const found = broken(FIRST, SECOND, { ...THIRD, radius: 0.25, d: [-0.25], trial: [0.25] });
    expect(Object.keys(found)).toEqual(['infeasible-trial']);
    expect(found['infeasible-trial']).toMatchObject({ outcome: 'fail', record: 1, actual: 0.25 });
  });
});

it('lets μ and y underflow in single precision, once μ has come near that', () => {
  const failures = (accuracy) => {
    const auditor = new RunAuditor({ problem, options: completeOptions({}, 0.5), accuracy, beginning: {} });
    for (const record of [
      { ...FIRST, mu: 1e-40 },
      { ...SECOND, mu: 0, y: [0] },
    ])
      auditor.push(record);
    return ['barrier-falls', 'positive-multipliers'].map((rule) => auditor.tally(rule).failures);
  };
  expect([failures({ single: 1e-6 }), failures(1e-10)]).toEqual([
    [0, 0],
    [1, 1],
  ]);
});
