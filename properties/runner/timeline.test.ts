import { expect, test } from 'vitest';
import { Timeline } from './timeline.ts';

test('a long run keeps a bounded sample, with its ends and the pinned record', () => {
  const timeline = new Timeline();
  for (let k = 0; k < 100_000; k++) {
    timeline.push({ mu: k, radius: 1, d: [3, 4], x: [], y: [], trial: [] });
    if (k === 778) timeline.pinned.add(777);
  }
  const moments = timeline.moments();
  expect(moments.length).toBeGreaterThan(200);
  expect(moments.length).toBeLessThan(410);
  for (const record of [0, 777, 99_999]) expect(moments).toContainEqual({ record, mu: record, radius: 1, step: 5 });
});
