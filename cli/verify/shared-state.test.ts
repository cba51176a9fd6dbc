import { expect, onTestFinished, test, vi } from 'vitest';
import { SharedState } from './shared-state.ts';

test('time that two threads lose together counts once, and time lost in turn adds up', () => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const first = new SharedState();
  const second = new SharedState(first.buffer);
  for (const [state, from, to] of [
    [first, 0, 10],
    [second, 2, 12],
    [first, 50, 55],
  ]) {
    vi.setSystemTime(1000 * to);
    state.lose(1000 * from);
  }
  expect(second.lostSeconds).toBe(17);
});
