import { expect, test } from 'vitest';
import { equalNumbers } from '../../oracles/measure/verdict.ts';
import { severityOf } from './severity.ts';

test.each([
  [2, 'wrong'],
  [1.002, 'digits'],
])('an answer of %d for 1, where differences allow 1e-3 in single precision, is %s', (actual, severity) => {
  const verdict = equalNumbers('the velocity', 1, actual, { allowed: 1.1e-3 });
  expect(severityOf(verdict, true, { single: 1e-6 })).toBe(severity);
});
