// What each judge allows, worked out on paper. A failure's ratio is its error over that.
import { describe, expect, it } from 'vitest';
import { problemOn } from '../scripts/testing/oracles/small-problems.ts';
import { polynomialFunction } from '../src/functions/polynomial.ts';
import { EPSILON } from '../src/linalg/vector.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { clippingsOf, judgeClipping } from './barrier/clipping.ts';
import * as barrier from './barrier/model.ts';
import * as answer from './convergence/answer.ts';
import * as limits from './convergence/limits.ts';
import { kktResidual } from './convergence/stationarity.ts';
import { judgeStoredValue } from './fixtures/stored-answers.ts';
import { Frame, operatorNorm } from './geometry/frame.ts';
import * as geodesics from './geometry/geodesics.ts';
import { Geometry } from './geometry/geometry.ts';
import { judgeOnManifold } from './geometry/points.ts';
import * as retractions from './geometry/retractions.ts';
import * as tangents from './geometry/tangents.ts';
import { judgeRise, judgeShortening } from './iteration/departures.ts';
import { judgeNearOptimum } from './iteration/near-optimum.ts';
import { judgeStart, judgeStaysOnManifold, judgeStepInRegion } from './iteration/record.ts';
import { RecordedIteration } from './iteration/recorded-iteration.ts';
import { PAPER_RULES } from './iteration/transition.ts';
import { LocalProblem } from './local/local-problem.ts';
import { boundaryTest, nearCutLocus, nearUnderflow, noiseFloor, toleranceFor } from './measure/tolerance.ts';
import { blocked } from './measure/verdict.ts';
import { ClaimedPoint } from './solver/claimed-point.ts';
import * as claims from './solver/claims.ts';
import { judgeSuperlinear } from './solver/rate.ts';
import * as decrease from './step/decrease.ts';
import * as exact from './step/exact-step.ts';
import { judgeConjugateGradients } from './step/krylov.ts';
import { PreconditionedSubproblem } from './step/preconditioned.ts';
import { Subproblem } from './step/subproblem.ts';

const ACCURACY = 1e-6;
/** The relative error that this accuracy allows. */
const R = 4e-6;
const PAPER = { ownRules: [], constraints: true };

/** Each row is a verdict, its error, and what it allows. */
function expectAllowed(...rows) {
  const shares = rows.map(([{ outcome, ratio }, error, allowed]) => [outcome, error / ratio / allowed]);
  expect(shares).toEqual(rows.map(() => ['fail', expect.closeTo(1, 3)]));
  // A failure says what was measured, what was expected and what was found.
  for (const [{ what, expected, actual }] of rows)
    expect([what, expected, actual].filter((shown) => /^$|undefined|NaN/.test(`${shown}`))).toEqual([]);
}

it('the tolerance of each precision', () => {
  const [double, single] = [toleranceFor(0, 3, 2), toleranceFor({ single: 0 }, 3, 2)];
  expect([double.relative / EPSILON, single.relative * 2 ** 23]).toEqual([256, 32]);
  expect([noiseFloor(0.5) / EPSILON, noiseFloor(3, single) * 2 ** 23]).toEqual([1e4, 3e4]);
  expect([0, { single: 0 }].map((accuracy) => nearUnderflow(accuracy) ** 2)).toEqual([2 ** -1022, 2 ** -126]);
  expect([double, single].map(boundaryTest)).toEqual([
    { on: 1e-13, inside: 1e-4 },
    { on: -Infinity, inside: 1e-3 },
  ]);
  expect([0.5, 1e-10, 1e-15, 0].map((share) => nearCutLocus({ rounding: 1e-14 }, share))).toEqual(
    [2.125e-14, 1e-7 + 6.25e-6, 1e-7 + 0.025, 1e-7].map((value) => expect.closeTo(value, 16)),
  );
  expect(blocked('why')).toEqual({ outcome: 'inconclusive', ratio: 0, what: 'why', isBlocked: true });
});

it('the geometry', () => {
  const line = new Frame(new Geometry({ kind: 'euclidean', n: 1 }), [3]);
  const circle = new Frame(new Geometry({ kind: 'sphere', n: 2 }), [1, 0]);
  // Its unit tangent is 2.
  const positive = new Frame(new Geometry({ kind: 'positive', n: 1 }), [2]);
  const tolerance = toleranceFor(ACCURACY, 1);
  expectAllowed(
    [tangents.judgeInner(line, [2], [3], 7, ACCURACY), 1, 6 * R],
    [tangents.judgeProjection(circle, [3, 4], [0, 5], ACCURACY), 1, 5 * R],
    [tangents.judgeGradient(positive, [3], [13], ACCURACY), 1, 12 * R],
    [tangents.judgeHessian(circle, { egrad: [3, 4], ehess: [0, 7], v: [0, 2] }, [0, 2], ACCURACY), 1, 17 * R],
    [geodesics.judgeExp(line, [1], [5], ACCURACY), 1, 7 * R],
    [geodesics.judgeLog(line, [2], [5], [3], ACCURACY), 1, 2 * R],
    [geodesics.judgeDistance(positive, [6], [2 * Math.exp(3)], 4, ACCURACY), 1, 3 * R],
    [geodesics.judgeTransport(line, [1], [2], [3], undefined, ACCURACY), 1, 4 * R],
    [retractions.judgeShortStep(line, [0.01], [3.02], tolerance), 0.008, 6.03 * R],
    [retractions.judgeShortStep(positive, [0.02], [2.04], tolerance), 0.016, 4.06 * R],
    [retractions.judgeShortStep(circle, [1e-3, 0.01], [1.001, 0.03], tolerance), 0.018, 2e-3 + 2.01 * R],
    [retractions.judgeSecondOrderStep(positive, [0.02], [2.04], tolerance), 0.02 - 1e-4 - 4e-5, 4.06 * R],
    [retractions.judgeSecondOrderStep(circle, [1e-3, 0], [1, 0.1], tolerance), 0.1, 2e-3 + 2.006 * R],
  );
  expect([1e-7, 2e-7].map((short) => geodesics.isOnCutLocus(circle, [0, Math.PI * (1 - short)], 0))).toEqual([
    true,
    false,
  ]);
});

it('a step', () => {
  const sent = (first, c, radius) =>
    Subproblem.sent(
      {
        H: [
          [first, 0],
          [0, 4],
        ],
        c,
        radius,
      },
      ACCURACY,
    );
  const [definite, indefinite, axial] = [sent(3, [3, 4], 10), sent(-3, [3, 0], 1), sent(3, [6, 0], 10)];
  const terms = (8 / 3) * (5 + 2 * Math.SQRT2);
  expectAllowed(
    [decrease.judgeRadius(definite, [0, 11]), 1, 10 * R],
    [decrease.judgeOptimalValue(definite, [0, 0]), 3.5, (20 + 10 * Math.SQRT2) * R],
    [decrease.judgeCauchyBound(axial, [0, 0]), 4.5, 3 * (6 + 7.5) * R],
    [decrease.judgeBeatsCauchy(axial, [0, 0]), 6, (40 + 64) * R],
    [decrease.judgeCauchyPoint(axial, [-1, 0]), 1, 4 * (1 + 10 / 6) * R],
    [decrease.judgeCauchyPoint(sent(3, [0, 0], 10), [1, 0]), 1, 10 * R],
    [decrease.judgeEigenBound(indefinite, [0, 0], 0.5), 0.75, 16 * R],
    [decrease.judgePromisedDecrease('eigen', sent(-3, [0, 4], 2), [0, -1]), 4, 56 * R],
    [judgeConjugateGradients(axial, [0, 0]), 6, 64 * R],
    [exact.judgeStationarity(definite, [-0.5, -0.5]), Math.SQRT2 / 4, terms * R],
    [exact.judgeComplementarity(definite, [-0.5, -0.5]), 3.5, Math.SQRT2 * terms * R],
    [exact.judgeCurvature(indefinite, [1, 0]), 3, (140 / 3) * R],
    [exact.judgeCurvature(indefinite, [0, 0]), 3, (40 / 3) * R],
  );
  expect([definite.compliance([3, 0]), indefinite.compliance([0, 10])]).toEqual(
    [3, 10].map((v) => expect.closeTo(Math.sqrt(v), 9)),
  );
});

describe('x² subject to x ≥ 1, at 3', () => {
  const problem = problemOn(1, [[1, 0, 0]], [[1, 0], [-1]]);
  const at = (x, origin = 'reported') => LocalProblem.at(problem, [x], ACCURACY, origin);
  const [local, y] = [at(3), at(3).multipliers([4])];
  const inR = (...estimates) => estimates.map(({ error }) => error / R);
  const near = (...entries) => entries.map((entry) => expect.closeTo(entry, 2));

  it('has errors from its values, and from x unless that was given', () => {
    const ofFunctions = ({ f, g: [g] }) => inR(f, f.slope, g, g.slope);
    expect([ofFunctions(local), ofFunctions(at(3, 'given'))]).toEqual([near(27, 18, 5, 2), near(9, 6, 2, 1)]);
    expect(inR(local.merit(1), local.meritGradient(1), local.offCentre(y, 1))).toEqual(
      near(29.5 + Math.LN2, 20.75, 29),
    );
    expect(
      inR(local.lagrangianHessian(y), local.barrierHessian(y), ...local.steppedMultipliers([4], 1, [0.5])),
    ).toEqual(near(2, 17, 9.75));
    const curved = LocalProblem.at(problemOn({ kind: 'positive', n: 1 }, [[1, 0, 0]]), [3], 0, 'given');
    expect(curved.f.hessianSize).toBeCloseTo(3 * (3 * 2 + 6), 9);
  });

  it('allows them in the barrier model, and in clipping', () => {
    const input = { local, y: [4], mu: 1, d: [0.5] };
    const options = { clipLower: 0.5, clipUpper: 8 };
    const clippings = clippingsOf({ y: [1, 1], dy: [2, 3], g: [1, 1], mu: 1, options }, ACCURACY);
    expectAllowed(
      [barrier.judgeMerit(input, 10 - Math.LN2), 1, (29.5 + Math.LN2) * R],
      [barrier.judgeLinearTerm(input, [6.5]), 1, 20.75 * R],
      [barrier.judgeQuadraticTerm(input, [3]), 1, 10.5 * R],
      [barrier.judgeDualStep(input, [-3.5]), 1, 14.25 * R],
      [barrier.judgeNewtonSystem(input, { c: [5.5], Hd: [2], dy: [-3.5] }), 1, (30 + 2 + 20.75 + 10.5 + 14.25) * R],
      [judgeClipping(clippings, [3, 5], R), 1, 5 * R],
    );
  });

  it('allows them in a record, and between two', () => {
    const record = { mu: 1, radius: 0.5, x: [3], y: [4], d: [-0.5], trial: [2.5] };
    const options = completeOptions({ gradientForcing: 3, complementarityForcing: 3, muFactor: 0.5, muPower: 2 }, 1);
    const iteration = (changes?) => new RecordedIteration({ ...record, ...changes }, options, local, at(2.5));
    const rule = (name, stopped, changes) => {
      const next = { x: [2.5], y: [1.5], mu: 0.5, radius: 1, ...changes };
      return PAPER_RULES[name]({ iteration: iteration(), next, atNext: at(next.x[0]), stopped, declared: PAPER });
    };
    const start = (beginning) => judgeStart(local.frame.geometry, record, beginning, ACCURACY, PAPER);
    // pred has ⟨c,d⟩ and half of ⟨H[d],d⟩. At 2.5 the merit's error is 18.75 + 4/1.5 + log 1.5.
    const ofActual = 29.5 + Math.LN2 + 18.75 + 4 / 1.5 + Math.log(1.5);
    expect(inR(iteration().predicted(), iteration().actual())).toEqual(near(13.125 + 3.125, ofActual));
    expectAllowed(
      [start({ x: [4] }), 1, 7 * R],
      [start({ y: [5] }), 1, 5 * R],
      [start({ mu: 2 }), 1, 2 * R],
      [start({ radius: 1.5 }), 1, 1.5 * R],
      [judgeStepInRegion(iteration({ d: [-1.5] })), 1, 2 * R],
      [judgeShortening(iteration({ d: [-1e-3], share: 0.1 })), 5.5e-4 - 4e-6 + 1.75e-6, (26.25e-3 + 25e-6) * R],
      [judgeRise({ value: 10, error: 3 * R }, local, 2), 1, 30 * R],
      [rule('outer-iterate', true, { x: [3.5] }), 1, 6 * R],
      [rule('outer-iterate', true, { y: [2.5] }), 1, (12.25 + 2.5) * R],
      [rule('barrier-update', true, { mu: 0.75 }), 0.25, R],
      [rule('radius-update', false, { radius: 2 }), 1, R],
      [rule('merit-descent', false, { x: [4] }), 7 - Math.log(1.5), (29.5 + Math.LN2 + 48 + 7 / 3 + Math.log(3)) * R],
      // With y = 8, grad L is −3 with the error 39, and y·g is 12 with the error 44.
      [rule('akkt', true, { y: [8] }), Math.hypot(3, 12) - 5, (Math.hypot(39, 44) + 5) * R],
    );
  });
});

describe('an answer', () => {
  const run = (problem, x, y, options = {}) => ({
    problem,
    options: completeOptions({ tolerance: 1e-6, secondOrder: true, mu0: 0.1, curvatureForcing: 0.5, ...options }, 1),
    result: { x, y, status: 'converged' },
    accuracy: ACCURACY,
  });
  const [bowl, cap] = [1, -1].map((sign) => problemOn(1, [[sign, 0, 0]]));
  const ridge = problemOn(
    2,
    [
      [4, 0],
      [-1, 1, 1],
    ],
    [[1, 0]],
    [[2], [-1, 1]],
  );
  const known = (strictlyComplementary) => ({ x: [0], y: [], strictlyComplementary });

  it('is allowed its tolerance, and what a stopping test leaves', () => {
    const circle = problemOn({ kind: 'sphere', n: 2 }, []);
    const off = new Geometry(circle.manifold).defect([1.001, 0]) * 1.001;
    const options = { complementarityForcing: 0.5, tolerance: 1e-4 };
    expectAllowed(
      [answer.judgeKkt(run(bowl, [1], [])), 2, 6 * R],
      [answer.judgeKkt(run(circle, [1.001, 0], [], { maxIterations: 8 })), off - 1e-6, 3.003 * R],
      [answer.judgeKnownSolution(run(bowl, [0.04], []), known(true)), 0.04, 1e3 * (1e-6 + 0.24 * R)],
      [answer.judgeKnownSolution(run(bowl, [0.045], []), known(false)), 0.045, 30 * Math.sqrt(1e-6 + 0.27 * R)],
      [answer.judgeEndsLower(run(bowl, [2], []), [1], [0]), 3, 15 * R],
      [answer.judgeWeakSecondOrder(run(cap, [0], [])), 2, 0.05 + 2e-3 + 2 * R],
      [
        answer.judgeWeakSecondOrder(run(ridge, [1e-8, 0], [4, 0.01], options)),
        2,
        1e-4 + 0.005 + 0.02 + noiseFloor(4e8) + 2 * R,
      ],
    );
  });

  it('and so is the end of an inner loop', () => {
    const from = (x, y) => [{ mu: 0.1, radius: 1, x, y, d: x, trial: x }];
    const wall = run(problemOn(1, [[3, 0]], [[1, 0]]), [0.5], [3], { gradientForcing: 2, complementarityForcing: 0.5 });
    expectAllowed(
      [limits.judgeGradientsVanish(wall, from([9], [1])), 2.8, 0.2 + 0.05 * 2],
      // With no forcing, a solver may still put a floor under the test, in proportion to ‖grad f‖·(1 + ‖x‖).
      [
        limits.judgeGradientsVanish(
          { ...run(problemOn(1, [[3, 0]]), [999], [], { gradientForcing: 1e-30 }), accuracy: 0 },
          from([9], []),
        ),
        3,
        noiseFloor(3e3),
      ],
      [limits.judgeCurvatureRises(run(cap, [0], []), from([1], [])), 2, 0.05 + 2 * R],
      [limits.judgeOuterCurvature(run(ridge, [1e-3, 0], [4, 0.01]), from([1, 0], [1, 1])), 2, 0.05 + 0.005 + 10 * R],
    );
  });
});

describe("a solver's claim at the tolerance 1e-8, from the start 2", () => {
  function at(x, f, ...g) {
    const problem = { objective: polynomialFunction(f), constraints: g.map((terms) => polynomialFunction(terms)) };
    return ClaimedPoint.at({ space: new Geometry({ kind: 'euclidean', n: 1 }), problem, start: [2], tolerance: 1e-8 }, [
      x,
    ]);
  }
  const [square, wall] = [[[1, 0, 0]], [[3, 0], [-3]]];
  // The gradient at the start is 4, and the curvature 2.
  const residual = 1e-3 * Math.SQRT2 + 7e-6;

  it('is allowed the loosest reading of it', () => {
    expectAllowed(
      [claims.judgeConverged(at(0.5, square)), 1, residual],
      [claims.judgeConverged(at(3, square)), 6, 3e-3 * Math.SQRT2 + 21e-6],
      [claims.judgeConverged(at(0.5, square, wall)), 1.5, 6e-4 + 7e-6],
      [claims.judgeMultipliers(at(1, square, wall), [1]), 1, residual + 3e-6],
      [claims.judgeMultipliers(at(1, square, wall), [-1]), 3, residual + 3e-6],
      [claims.judgeValue(at(3, square), 10), 1, 25e-7 + 9e-8],
      [claims.judgeNoSaddle(at(0, [[-1, 0, 0]])), 2, 0.02 + residual],
      [claims.judgeStationaryViolation(at(0.5, square, wall)), 3, 3e-3 + 1e-7 / 1.5],
    );
    expect([at(1, square).allowedGap, at(3, square).allowedGap]).toEqual(
      [4e-5, 9e-5].map((gap) => expect.closeTo(gap, 12)),
    );
  });

  it('is not judged where any point would pass, or no direction is free, and is false where nothing is finite', () => {
    const verdicts = [claims.judgeConverged(at(0, [[1e-3, 0, 0]])), claims.judgeNoSaddle(at(1, square, wall))];
    expect(verdicts.map(({ outcome }) => outcome)).toEqual(['skip', 'skip']);
    expect([at(1e200, square), at(1e200, [], square)]).toEqual(
      ['f', 'g[0]'].map((name) => `${name} or its gradient is not finite at x`),
    );
  });

  it('to converge fast fails only on a steady factor in two runs or more', () => {
    const [slow, fast] = [Array.from({ length: 34 }, (_, k) => 2 ** -k), [0.1, 1e-2, 1e-4, 1e-8, 1e-16]];
    const runs = [[slow, slow], [slow, fast], [fast], [slow], [slow, [1]]].map(judgeSuperlinear);
    expect(runs.map(({ outcome }) => outcome)).toEqual(['fail', 'pass', 'pass', 'skip', 'skip']);
    expect(runs[0].actual).toMatch(/^3\.7e-9, .*1\.2e-10: a steady factor of 0\.50$/);
  });
});

it('a small factor of a product may be off its manifold by a share of the whole point', () => {
  const geometry = new Geometry({
    kind: 'product',
    factors: [
      { kind: 'sphere', n: 1 },
      { kind: 'euclidean', n: 1 },
    ],
  });
  const z = [1.2, 1.6];
  expectAllowed([judgeOnManifold('z', geometry, z, R), geometry.defect(z), (2 / 1.2) * R]);
});

it('a step that single precision hardly holds is judged on the scale of the point', () => {
  const [line, tolerance] = [new Frame(new Geometry({ kind: 'euclidean', n: 1 }), [3]), toleranceFor({ single: 0 }, 1)];
  expect(retractions.judgeShortStep(line, [1e-5], [3 + 1e-5], tolerance).outcome).toBe('pass');
});

it('conjugate gradients may stop at a residual of 0.9·‖c‖, to within their accuracy', () => {
  // For H = diag(1, k) and c = (1, 1), the first iterate is −2c/(1 + k), and leaves the share (k − 1)/(k + 1).
  const outcomes = [0.9 * (1 + R / 2), 0.9 * (1 + 2 * R)].map((share) => {
    const k = (1 + share) / (1 - share);
    const problem = Subproblem.sent(
      {
        H: [
          [1, 0],
          [0, k],
        ],
        c: [1, 1],
        radius: 9,
      },
      ACCURACY,
    );
    return judgeConjugateGradients(problem, [share - 1, share - 1]).outcome;
  });
  expect(outcomes).toEqual(['pass', 'fail']);
});

it('a logarithm on the cut locus may miss its end by what the metric there makes of its error', () => {
  const factors = [
    { kind: 'sphere', n: 2 },
    { kind: 'positive', n: 1 },
  ];
  const frame = new Frame(new Geometry({ kind: 'product', factors }), [1, 0, 4]);
  const relative = R + Math.sqrt(toleranceFor(0, 3).rounding);
  const verdict = geodesics.judgeLog(frame, [0, Math.PI, 0], [-1, 0, 4], [0, -Math.PI, 0.01], ACCURACY);
  expectAllowed([verdict, 4 * Math.expm1(0.01 / 4), 2 * 4 * (4 * Math.PI) * relative]);
});

it('a preconditioned step may overshoot by the rounding that a small curvature magnifies', () => {
  const [H, P] = [1e9, 1].map((last) => [
    [1, 0],
    [0, last],
  ]);
  const verdict = new PreconditionedSubproblem({ H, P, c: [1, 0], radius: 9 }, ACCURACY).judgeRadius([10, 0]);
  expectAllowed([verdict, 1, 9 * (R + 1e9 * toleranceFor(0, 2).rounding)]);
});

it('the norm of a map', () => {
  expect([0, -3].map((factor) => operatorNorm((v) => v.map((entry) => factor * entry), 2))).toEqual([
    0,
    expect.closeTo(3, 12),
  ]);
});

it('a logarithm is compared directly, unless it is near the cut locus, where it must be short and tangent', () => {
  const circle = new Frame(new Geometry({ kind: 'sphere', n: 2 }), [1, 0]);
  const judged = (t, answer) => geodesics.judgeLog(circle, [0, t], [Math.cos(t), Math.sin(t)], answer, ACCURACY);
  expect([
    judged(1, [0, 1.1]),
    judged(Math.PI, [0, 9]),
    judged(Math.PI, [0, -3]),
    judged(Math.PI, [1, -Math.PI]),
  ]).toMatchObject([
    ...Array(2).fill({ outcome: 'fail', what: 'log_x(z)' }),
    { outcome: 'fail', expected: Math.PI, actual: 3 },
    { what: 'log_x(z), which is tangent', expected: [0, Math.PI], actual: [1, -Math.PI] },
  ]);
});

it('a stored value is allowed a share of itself and of what it is computed from', () => {
  const judged = (method, params, expected, actual, x = [3]) =>
    judgeStoredValue(
      { manifold: { kind: 'euclidean', n: 1 }, x, name: 'a', catches: 'b' },
      { method, params, expected },
      actual,
      ACCURACY,
    );
  expectAllowed(
    [judged('inner', { u: [2], v: [3] }, 6, 7), 1, 11 * R],
    [judged('log', { z: [7] }, [4], [5]), 1, 5 * R],
    [judged('log', { z: [4.5] }, [4], [5], [0.5]), 1, 4.5 * R],
    [judged('exp', { v: [2] }, [5], [6]), 1, 8 * R],
  );
});

it('an exact step may miss the optimum by the square of the error in its model', () => {
  // For x₀ + bend·x₁²/2 and x₀ ≥ 0 at (1, 0), c = (½, 0) and H = diag(1, bend). The optimum is 1/8, at a length of ½.
  const rows = [1e-2, 1].map((bend) => {
    const [f, x] = [
      [
        [1, 0],
        [bend / 2, 1, 1],
      ],
      [1, 0],
    ];
    const local = LocalProblem.at(problemOn(2, f, [[1, 0]]), x, 100 * ACCURACY, 'reported');
    const record = { mu: 0.5, radius: 9, x, y: [1], d: [0, 0], trial: x };
    const [r, size] = [100 * R, Math.hypot(1, bend)];
    // The errors along the constraint's gradient sum to 4r, and so do those in any direction, beside that of Hess f.
    const ofModel = 2 * (4 * r + (4 * r + 1.5 * r * bend) / Math.sqrt(bend)) ** 2;
    return [judgeNearOptimum(new RecordedIteration(record, {}, local, local)), 1 / 8, ofModel + (r * (1 + size)) / 2];
  });
  expectAllowed(...rows);
});

it("the KKT residual takes an equality's value, and neither the sign of its multiplier nor their product", () => {
  const residual = (equalities) => {
    const local = LocalProblem.at({ ...problemOn(1, [[-4, 0]], [[1, 0]]), equalities }, [3], 0, 'given');
    return kktResidual(local, local.multipliers([-4])).value;
  };
  expect([[0], []].map(residual)).toEqual([3, Math.hypot(4, 12)]);
});

it('a step is short below a twentieth of the reach', () => {
  const line = new Frame(new Geometry({ kind: 'euclidean', n: 1 }), [3]);
  for (const judge of [retractions.judgeShortStep, retractions.judgeSecondOrderStep])
    expect([0.049, 0.051].map((v) => judge(line, [v], [4], toleranceFor(0, 1)).outcome)).toEqual(['fail', 'skip']);
});

it('with no accuracy to spare, rounding is allowed in proportion to the terms that cancel', () => {
  const { rounding } = toleranceFor(0, 1);
  const local = LocalProblem.at(problemOn(1, [[1e8, 0], [-1e8, 0], [7]]), [3], 0, 'given');
  expect([local.f.error / rounding, local.f.slope.error / rounding]).toEqual(
    [6e8 + 14, 2e8].map((size) => expect.closeTo(size, 3)),
  );
  const { error } = new RecordedIteration({ mu: 1 }, {}, local, local).actual();
  expect((error - 2 * local.f.error) / noiseFloor(7)).toBeCloseTo(1, 6);
});

it('a point that is off its manifold is known no better than that', () => {
  const local = LocalProblem.at(problemOn({ kind: 'sphere', n: 2 }, []), [1.001, 0], ACCURACY, 'reported');
  expect(local.tolerance.relative - local.frame.geometry.defect(local.frame.x)).toBeCloseTo(R, 9);
});

it("a run may leave its manifold by each step's rounding, as the manifold magnifies it", () => {
  const geometry = new Geometry({ kind: 'spd', n: 2 });
  const judged = (x, index) => judgeStaysOnManifold(geometry, { x, trial: x }, index, 0, 1e-11);
  const skewed = [1, 1e-6, 0, 0.01];
  const allowed = 3 * toleranceFor(0, 4, geometry.conditioning(skewed)).rounding + 2e-11;
  expectAllowed([judged(skewed, 2), geometry.defect(skewed), allowed]);
  expect(judged([1, 0, 0, -1], 0).outcome).toBe('fail');
});

it('conditioning magnifies rounding: that of both ends of a geodesic, and twice that of a point in its Hessian', () => {
  // From diag(4, 1), of condition 4, the geodesic goes a length of log 2 to diag(8, 1), of condition 8.
  const [spd, x, v, z] = [{ kind: 'spd', n: 2 }, [4, 0, 0, 1], [4 * Math.LN2, 0, 0, 0], [8, 0, 0, 1]];
  const [frame, { rounding }] = [new Frame(new Geometry(spd), x), toleranceFor(0, 4)];
  expectAllowed(
    [
      geodesics.judgeExp(frame, v, [9, 0, 0, 1], 0),
      1,
      32 * (1 + Math.LN2) * (Math.sqrt(17) + Math.sqrt(65)) * rounding,
    ],
    [
      geodesics.judgeLog(frame, v, z, [4 * Math.LN2 + 1, 0, 0, 0], 0),
      1,
      (33 * 4 * Math.LN2 + 32 * Math.sqrt(17)) * rounding,
    ],
  );
  const local = LocalProblem.at(problemOn(spd, [[1, 0, 0]]), x, 0, 'given');
  expect(local.lagrangianHessian([]).error / local.f.hessianSize / rounding).toBeCloseTo(16, 9);
});
