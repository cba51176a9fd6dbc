import { expect, test, vi } from 'vitest';
import { problemFixtures } from '../../../properties/fixtures/load.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { toVector } from '../../../src/linalg/vector.ts';
import { completeOptions } from '../../../src/riptrm/options.ts';
import { adachi } from './adachi.ts';
import { CORRECT_SUBJECTS } from './index.ts';
import { moreSorensen } from './more-sorensen.ts';

vi.mock('./more-sorensen.ts', { spy: true });

const fixture = (name) => problemFixtures().find((candidate) => candidate.name === name);

function run(name, options = {}, from = {}) {
  const { problem, start } = fixture(name);
  const y = problem.constraints.map(() => 1);
  return ['solve', { problem, x: start, y, options: completeOptions({ step: 'exact', ...options }, 0.25), ...from }];
}

const plane = fixture('grassmann-plane');
const { x, y } = fixture('sphere-cap').solutions[0];
const diagonal = (...entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));
const PRECONDITIONED = { H: diagonal(3, 7, 11, -0.3), P: diagonal(0.7, 1.3, 2.9, 1.1), c: [0.3, -1.1, 0.7, 0.9] };
const REQUESTS = [
  ...['stiefel-procrustes', 'grassmann-plane', 'hyperbolic-half-space', 'hock-schittkowski-43'].map((name) =>
    run(name),
  ),
  run('hock-schittkowski-43', { step: 'tcg', tolerance: 0, maxIterations: 400 }),
  run('sphere-cap', { tolerance: 0, maxIterations: 100 }),
  run('sphere-cap', {}, { x: x.map((value, i) => value + 1e-10 * [0.36, 0.48, -0.8][i]), y }),
  ['exp', { manifold: plane.problem.manifold, x: plane.start, v: plane.start.map(() => 0) }],
  ['step', { solver: 'exact', H: [[-1]], c: [0], radius: 1 }],
  ...[0.3, 0.35, 0.4].map((radius) => ['step', { solver: 'tcg', ...PRECONDITIONED, radius }]),
];

function answers(subject) {
  const answer = async ([method, params]) => JSON.stringify(await subject[method](params));
  return Promise.all(REQUESTS.map((request) => answer(request).catch(() => 'refused')));
}

// These differ from the built-in solver only where a quantity lies within rounding of a threshold.
const BORDERLINE = ['ratio-by-division', 'loose-boundary', 'tight-boundary'];
const usual = await answers(builtIn);

test.each(CORRECT_SUBJECTS)('$name repeats its answers, and they are its own', async ({ name, subject }) => {
  const first = await answers(subject);
  expect(await answers(subject)).toEqual(first);
  // One with fixed sizes differs in what it is asked.
  if (!BORDERLINE.includes(name) && !(await subject.describe()).instances) expect(first).not.toEqual(usual);
});

test("Adachi's method solves an easy case itself, and hands over a hard one", () => {
  const H = toVector([-0.3, 0, 0, 0.3]);
  moreSorensen.mockClear();
  // With ν = 0.4, d = (−0.8, −0.6).
  expect([...adachi(H, toVector([0.08, 0.42]))]).toEqual([expect.closeTo(-0.8, 12), expect.closeTo(-0.6, 12)]);
  expect(moreSorensen).not.toHaveBeenCalled();
  expect([...adachi(H, toVector([0, 0.36]))].map(Math.abs)).toEqual([expect.closeTo(0.8, 12), expect.closeTo(0.6, 12)]);
  expect(moreSorensen).toHaveBeenCalledOnce();
});
