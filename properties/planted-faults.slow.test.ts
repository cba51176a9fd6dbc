// A fault in any of the solver's numerical routines must show. It would cancel if an oracle trusted the same routine.
import { afterEach, describe, expect, it, vi } from 'vitest';
import { certify } from '../oracles/index.ts';
import { identity } from '../src/linalg/matrix.ts';
import { scale } from '../src/linalg/vector.ts';
import { createManifold } from '../src/manifolds/index.ts';
import { compilePolynomials } from '../src/functions/polynomial.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { polish } from '../src/large/polish.ts';
import { riptrm } from '../src/large/riptrm.ts';
import { problemOf } from './cases/functions.ts';
import { randomFrom } from './cases/sampling.ts';
import { findLaw } from './laws.ts';
import { verify } from './runner/verify.ts';
import { builtIn } from './subject/built-in.ts';
import { contextOf } from './subject/context.ts';

const { planted, withFaults } = vi.hoisted(() => {
  /** By the name of a routine, what replaces it: a function of the sound routine and the arguments. */
  const planted = new Map();
  async function withFaults(importOriginal) {
    const exported = Object.entries(await importOriginal()).map(([name, sound]) => {
      if (typeof sound !== 'function' || name.endsWith('Error')) return [name, sound];
      const call = (...given) => (name === 'Lanczos' ? new sound(...given) : sound(...given));
      function routine(...given) {
        return planted.has(name) ? planted.get(name)(call, ...given) : call(...given);
      }
      return [name, routine];
    });
    return Object.fromEntries(exported);
  }
  return { planted, withFaults };
});
vi.mock('../src/linalg/arbitrary.ts', withFaults);
vi.mock('../src/linalg/decompositions.ts', withFaults);
vi.mock('../src/linalg/exponential.ts', withFaults);
vi.mock('../src/linalg/lanczos.ts', withFaults);
vi.mock('../src/linalg/orthonormalise.ts', withFaults);
vi.mock('../src/linalg/polar.ts', withFaults);
vi.mock('../src/linalg/recover-sparse.ts', withFaults);
vi.mock('../src/linalg/sparse-ldl.ts', withFaults);
vi.mock('../src/riptrm/steps/truncated-cg.ts', withFaults);

afterEach(() => planted.clear());

const slightlyOff = (values) => scale(1 + 1e-6, values);

/** Each of these hides the negative curvature of `saddleProblem`. */
const HIDING = {
  symmetricEigen(sound, ...given) {
    const { values, vectors } = sound(...given);
    return { values: values.map((value, k) => (k === 0 ? (values[1] ?? value) : value)), vectors };
  },
  Lanczos: (sound, operator, options) =>
    sound({ ...operator, project: (v, into) => (operator.project?.(v, into) ?? v).fill(0, 0, 1) }, options),
  arbitraryVector: (sound, ...given) => sound(...given).fill(0, 0, 1),
  barrierSolver: (sound, ...given) =>
    (
      (solve) => (b) =>
        solve(b).fill(0, 0, 1)
    )(sound(...given)),
};

/** Σx² − 2x₀² + x₀⁴, whose gradient leads from (0, ½, …, ½) to the saddle 0. The minima have x₀ = ±1/√2. */
function saddleProblem(manifold, constraints = []) {
  const squares = Array.from({ length: manifold.n }, (_, i) => [1, i, i]);
  return compilePolynomials(problemOf(manifold, [...squares, [-2, 0, 0], [1, 0, 0, 0, 0]], constraints));
}

describe.each([20, 300])('in %i dimensions, a fault in', (n) => {
  const flat = { kind: 'euclidean', n };
  const start = { x: Array.from({ length: n }, (_, i) => (i === 0 ? 0 : 0.5)) };
  // The solver chooses its routines by the dimension, so one that claims to be large reaches them all.
  const asLarge = { manifold: { ...createManifold(flat), dimension: Math.max(n, 61) } };
  const chain = Array.from({ length: 5 }, (_, i) => [[1, i + 1], [1, i + 2], [1]]);

  it.each([
    ['symmetricEigen', 'exact', []],
    ['Lanczos', 'hybrid', []],
    ['arbitraryVector', 'hybrid', []],
    ['barrierSolver', 'hybrid', chain],
  ])('%s ends at a saddle, which is refused', (routine, step, constraints) => {
    const problem = saddleProblem(flat, constraints);
    function outcome() {
      const { status, x, y } = riptrm(problem, start, { step, muFactor: 0.05 }, step === 'exact' ? {} : asLarge);
      const { kkt, weakSecondOrder, secondOrder } = certify(problem, { x, y });
      return [status, Math.abs(x[0]), kkt, weakSecondOrder, secondOrder];
    }
    expect(outcome()).toEqual(['converged', expect.closeTo(Math.SQRT1_2, 6), true, true, true]);
    planted.set(routine, HIDING[routine]);
    expect(outcome()).toEqual(['converged', expect.closeTo(0, 6), true, false, false]);
  });

  // Any matrix in the Jacobian's place gives a positive definite preconditioner, and so the same inertia and answers.
  it('recoverSparse does no harm', () => {
    const problem = saddleProblem(flat, chain);
    const fault = vi.fn((sound, ...given) => {
      const found = sound(...given);
      return { ...found, indices: found.indices.with(0, 0), values: scale(1e3, found.values) };
    });
    planted.set('recoverSparse', fault);
    const { x, y } = riptrm(problem, start, { muFactor: 0.05 }, { manifold: { ...asLarge.manifold } });
    expect(fault).toHaveBeenCalled();
    expect([Math.abs(x[0]), certify(problem, { x, y }).secondOrder]).toEqual([expect.closeTo(Math.SQRT1_2, 6), true]);
  });

  it('orthonormalise, which loses a direction, ends at a saddle, which is refused', () => {
    const problem = saddleProblem(flat);
    const plain = createManifold(flat);
    const manifold = { ...plain, at: (x) => ({ ...plain.at(x), basis: undefined }) };
    const isCertified = () =>
      certify(problem, riptrm(problem, start, { step: 'exact', muFactor: 0.05 }, { manifold })).weakSecondOrder;
    expect(isCertified()).toBe(true);
    planted.set('orthonormalise', (sound, ...given) => sound(...given).slice(1));
    expect(isCertified()).toBe(false);
  });

  it('positiveDefiniteSolver leaves a rough answer unpolished, which is refused', () => {
    const bounds = Array.from({ length: n / 2 }, (_, i) => [[1, i], [-0.25]]).slice(1);
    const problem = saddleProblem(flat, bounds);
    const rough = riptrm(problem, { x: start.x.with(0, 1) }, { step: 'tcg', tolerance: 0.02 });
    expect(certify(problem, polish(problem, rough)).kkt).toBe(true);
    planted.set(
      'positiveDefiniteSolver',
      (sound, ...given) =>
        (b) =>
          scale(-1, sound(...given)(b)),
    );
    expect(certify(problem, polish(problem, rough)).kkt).toBe(false);
  });

  /** The outcome of a law on one case. */
  async function outcomeOf(id, testCase, context = contextOf(builtIn.describe())) {
    const { probe, judge } = findLaw(id);
    return judge(probe.analyse(testCase, await probe.ask(testCase, builtIn, context), context)).outcome;
  }
  async function expectToFail(id, testCase, routine, fault) {
    expect(await outcomeOf(id, testCase)).toBe('pass');
    planted.set(routine, fault);
    expect(await outcomeOf(id, testCase)).toBe('fail');
  }

  const H = Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => (i === j ? 2 + (i % 7) : Number(Math.abs(i - j) === 1))),
  );
  const c = H.map((_, i) => 1 + (i % 3));
  const indefinite = H.with(0, H[0].with(0, -3));

  it('symmetricEigen fails a law of the exact step', () =>
    expectToFail(
      'step/exact-optimal',
      { solver: 'exact', H: indefinite, c, radius: 10 },
      'symmetricEigen',
      HIDING.symmetricEigen,
    ));

  it('conjugate gradients fails a law of that step', () =>
    expectToFail(
      'step/tcg-conjugate',
      { solver: 'tcg', H, c, radius: 100 },
      'truncatedCgStep',
      (sound, model, radius) => sound({ ...model, dimension: 1, apply: (v) => scale(1.5, model.apply(v)) }, radius),
    ));

  const side = n === 20 ? 6 : 24;

  it('determinant fails the law that a run converges', () => {
    const order = side + 1;
    const x = [...identity(order)];
    const objective = x.flatMap((entry, k) => (entry ? [[-1, k]] : []));
    const testCase = {
      problem: problemOf({ kind: 'rotations', n: order }, objective, []),
      x,
      y: [],
      options: completeOptions({ step: 'tcg', maxIterations: 50 }, 1),
      solution: { x, y: [], strictlyComplementary: true },
    };
    return expectToFail(
      'convergence/reaches-tolerance',
      testCase,
      'determinant',
      (sound, ...given) => -sound(...given),
    );
  });

  const tall = { n: n / 2 + 2, p: 2 };
  const frames = Array(Math.ceil(n / 3)).fill({ kind: 'rotations', n: 3 });
  it.each([
    [
      'symmetricEigen',
      'distance',
      { kind: 'spd', n: side },
      (found) => ({ ...found, values: found.values.map((value) => value + 1e-4) }),
    ],
    ['matrixFunction', 'exp', { kind: 'spd', n: side }, slightlyOff],
    [
      'singularSystem',
      'projection',
      { kind: 'fixed-rank', ...(n === 20 ? { n: 6, p: 6, rank: 2 } : { n: 20, p: 20, rank: 10 }) },
      (found) => ({ ...found, left: slightlyOff(found.left) }),
    ],
    ['nearestFrame', 'retraction-on-manifold', { kind: 'grassmann', ...tall }, slightlyOff],
    ['exponential', 'exp', { kind: 'stiefel', ...tall }, slightlyOff],
    [
      'toPolarFactors',
      'retraction-on-manifold',
      { kind: 'product', factors: frames },
      (done, a) => (a.set(slightlyOff(a)), done),
    ],
  ])('%s fails geometry/%s', async (routine, law, manifold, spoil) => {
    const context = contextOf({ ...builtIn.describe(), instances: [manifold] });
    const cases = findLaw(`geometry/${law}`).probe.cases(manifold.kind, context);
    // An ordinary case, with no zeros.
    const { testCase } = cases.from(new Map([['plan', { kind: 'pick', value: 0 }]]), {
      random: randomFrom(1),
      size: 1,
    });
    await expectToFail(`geometry/${law}`, testCase, routine, (sound, ...given) => spoil(sound(...given), ...given));
  });
});

const lanczosWith =
  (changes) =>
  (sound, ...given) =>
    Object.assign(sound(...given), changes);

it.each([
  ['symmetricEigen', 'hides the least eigenvalue', HIDING.symmetricEigen],
  ['Lanczos', 'sees no curvature below any level', lanczosWith({ compare: () => 'above' })],
  ['Lanczos', 'gives no eigenvector', lanczosWith({ eigenvector: () => new Float64Array(101) })],
  ['arbitraryVector', 'is zero', (_, length) => new Float64Array(length)],
])('a default verify fails when %s %s', async (routine, _, fault) => {
  planted.set(routine, fault);
  const { results } = await verify(builtIn, { only: ['convergence/escapes-saddle'] });
  expect(results[0].status).toBe('fail');
});
