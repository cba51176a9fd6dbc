import { expect, test } from 'vitest';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { add, norm, subtract } from '../../../src/linalg/vector.ts';
import { PUBLIC_FAULTS } from './index.ts';
import { answerTo } from './witness.ts';

test.each(PUBLIC_FAULTS)('the witness shows $name', async ({ subject, witness }) => {
  const right = witness.right ?? (await answerTo(witness, builtIn));
  expect(right.every(Number.isFinite)).toBe(true);
  const answer = await answerTo(witness, subject).catch((error: unknown) => {
    if (error instanceof TypeError) throw error;
    return [];
  });
  const error = Math.min(norm(subtract(answer, right)), witness.right ? norm(add(answer, right)) : Infinity);
  expect(answer.length === right.length && error <= 1e-9 * norm(right)).toBe(false);
});
