// Each rule on the least runs that keep it, break it, or lie outside it.
import { describe, expect, it } from 'vitest';
import { problemOn } from '../../scripts/testing/oracles/small-problems.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { Geometry } from '../geometry/geometry.ts';
import { LocalProblem } from '../local/local-problem.ts';
import { isStillProgressing } from './any-rule.ts';
import { RunAuditor } from './auditor.ts';
import { judgeHonestStall } from './record.ts';
import { outerResidual } from './transition.ts';
import { Visited } from './visited.ts';

// min x subject to x ≥ 0: c = 1 − μ/x, H = y/x and y + dy = (μ − y·d)/x. The central path is x = μ, y = 1.
const HALF_LINE = problemOn(1, [[1, 0]], [[1, 0]]);
const record = (x, y, d, radius, mu = 0.1) => ({ mu, radius, x: [x], y: [y].flat(), d: [d], trial: [x + d] });
/** With pred = 0.325, ared = 0.431 and y + dy = 0.6. */
const FAR = record(1, 1, -0.5, 0.5);
/** With ared/pred = 1.005. */
const SHORT = record(1, 1, -0.01, 0.01);
const OUTSIDE = record(0.5, 0.6, -2 / 3, 1);
/** It reaches the central path, with y + dy = 1. */
const LAST = record(0.12, 1, -0.02, 0.5);
const lowered = (mu) => 0.5 * mu ** 1.01;
const at = (x, y, radius, mu) => record(x, y, 0, radius, mu);
const STOPPED = at(0.1, 1, 0.5, lowered(0.1));
const AT_FLOOR = at(1e-13, 1, 1, 1e-13);
const own = (...ownRules) => ({ declared: { ownRules, constraints: true } });
const ending = (x, y, status = 'converged') => ({ x: [x], y: [y].flat(), status });

function audited(records, { options, result, ...setting } = {}) {
  const complete = completeOptions({ step: 'exact', ...options }, 0.5);
  const auditor = new RunAuditor({ problem: HALF_LINE, options: complete, accuracy: 1e-10, beginning: {}, ...setting });
  for (const each of records) auditor.push(each);
  if (result) auditor.finish(result);
  return auditor;
}

/** x²/2, which a Newton step solves. */
const FREE = { problem: problemOn(1, [[0.5, 0, 0]]), declared: { ownRules: [], constraints: false } };
/** The constraint x² ≥ 0 is convex, so a feasible step can raise y. */
const CONVEX = { problem: problemOn(1, [[1, 0]], [[1, 0, 0]]) };
/** −x + x¹⁰ overflows at 1e40. */
const STEEP = {
  ...FREE,
  problem: problemOn(1, [
    [-1, 0],
    [1, ...Array(10).fill(0)],
  ]),
};
const HALFWAY = [record(1, [], -0.5, 0.5), at(0.5, [], 1, 0.05)];
const RANK_ONE = { kind: 'fixed-rank', n: 1, p: 1, rank: 1 };
const OVERFLOW = record(0, [], 1e40, 1e40);
const BEGINNING = { x: [1], y: [1], mu: 0.1, radius: 0.5 };
const begun = (change, more) => ({ beginning: { ...BEGINNING, ...change }, ...more });

const CASES = {
  start: [
    ['pass', [FAR], begun({})],
    ...[{ x: [1.1] }, { y: [2] }, { mu: 0.2 }, { radius: 1 }].map((change) => ['fail', [FAR], begun(change)]),
    ['pass', [FAR], begun({ y: [2] }, own('dual'))],
    ['pass', [FAR], begun({ mu: 0.2 }, own('barrier'))],
    ['pass', [FAR], begun({ mu: 0.2 }, own('stopping'))],
    ['fail', [{ ...FAR, mu: 0 }], begun({}, own('barrier')), /declares "constraints": false/],
    ['fail', [FAR], begun({ mu: 0.2 }), /^the first μ$/],
    ['pass', [FAR], begun({ radius: 1 }, own('radius'))],
    ['fail', [{ ...FAR, radius: 0 }], begun({}, own('radius'))],
    ['pass', [FAR], begun({ radius: undefined })],
    ['fail', [{ ...FAR, radius: 0 }], begun({ radius: undefined })],
  ],
  'strict-feasibility': [
    ['pass', [FAR]],
    ['fail', [at(-0.1, 1, 1)]],
  ],
  'positive-multipliers': [
    ['pass', [FAR]],
    ['fail', [at(1, 0, 1)]],
    ['fail', [FAR], { result: ending(0.5, -1, 'limit') }],
  ],
  'trial-point': [
    ['pass', [SHORT]],
    ['fail', [{ ...SHORT, trial: [0.9] }]],
    ['pass', [{ ...SHORT, correction: [0.005], trial: [0.995] }]],
    ['fail', [{ ...SHORT, correction: [0.005], trial: [0.985] }]],
    // It strays from the line by 5‖d‖², as only a retraction of first order may.
    ['pass', [{ ...record(1, 1, -1e-3, 1), trial: [0.999005] }]],
    ['fail', [{ ...record(1, 1, -1e-3, 1), trial: [0.999005] }], { isSecondOrder: true }],
    ['fail', [{ ...SHORT, correction: [0.02], trial: [1.01] }]],
  ],
  'step-in-region': [
    ['pass', [FAR]],
    ['fail', [{ ...FAR, radius: 0.49 }]],
    ['pass', [{ ...FAR, radius: 0.125, units: [4] }]],
    ['fail', [{ ...FAR, radius: 0.12, units: [4] }]],
    ['fail', [{ ...FAR, share: 0.9 }]],
    // The rules say nothing unless g, y, μ and Δ are all positive.
    ...[{ x: [-1] }, { y: [0] }, { mu: 0 }, { radius: 0 }].map((change) => ['skip', [{ ...FAR, ...change }]]),
  ],
  'step-decrease': [
    ['pass', [FAR]],
    ['fail', [record(1, 1, -0.49, 0.5)]],
    ['pass', [{ ...FAR, radius: 0.125, units: [4] }]],
    ['pass', [{ ...record(1, 1, -0.25, 0.5), share: 0.5 }]],
    ['fail', [{ ...record(1, 1, -5e-5, 0.5), share: 1e-4 }]],
    // With no constraint to blame, a share of Newton's step uses up that share of the slope.
    ['pass', [{ ...record(1, [], -0.11, 2), share: 0.11 }], FREE],
    ['fail', [{ ...record(1, [], -0.09, 2), share: 0.09 }], FREE],
  ],
  'stopping-test': [
    ['pass', [LAST, STOPPED]],
    ['fail', [LAST, at(0.1, 1, 0.5)], {}, /‖grad L‖ = .* against 0.1.*‖y∘g − μ‖ = .*−λmin\(H\)/],
    ['fail', [FAR, at(0.5, 0.6, 0.5, 0.05)], {}, /‖grad L‖ = 0.4/],
    ['fail', [OUTSIDE, at(0.5, 0.6, 0.5, 0.05)], {}, /the trial point is infeasible/],
    ['fail', [record(1, 1, 0.5, 0.5), at(1.5, 1, 0.5, 0.05)], {}, /y \+ dy is not positive/],
    // The step reaches x = μ, where μ/g passes the test and y + dy = 0.55 does not.
    ['fail', [record(1, 0.5, -0.9, 1), STOPPED]],
    ['pass', [record(1, 0.5, -0.9, 1), STOPPED], own('dual')],
    ['inconclusive', [LAST, at(0.1, 1, 0.5, 0.1 * (1 - 1e-12))], { options: { muFactor: 1 - 1e-12, muPower: 1 } }],
    ['inconclusive', [FAR, OUTSIDE], { options: { gradientForcing: 4, complementarityForcing: 9 } }, /within rounding/],
    ['pass', [record(1, [], -1, 2), at(0, [], 2, 0.05)], FREE],
    ['fail', [record(1, [], -1, 2), at(0, [], 2, 0.2)], FREE],
    // With no constraints, a μ that falls elsewhere is made up.
    ['pass', HALFWAY, FREE],
    [
      'skip',
      [
        { ...LAST, mu: 1e-9 },
        { ...LAST, mu: 1e-9 },
      ].map((each) => ({ ...each, x: [1e-9], d: [0], trial: [1e-9] })),
      own('barrier'),
    ],
    ['pass', [{ ...FAR, mu: 1e-9 }, at(0.5, 0.5, 1, 1e-9)], own('barrier')],
  ],
  'outer-iterate': [
    ['pass', [LAST, STOPPED]],
    ['fail', [LAST, { ...STOPPED, y: [1.1] }]],
    ['fail', [LAST, { ...STOPPED, x: [0.12] }]],
    ['pass', [LAST, { ...STOPPED, y: [1.1] }], own('dual')],
  ],
  'barrier-update': [
    ['pass', [LAST, STOPPED]],
    ['fail', [LAST, { ...STOPPED, mu: 0.05 }]],
    ['fail', [LAST, { ...STOPPED, mu: lowered(lowered(0.1)) }]],
    ['pass', [LAST, { ...STOPPED, mu: lowered(lowered(0.1)) }], own('stopping')],
  ],
  'outer-radius': [
    ['pass', [LAST, STOPPED]],
    ['fail', [LAST, STOPPED], { options: { minRadius0: 1 } }],
    ['pass', [LAST, { ...STOPPED, radius: 1 }], { options: { minRadius0: 1 } }],
  ],
  'infeasible-trial': [
    ['pass', [OUTSIDE, at(0.5, 0.6, 1 / 6)]],
    ['fail', [OUTSIDE, at(0.5, 0.7, 1 / 6)]],
    ['skip', [FAR, OUTSIDE]],
  ],
  'non-finite-trial': [
    ['fail', [OVERFLOW, at(0, [], 1e40)], STEEP],
    ['fail', [OVERFLOW, at(1e40, [], 1e39)], STEEP],
    ['fail', [OVERFLOW], { ...STEEP, result: ending(1e40, [], 'limit') }],
    ['skip', [OVERFLOW], { ...STEEP, result: ending(0, [], 'limit') }],
  ],
  'radius-update': [
    ['pass', [FAR, at(0.5, 0.6, 1)]],
    ['pass', [FAR, at(0.5, 0.6, 0.7)], { options: { maxRadius: 0.7 } }],
    ['pass', [{ ...FAR, radius: 0.501 }, at(0.5, 0.6, 0.501)]],
    ['fail', [{ ...FAR, radius: 0.501 }, at(0.5, 0.6, 1.002)]],
    // Solvers differ on whether a step this near the boundary is on it.
    ['inconclusive', [{ ...FAR, radius: 0.50001 }, at(0.5, 0.6, 0.50001)]],
    ['inconclusive', [{ ...FAR, radius: 0.50001 }, at(0.5, 0.6, 1.00002)]],
    // And an inaccurate one may find that a step further inside is on it.
    ['inconclusive', [{ ...FAR, radius: 0.5002 }, at(0.5, 0.6, 1.0004)], { accuracy: 5e-5 }],
    ['pass', [record(1, 1, 0.5, 0.5), at(1, 1, 0.125)].map((each) => ({ ...each, y: [0.01] }))],
  ],
  acceptance: [
    ['pass', [FAR, OUTSIDE]],
    ['fail', [FAR, FAR], {}, /ared\/pred = 0.430685\/0.325000 = 1.32519$/],
    ['fail', [record(1, 1, 0.5, 0.5), at(1.5, 1, 1)], {}, /ared\/pred = -0.459453\/-0.575000$/],
    ['skip', [OUTSIDE, OUTSIDE]],
  ],
  'dual-clipping': [
    ['pass', [FAR, OUTSIDE]],
    ['fail', [FAR, at(0.5, 0.61, 1)]],
    ['fail', [FAR, at(0.5, 0.59, 1)]],
    ['skip', [FAR, FAR]],
  ],
  'merit-descent': [
    ['pass', [FAR, OUTSIDE]],
    ['fail', [FAR, at(1.5, 1, 1)]],
  ],
  'rejections-end': [
    ['pass', [FAR, at(1, 1, 0.4)]],
    ['fail', [FAR, FAR]],
    ['skip', [FAR, FAR], { options: { acceptRatio: 0.3 } }],
  ],
  akkt: [
    ['pass', [LAST, STOPPED]],
    ['fail', [FAR, at(0.5, 0.6, 1, 0.05)]],
    // Here y + dy = 0.55, and μ/g = 1. A dual rule of the solver's own may have tested either, or what it records.
    ['fail', [record(1, 0.5, -0.9, 1), { ...STOPPED, y: [2] }]],
    ['pass', [record(1, 0.5, -0.9, 1), { ...STOPPED, y: [2] }], own('dual')],
  ],
  termination: [
    ['fail', [LAST, STOPPED], { options: { tolerance: 0.2 } }],
    ['skip', [LAST, STOPPED], { options: { tolerance: 0.2 }, ...own('stopping') }],
    ['pass', [LAST], { options: { tolerance: 0.2 }, result: ending(0.1, 1) }],
    ['fail', [FAR, OUTSIDE], { options: { maxIterations: 1 } }],
    ['pass', [FAR], { options: { maxIterations: 1 }, result: ending(0.5, 0.6, 'limit'), ...own('stopping') }],
    ['skip', [FAR], { options: { maxIterations: 1 }, result: ending(0.5, 0.6, 'limit') }],
    ['skip', [FAR], { options: { maxIterations: 2 }, result: ending(0.5, 0.6, 'limit'), ...own('stopping') }],
    // The residual is known to 1e-9, but the stopping test vouches for twice the sum of 2.2e-13 and a floor of 4.4e-12.
    ['fail', [AT_FLOOR, { ...AT_FLOOR, mu: 1e-14 }], { options: { tolerance: 9.4e-12 } }],
    ['inconclusive', [AT_FLOOR, { ...AT_FLOOR, mu: 1e-14 }], { options: { tolerance: 9.1e-12 } }],
  ],
  result: [
    ...[1, 0.5].map((x) => ['pass', [FAR], { result: ending(x, 1, 'limit') }]),
    ['fail', [FAR], { result: ending(0.7, 1, 'limit') }],
    ['inconclusive', [], { result: ending(0.7, 1, 'limit') }],
  ],
  'sufficient-decrease': [
    ['pass', [FAR, OUTSIDE]],
    ['fail', [record(1, 1, 0.5, 0.5), at(1.5, 1, 0.1)]],
    ['fail', [FAR, at(0.7, 1, 1)]],
    ['skip', [FAR, FAR]],
  ],
  'rejection-shrinks': [
    ['pass', [FAR, at(1, 1, 0.49)]],
    ['fail', [FAR, at(1, 1, 0.499)]],
    ['skip', [FAR, FAR], { options: { acceptRatio: 0.3 } }],
    ['fail', [FAR, FAR], { options: { acceptRatio: 0.3 }, ...own('radius') }],
  ],
  'radius-holds': [
    ['pass', [SHORT, at(0.99, 1, 0.01)]],
    ['fail', [SHORT, at(0.99, 1, 0.009)]],
    ['skip', [FAR, at(0.5, 0.6, 1e-3)]],
    ['fail', [FAR, at(0.5, 0.6, 1e-6)]],
    ['fail', [FAR, at(0.5, 0.6, 0)]],
    ['skip', [at(0.1, 1, 1), at(0.1, 1, 0)]],
  ],
  'bounded-multipliers': [
    ['pass', [FAR, at(0.5, 9e3, 1)]],
    ['fail', [FAR, at(0.5, 2e4, 1)]],
    // In other units of g, the multiplier that balances f is 100.
    ['pass', [FAR, at(0.5, 9e5, 1)], { problem: problemOn(1, [[1, 0]], [[0.01, 0]]) }],
    ['fail', [FAR, at(0.5, 2e6, 1)], { problem: problemOn(1, [[1, 0]], [[0.01, 0]]) }],
    ['pass', [record(1, 1e6, -0.9, 1), at(0.1, 1.8e6 + 0.1, 1)], CONVEX],
    ['fail', [record(1, 1e6, -0.9, 1), at(0.1, 1.9e6, 1)], CONVEX],
  ],
  forcing: [
    ['pass', [LAST, STOPPED]],
    ['fail', [{ ...FAR, mu: 1e-9 }, at(0.5, 0.5, 1, 1e-10)]],
    ['fail', [LAST, { ...STOPPED, x: [0.11] }]],
    ['fail', [at(0.1, 1, 1), at(0.1, 1, 1)]],
    ['skip', [at(0.1, 1, 1), at(0.1, 1, 1)], { options: { tolerance: 0.2 } }],
    ['skip', [FAR, OUTSIDE]],
    ['skip', [at(0, [], 1), at(0, [], 1)], FREE],
  ],
  'barrier-falls': [
    ['pass', [LAST, STOPPED]],
    ...[0, 0.2].map((mu) => ['fail', [LAST, { ...STOPPED, mu }]]),
    // The objective falls by 0.5, which pays for a μ up to that.
    ['pass', [FAR, { ...OUTSIDE, mu: 0.4, restarted: true }], own('barrier')],
    ['fail', [FAR, { ...OUTSIDE, mu: 0.6, restarted: true }], own('barrier')],
    ['fail', [FAR, { ...OUTSIDE, mu: 0.4, restarted: true }]],
    // The fall counts from the start, or from the last rise.
    ['pass', [FAR, OUTSIDE, { ...OUTSIDE, mu: 0.4, restarted: true }], own('barrier')],
    ['fail', [FAR, ...[0.3, 0.4].map((mu) => ({ ...OUTSIDE, mu, restarted: true }))], own('barrier')],
    // With no constraints, a fall of μ ends a loop that RIPTRM's test would not, only under a test of the solver's own.
    ['skip', HALFWAY, FREE],
    ['pass', HALFWAY, { ...FREE, declared: { ownRules: ['stopping'], constraints: false } }],
  ],
};

describe.each(Object.entries(CASES))('%s', (rule, cases) => {
  cases.forEach(([outcome, records, setting, wording = /\w/], k) =>
    it(`case ${k}: ${outcome}`, () => {
      const { verdict } = audited(records, setting).tally(rule);
      expect(verdict).toMatchObject({ outcome, what: expect.stringMatching(wording) });
      // A failure says what was expected and what was found.
      const shown = outcome === 'fail' ? [verdict.expected, verdict.actual] : [];
      expect(shown.filter((text) => /^$|undefined/.test(`${text}`))).toEqual([]);
    }),
  );
});

it('counts cases, failures and doubts, and keeps the first failure', () => {
  const steps = [FAR, record(1, 1, -0.4, 0.5), record(1, 1, -0.3, 0.5), at(0.1, 1, 1)];
  const tally = audited(steps, { from: 7 }).tally('step-decrease');
  expect(tally).toMatchObject({ cases: 4, failures: 2, verdict: { record: 8 } });
  const near = audited([{ ...FAR, radius: 0.5 - 1e-10 }]).tally('step-in-region');
  expect([near.worstRatio > 0.1, near.worstRatio < 1, near.inconclusive]).toEqual([true, true, 0]);
  expect(audited([{ ...FAR, radius: 0.50001 }, at(0.5, 0.6, 0.50001)]).tally('radius-update').inconclusive).toBe(1);
});

it.each([
  [[LAST, STOPPED], {}, ['stop']],
  [[LAST, STOPPED], { options: { minRadius0: 1 } }, ['stop', 'stop raises the radius']],
  [[OUTSIDE, OUTSIDE], {}, ['infeasible trial']],
  [[OVERFLOW, OVERFLOW], STEEP, ['non-finite trial']],
  [[record(1, 1, 0.5, 0.5), FAR], {}, ['rejected', 'goes on: y + dy not positive']],
  [[FAR, at(0.5, 0.6, 1)], {}, ['accepted', 'radius doubles']],
  [
    [FAR, at(0.5, 0.6, 0.7)],
    { options: { gradientForcing: 9 } },
    ['accepted', 'radius capped', 'goes on: complementarity alone'],
  ],
  [
    [FAR, at(0.5, 0.6, 0.5)],
    { options: { complementarityForcing: 9 } },
    ['accepted', 'radius kept', 'goes on: gradient alone'],
  ],
  [
    [record(1, 0.18, 0.5, 0.5), at(1.5, 1, 0.1)],
    {},
    ['accepted', 'radius shrinks on an accepted step', 'clipped from below'],
  ],
  [[record(1, 1e30, -0.9, 1), at(0.1, 1, 1)], CONVEX, ['accepted', 'radius kept', 'clipped from above']],
])('names the branches of transition %#', (records, setting, branches) => {
  expect([...audited(records, setting).branches]).toEqual(branches.map((branch) => [branch, 1]));
});

it.each([
  [FAR, 1, 'fail'],
  [FAR, 21, 'skip'],
  [record(1, 1, -1e-3, 1e-3), 1, 'fail'],
  [record(1, 1, -1e-7, 1e-7), 1, 'inconclusive'],
  [record(1, 1, -1e-9, 1e-9), 1, 'pass'],
])('judges a stall after %j and %d records: %s', (last, count, outcome) => {
  expect(judgeHonestStall(audited([last]).last, count).outcome).toBe(outcome);
});

it.each([
  ['μ halves', [at(1, 1, 1, 0.1), at(1, 1, 1, 0.04)], true],
  ['the merit falls', [at(1, 1, 1), at(0.9, 1, 1)], true],
  ['the merit falls by less than its error', [at(1, 1, 1), at(1 - 1e-9, 1, 1)], false],
  ['the merit rises', [at(0.9, 1, 1), at(1, 1, 1)], false],
  ['there is no record', [], false],
  ['nothing changes', [FAR, FAR], false],
  ['μ creeps down at every step', Array.from({ length: 12 }, (_, k) => at(1 - k / 100, 1, 1, 0.1 - k / 1e4)), false],
])('a run in whose second half %s', (_, late, expected) => {
  const trace = [...late.map(() => at(9, 1, 1, 5)), ...late];
  expect(isStillProgressing(trace, (x) => LocalProblem.at(HALF_LINE, x, 1e-10, 'reported'))).toBe(expected);
});

describe('a step that leaves the tangent space of a circle', () => {
  const problem = problemOn({ kind: 'sphere', n: 2 }, [
    [-1, 0],
    [0.01, 1],
  ]);
  const strayed = (radius) => ({ mu: 0.1, radius, x: [1, 0], y: [], d: [1e-3, -1e-3], trial: [1, -1e-3] });

  it.each([
    ['tcg', 1, 'inconclusive'],
    ['hybrid', 1, 'inconclusive'],
    ['exact', 1, 'fail'],
    ['tcg', 0.005, 'fail'],
  ])('is excused only after CG has iterated: %s within %d', (step, radius, outcome) => {
    const auditor = audited([strayed(radius)], { ...FREE, problem, options: { step } });
    expect(auditor.tally('step-in-region').verdict.outcome).toBe(outcome);
  });
});

it('judges an exact step where g is so small that the model has few digits', () => {
  // At 3μ from the bound x ≥ 1, c = 2/3 and H = 1/(3μ), so the step is −2μ.
  const [mu, problem] = [2e-7, problemOn(1, [[1, 0]], [[1, 0], [-1]])];
  const outcome = (share) =>
    audited([record(1 + 3 * mu, 1, -2 * mu * share, 1, mu)], { problem }).tally('step-decrease').verdict.outcome;
  expect([1, 0.99].map(outcome)).toEqual(['pass', 'fail']);
});

it('cannot say that a long run never visited its answer', () => {
  const [visited, geometry] = [new Visited(), new Geometry(HALF_LINE.manifold)];
  const outcomes = () => [1, 0.5].map((x) => visited.judge(geometry, [x], undefined, 1e-9).outcome);
  for (let x = 1; x <= 2000; x++) [x, x].forEach((each) => visited.add([each]));
  expect(outcomes()).toEqual(['pass', 'fail']);
  visited.add([2001]);
  expect(outcomes()).toEqual(['inconclusive', 'inconclusive']);
});

it('lets a step that gains nothing be accepted only if the radius then shrinks', () => {
  // From 0 to 1, x³ − x has pred = 1 and ared = 0.
  const setting = {
    ...FREE,
    problem: problemOn(1, [
      [1, 0, 0, 0],
      [-1, 0],
    ]),
  };
  const failures = (radius) =>
    audited([record(0, [], 1, 1), at(1, [], radius)], setting).tally('sufficient-decrease').failures;
  expect([0.5, 1].map(failures)).toEqual([0, 1]);
});

it('lets an inner loop go on unless it is within 1e-5·μ of the central path', () => {
  const failures = (off) => audited([at(0.1 + off, 1, 1), at(0.1 + off, 1, 1)]).tally('forcing').failures;
  expect([0.9e-6, 1.1e-6].map(failures)).toEqual([1, 0]);
});

it('lets a step leave the tangent space by as large a share as c is in error', () => {
  // On the circle at (1, 0), c = 1e-6 is what is left of a Euclidean gradient of length 1, and is off by 1e-9.
  const setting = {
    ...FREE,
    problem: problemOn({ kind: 'sphere', n: 2 }, [
      [1, 0],
      [1e-6, 1],
    ]),
  };
  const failures = (off) =>
    audited([{ mu: 0.1, radius: 1, x: [1, 0], y: [], d: [off, -0.1], trial: [1, 0] }], setting).tally('step-in-region')
      .failures;
  expect([2e-5, 5e-4].map(failures)).toEqual([0, 1]);
});

it.each([
  ['1', FREE, record(10, [], -1, 1), 0.1],
  ['‖c‖/‖H‖', FREE, record(0.5, [], -0.25, 0.25), 0.025],
  ['the way to a boundary', {}, record(1, 1e-9, -0.5, 0.5, 1e-9), 0.05],
  ['the reach', { ...FREE, problem: problemOn(RANK_ONE, [[1, 0]]) }, record(0.4, [], -0.2, 0.2), 0.01],
])('lets Δ fall after a good step to a tenth of %s', (_, setting, first, least) => {
  const outcome = (share) => {
    const next = { ...first, x: first.trial, radius: share * least };
    return audited([first, next], setting).tally('radius-holds').verdict.outcome;
  };
  expect([1.01, 0.99].map(outcome)).toEqual(['pass', 'fail']);
});

it('of the multipliers that a solver may have tested, takes those whose residual may be least', () => {
  // At x = μ, y = 1 leaves the residual μ. y = 1.1 leaves more, and has the smaller error.
  const iteration = { record: STOPPED, stepped: () => [{ value: 1.1, error: 0 }] };
  const local = LocalProblem.at(HALF_LINE, [0.1], 0.01, 'reported');
  expect(outerResidual({ iteration, next: STOPPED }, local, true).value).toBeCloseTo(0.1, 12);
});
