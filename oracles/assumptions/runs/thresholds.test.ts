// Runs that are written out, on either side of what counts as evidence.
import { expect, it } from 'vitest';
import { problemOn, vector } from '../../../scripts/testing/oracles/small-problems.ts';
import { defineProblem } from '../../../src/index.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';
import { Frame } from '../../geometry/frame.ts';
import { Geometry } from '../../geometry/geometry.ts';
import { Form } from '../../local/form.ts';
import { Subproblem } from '../../step/subproblem.ts';
import { EIGEN_GUARANTEE } from '../eigen-decrease.ts';
import { ASSUMPTIONS, evidenceIn, suspicionsOf } from '../index.ts';
import { distanceRatios } from '../retraction-distance.ts';
import { retractionOrder } from '../second-order-retraction.ts';
import { halvingSteps, limitOf, probingDirections, stepsAlong } from './case.ts';
import { poorestStep } from './decrease.ts';
import { CAUCHY_GUARANTEE } from '../cauchy-decrease.ts';
import { RunHistory } from './history.ts';
import { growthOf } from './trends.ts';

/** Minimise x subject to x ≥ 0. */
const HALF_LINE = problemOn(1, [[1, 0]], [[1, 0]]);
const LINE = problemOn(1, [[1, 0]]);
const SADDLE = problemOn(1, [[-0.5, 0, 0]]);
const CIRCLE = problemOn({ kind: 'sphere', n: 2 }, []);

function runOf(problem, count, recordAt, status = 'limit', options = {}) {
  const records = Array.from({ length: count }, (_, k) => {
    const { x = [0], d = x.map(() => 0), ...rest } = recordAt(k);
    return { mu: 0.1, radius: 1, y: [], x, d, trial: x.map((entry, j) => entry + d[j]), ...rest };
  });
  const setting = { problem, options: completeOptions({ step: 'exact', ...options }, 1), accuracy: 1e-10 };
  return RunHistory.of(setting, records, { x: records.at(-1).trial, y: records.at(-1).y, status });
}
const falling = (count, total, ...rest) => runOf(LINE, count, (k) => ({ x: [(-total * k) / (count - 1)] }), ...rest);
const centred = (count, y, d = 0, ...rest) =>
  runOf(HALF_LINE, count, (k) => ({ x: [0.1], y: [y(k)], d: [d] }), ...rest);
const thinning = (count, size) =>
  runOf(problemOn({ kind: 'fixed-rank', n: 1, p: 1, rank: 1 }, []), count, (k) => ({ x: [size(k / (count - 1))] }));
const outer = (count, total) =>
  runOf(LINE, count, (k) => ({ mu: 2 ** -k, x: [(-total * k) / (count - 1)], d: [-total / (count - 1)] }), 'converged');
const stepping = (share, count = 8) => runOf(LINE, count, () => ({ d: [-share] }));
const atSaddle = (count, d, ...rest) => runOf(SADDLE, count, () => ({ d: [d] }), ...rest);
const bent = (count, bend, t = 1e-3, power = 2) =>
  runOf(LINE, count, (k) => ({ d: [t / 2 ** k], trial: [t / 2 ** k + bend * (t / 2 ** k) ** power] }));

it.each([
  ['bounded-objective', 'a tenfold fall', falling(30, 10.1), falling(30, 9.9)],
  ['bounded-objective', '30 records', falling(30, 99), falling(29, 99)],
  ['bounded-objective', 'a sudden fall of 1e12', falling(2, 1.1e12), falling(2, 0.9e12)],
  ['bounded-objective', 'any steady fall of a run that converges', outer(6, 1.1), outer(6, 0.9)],
  ['bounded-objective', '6 outer iterates', outer(6, 1e13), outer(5, 1e13)],
  ['bounded-duals', 'a tenfold rise', centred(30, (k) => 2 + 0.7 * k), centred(30, (k) => 2 + 0.68 * k)],
  ['bounded-duals', 'a y far beyond μ/g', centred(30, (k) => 0.1 + 0.38 * k), centred(30, (k) => 0.1 + 0.37 * k)],
  ['bounded-duals', 'a run that does not converge', centred(30, Math.exp), centred(30, Math.exp, 0, 'converged')],
  ['converging-duals', '10% off', centred(30, () => 1.101), centred(30, () => 1.099)],
  ['converging-duals', '30 records', centred(30, () => 2), centred(29, () => 2)],
  ['converging-duals', 'settled steps', centred(30, () => 2, 0.9e-4), centred(30, () => 2, 1.1e-4)],
  ['converging-duals', 'a miss that stays', ...[0.99, 0.98].map((rate) => centred(30, (k) => 1 + rate ** k))],
  ['completeness', 'a steady thousandfold fall', ...[900e-6, 1100e-6].map((end) => thinning(30, (t) => end ** t))],
  ['completeness', 'a sudden one of 1e12', ...[0.9e-12, 1.1e-12].map((end) => thinning(2, (t) => end ** t))],
  ['cauchy-decrease', '0.1% of the bound', stepping(0.9e-3), stepping(1.1e-3)],
  ['cauchy-decrease', 'two late steps', stepping(0, 5), stepping(0, 4)],
  ['cauchy-decrease', 'every late step', stepping(0), runOf(LINE, 8, (k) => ({ d: [k < 7 ? -1 : 0] }))],
  // pred is d²/2.
  ['eigen-decrease', '0.1% of the bound', atSaddle(3, 0.044), atSaddle(3, 0.045)],
  ['eigen-decrease', 'three steps', atSaddle(3, 0), atSaddle(2, 0)],
  ['eigen-decrease', 'one step, at convergence', atSaddle(1, 0, 'converged'), atSaddle(1, 1, 'converged')],
  [
    'eigen-decrease',
    'the stopping test',
    ...[9, 11].map((curvatureForcing) => atSaddle(3, 0, 'limit', { curvatureForcing })),
  ],
  ['eigen-decrease', '100 times the slope', ...[0.009, 0.011].map((x) => runOf(SADDLE, 3, () => ({ x: [x] })))],
  ['second-order-retraction', 'two steps', bent(2, 1), bent(1, 1)],
  ['second-order-retraction', 'more than any cubic term', bent(2, 0.021), bent(2, 0.019)],
  [
    'second-order-retraction',
    'an order nearer to 2 than to 3',
    ...[2.49, 2.51].map((power) => bent(2, 9, 1e-3, power)),
  ],
  ['second-order-retraction', 'short steps', bent(2, 1, 0.031), bent(2, 1, 0.032)],
])('%s needs %s', (name, _, shown, hidden) => {
  expect([shown, hidden].map((run) => ASSUMPTIONS[name].inRun(run).violated)).toEqual([true, false]);
});

it('words the poorest step, and passes over a slope within the tolerance', () => {
  const run = (tolerance) => runOf(LINE, 3, (k) => ({ d: [[-0.5, -0.25, -1][k]] }), 'limit', { tolerance });
  expect([0.9, 1.1].map((tolerance) => poorestStep(run(tolerance), CAUCHY_GUARANTEE))).toMatchObject([
    {
      violated: false,
      summary: expect.stringMatching(/^At iteration 1, where ‖c‖ = 1, λmin\(H\) = 0 and Δ = 1, .* is 0\.25;/),
    },
    { violated: false, summary: 'No step had anything to gain.' },
  ]);
});

it('takes the furthest move at each index, of the steps that are short', () => {
  const frame = new Frame(new Geometry(LINE.manifold), [0]);
  const ratios = (...moves) =>
    distanceRatios(
      moves.map(([index, d, trial]) => ({ index, frame, d: [d], trial: [trial] })),
      0,
    );
  expect(ratios([0, 1, 2], [0, 1, 1], [1, 2, 41], [2, 1, 3], [3, 2.1, 999])).toMatchObject({
    violated: true,
    summary: expect.stringMatching(/goes from 2 to 3 along the run, and peaks at 20\.5\.$/),
  });
  expect([ratios([0, 1, 2], [1, 1, 19]), ratios([0, 1, 0.1], [1, 1, 9])]).toMatchObject(
    Array(2).fill({ violated: false, summary: expect.stringMatching(/run\.$/) }),
  );
});

it('reads a record in its own units, whole, and with its correction', () => {
  const run = runOf(LINE, 1, () => ({ x: [8], d: [-2], units: [4], share: 0.5, correction: [0.5] }));
  const [{ iteration }] = run.iterations(run.records());
  expect([run.records()[0].d, iteration.record.x, iteration.record.d, iteration.predicted().value]).toEqual([
    [-1.5],
    [2],
    [-1],
    4,
  ]);
});

const caseOf = (run, setup = {}, retract = (x, v) => Array.from(x, (entry, k) => entry + v[k])) => ({
  ...run.setting,
  start: run.records()[0],
  setup,
  retract,
  run: () => run,
});

it('has a limit where the problem puts it, or where the run converges or rests', () => {
  const drifting = (count, pace, status?) => runOf(LINE, count, (k) => ({ x: [pace * (count - 1 - k)] }), status);
  const runs = [drifting(2, 1, 'converged'), drifting(24, 1.9e-5), drifting(24, 2.1e-5), drifting(20, 0)];
  expect(runs.map((run) => limitOf(caseOf(run)))).toEqual([[0], [0], undefined, undefined]);
  expect([0.049, 0.051].map((x) => limitOf(caseOf(drifting(2, 1), { limit: [x] })))).toEqual([[0.049], undefined]);
});

it('takes ever shorter steps from the start or across it, or those that a port recorded', () => {
  const run = runOf(HALF_LINE, 2, () => ({ x: [6], y: [1] }));
  const steps = (setup) => halvingSteps(caseOf(run, setup)).map(({ frame, d, trial }) => [frame.x[0], d[0], trial[0]]);
  expect(steps({ steps: { direction: [-3], longest: 0.5 } }).slice(0, 2)).toEqual([
    [6, -0.375, 5.625],
    [6, -0.1875, 5.8125],
  ]);
  expect(steps({ steps: { direction: [1], across: true } }).at(-1)).toEqual([6 - 2 ** -17, 2 ** -16, 6 + 2 ** -17]);
  expect(steps({ steps: { direction: [0] } })).toEqual([]);
  const port = { moves: [{ index: 1, x: [6], d: [1], trial: [9] }] };
  expect(steps({ steps: { direction: [1] }, port })).toEqual([[6, 1, 9]]);
  expect(stepsAlong(caseOf(run, { port })).iterates.map(({ moves }) => moves[0].trial)).toEqual([[9]]);
  const { radius, iterates } = stepsAlong(caseOf(run), 2);
  const shares = iterates[1].moves.map(({ d }) => d[0] / radius).sort((a, b) => a - b);
  expect([radius ** -2, ...shares]).toEqual([120, -1, -1, -0.5, -0.5, 0.5, 0.5, 1, 1].map((v) => expect.closeTo(v, 9)));
  const frames = [false, true].map(
    (matrixFree) => new Frame(new Geometry({ kind: 'euclidean', n: 6 }), Array(6).fill(0), matrixFree),
  );
  expect(frames.map((frame) => probingDirections(frame).length)).toEqual([10, 2]);
  const [ahead, behind] = probingDirections(frames[0]);
  expect([ahead[0], behind[0]]).toEqual([1, -1]);
});

it.each([
  ['no drift', 0, { violated: false, holds: true, summary: expect.stringMatching(/\^3\.00; .* less\.$/) }],
  ['a drift', 1, { violated: true, holds: false, summary: expect.stringMatching(/\^2\.00; .* less\.$/) }],
  ['a drift below its cubic term', 1e-6, { violated: true, summary: expect.stringMatching(/are eliminated\.$/) }],
])('a retraction of the circle with %s', (_, drift, expected) => {
  const retract = (_, [, t]) => [Math.cos, Math.sin].map((part) => part(t + drift * t * t));
  const measured = caseOf(
    runOf(CIRCLE, 1, () => ({ x: [1, 0] })),
    { steps: { direction: [0, 1] } },
    retract,
  );
  expect(retractionOrder(halvingSteps(measured), 0)).toMatchObject(expected);
  expect(evidenceIn('second-order-retraction', { ...measured, accuracy: 0 }).violated).toBe(expected.violated);
});

it('sees in a case a Hessian that grows while the values stay bounded', () => {
  // At each iterate one function is 1, with no slope, and has the curvature x₀.
  const ridge = [[1], [0.5, 0, 1, 1]];
  const names = (...functions) => {
    const run = runOf(problemOn(2, ...functions), 30, (k) => ({ x: [1 + k, 0], y: [1] }));
    return ['bounded-objective', 'bounded-constraints'].filter((name) => evidenceIn(name, caseOf(run)).violated);
  };
  expect([names(ridge, [[1]]), names([], ridge)]).toEqual([['bounded-objective'], ['bounded-constraints']]);
});

it.each([
  ['radial-lipschitz-gradient', [1, 0, 0], 2],
  ['radial-lipschitz-hessian', [1, 0, 0, 0], 6],
])('%s measures the derivative itself, and labels its curve', (name, term, derivative) => {
  const problem = problemOn(1, [[1, 0]], [[1], term]);
  const run = runOf(problem, 30, () => ({ y: [1] }));
  const measured = { ...run.setting, setup: {}, run: () => run, retract: (x, v) => [x[0] + v[0]] };
  const { curve } = evidenceIn(name, measured);
  expect(curve).toMatchObject({ x: 'iteration', y: expect.stringMatching(/derivative/), scale: 'log' });
  expect(curve.points.at(-1)[1]).toBeCloseTo(derivative, 3);
});

it('has no evidence from a run with no records', () => {
  const { setting } = falling(2, 1);
  const run = RunHistory.of(setting, [], { x: [0], y: [], status: 'limit' });
  expect(['bounded-duals', 'licq'].map((name) => evidenceIn(name, caseOf(run)))).toEqual([undefined, undefined]);
  const problem = problemOn({ kind: 'grassmann', n: 2, p: 1 }, [[1, 0]]);
  expect(suspicionsOf(RunHistory.of({ ...setting, problem }, [], { x: [1, 0], y: [], status: 'limit' }))).toEqual([]);
});

it('says how a Hessian changes, or that it does not', () => {
  const summary = (f) => ASSUMPTIONS['lipschitz-hessian'].inRun(runOf(problemOn(1, [f]), 1, () => ({}))).summary;
  expect(
    [
      [1, 0, 0, 0],
      [1, 0, 0],
    ].map(summary),
  ).toEqual([/like t\^1\.00;/, /by no more than rounding/].map((words) => expect.stringMatching(words)));
});

it('takes steps in proportion to the room that the manifold leaves', () => {
  const [near, far] = [2 ** -8, 2 ** -4].map((x) => halvingSteps(caseOf(thinning(2, () => x)))[0].d[0]);
  expect(far / near).toBe(16);
});

it('measures continuity by a change of ½, or of half the first value if that is more', () => {
  const length = (x) => {
    const run = runOf(problemOn(1, [[1, 0]], [[10, 0]]), 30, () => ({ x: [x], y: [1] }));
    return ASSUMPTIONS['uniform-constraint-continuity'].inRun(run).curve.points[0][1];
  };
  expect([0.001, 0.9].map(length)).toEqual([1 / 16, 1 / 2]);
});

it('has an outer iterate where μ falls, and none where it rises', () => {
  const run = runOf(LINE, 4, (k) => ({ mu: [4, 2, 8, 8][k], x: [k] }));
  expect([run.outerIterates(), run.counts]).toEqual([[{ index: 1, mu: 4, x: [1], y: [] }], { all: 4, lastLoop: 2 }]);
});

it('passes over a record whose units take it off its manifold', () => {
  const run = runOf(CIRCLE, 2, (k) => ({ x: [1, 0], units: [1 + k, 1] }));
  expect(run.iterations(run.records()).map(({ index }) => index)).toEqual([0]);
});

it('sees a retraction that changes its formula for the last step alone', () => {
  const retract = ([x], [v]) => [x + v + (v < 2 ** -15 ? v * v : 0)];
  const moves = halvingSteps(caseOf(stepping(0), { steps: { direction: [1] } }, retract));
  expect(retractionOrder(moves, 0)).toMatchObject({
    violated: true,
    holds: false,
    summary: expect.stringMatching(/^A step of length 1.53e-5 strays 2.33e-10/),
  });
});

it('takes a cubic term for no fault, however large', () => {
  const moves = halvingSteps(caseOf(stepping(0), { steps: { direction: [1] } }, ([x], [v]) => [x + v + 1e3 * v ** 3]));
  expect(retractionOrder(moves, 0).violated).toBe(false);
});

it("holds a port's every step to the curvature, unless it is the hybrid one", () => {
  const violated = (step, setup) => {
    const run = runOf(SADDLE, 5, (k) => ({ d: [Math.sign(k)] }), 'limit', { step });
    return evidenceIn('eigen-decrease', caseOf(run, setup)).violated;
  };
  expect([violated('exact', { port: {} }), violated('hybrid', { port: {} }), violated('exact', {})]).toEqual([
    true,
    false,
    false,
  ]);
});

it('reads a growth up to its peak only if rounding then hides it, and passes over what has overflowed', () => {
  const violated = (last) => growthOf(falling(31, 1), 'it', (_, { index }) => (index < 24 ? 1 + index : last)).violated;
  expect([0, 1].map(violated)).toEqual([true, false]);
  const run = runOf(LINE, 3, (k) => ({ x: [[1, 2, -Infinity][k]] }));
  expect(['bounded-objective', 'completeness'].map((name) => ASSUMPTIONS[name].inRun(run))).toMatchObject([
    { violated: false, summary: 'f goes from 1 to 2 in 3 iterations.' },
    { violated: false, summary: 'The manifold has no edge.' },
  ]);
});

it('measures a Hessian on the way to a point that has none', () => {
  const problem = defineProblem({ manifold: LINE.manifold, objective: 'abs(x)^1.5' });
  expect(ASSUMPTIONS['lipschitz-hessian'].inRun(runOf(problem, 1, () => ({})))).toMatchObject({
    violated: true,
    summary: expect.stringMatching(/like t\^-0\.50;/),
  });
});

it('demands the least that a guarantee may be, given the errors of the model', () => {
  // c = 3 ± 1 and H = −5 ± 1.
  const model = new Subproblem(new Form(1, vector(-5), 1), { value: vector(3), error: 1 }, 10, {});
  const demanded = [CAUCHY_GUARANTEE, EIGEN_GUARANTEE].map(({ size, decrease }) => decrease(model, size(model)));
  expect(demanded).toEqual([2 * (2 / 6), 4 * 10 ** 2]);
});

it("draws a trace's steps from the shortest to the longest", () => {
  const { points } = ASSUMPTIONS['second-order-retraction'].inRun(bent(3, 1, 2 ** -8)).curve;
  expect(points).toEqual([-10, -9, -8].map((power) => [2 ** power, 4 ** power]));
});
