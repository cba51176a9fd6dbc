import { expect, test } from 'vitest';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { norm, subtract } from '../../../src/linalg/vector.ts';
import { KNOWN_FAULTS } from './known.ts';
import { hat } from './rotation-vectors.ts';
import { answerTo } from './witness.ts';

/** The faulty and the right answer of the one fault whose name has these words. */
function answers(words: string) {
  const [{ subject, witness }] = KNOWN_FAULTS.filter(({ name }) => name.includes(words));
  return { faulty: () => answerTo(witness, subject), right: async () => witness.right ?? answerTo(witness, builtIn) };
}

test.each([
  ['GTSAM #1233', hat([2.080153, 2.079608, 1.039804]), hat([2.08, 2.08, 1.04]), 1e-6],
  ['Ceres f62dccdb3', [0, 0], [0, Math.PI], 1e-15],
  ['at distance 0', [0], [Math.PI], 1e-15],
  ['of the last axis', [1e-8, 0], [0, 0], 1e-15],
  ['GTSAM #746', hat([0, 0, 2.999999955e-4]), hat([0, 0, 3e-4]), 1e-15],
  ['SciPy #24109', [1e-12, 1], [0, 0], 1e-7],
])('%s gives the reported answer', async (words, faulty, right, allowed) => {
  expect(norm(subtract(await answers(words).faulty(), faulty))).toBeLessThan(allowed);
  expect(norm(subtract(await answers(words).right(), right))).toBeLessThan(allowed);
});

test('Manifolds.jl #256 throws on a matrix that is symmetric to rounding', async () => {
  await expect(answers('#256').faulty()).rejects.toThrow('not symmetric');
  expect((await answers('#256').right())[0]).toBeCloseTo(0.7389646798, 9);
});

test('Manifolds.jl #616 drifts off the sphere', async () => {
  expect(Math.abs(norm(await answers('#616').faulty()) - 1)).toBeGreaterThan(0.03);
  expect(norm(subtract(await answers('#616').right(), [1, 0, 0]))).toBeLessThan(1e-7);
});

test('Krylov.jl #868 leaves the region, in its second iteration', async () => {
  // P = I/4, so the region is ‖d‖ ≤ 0.9.
  expect(norm(await answers('#868').right())).toBeCloseTo(0.9, 12);
  expect(norm(await answers('#868').faulty())).toBeGreaterThan(1);
});
