import { expect, test } from 'vitest';
import { auditHealthyRun, falseAlarms } from './healthy.ts';

test('no assumption is reported on healthy generated runs', () => {
  const runs = Array.from({ length: 60 }, (_, k) => auditHealthyRun(k + 1));
  expect(runs.flatMap(falseAlarms)).toEqual([]);
  expect(runs.filter(({ converged }) => converged).length).toBeGreaterThan(20);
  expect(runs.some(({ converged }) => !converged)).toBe(true);
});
