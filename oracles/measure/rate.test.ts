import { describe, expect, it } from 'vitest';
import { fitOrder, halvings, judgeOrder } from './rate.ts';

const sample = (remainder, noise = 1e-12) => halvings(0.25, 14).map((t) => ({ t, remainder: [remainder(t)], noise }));
const outcome = (remainder, order, noise) => judgeOrder('the remainder', sample(remainder, noise), order, 1).outcome;

describe('fitOrder', () => {
  it.each([1, 2, 2.5, 3])('finds order %d, whatever the coefficient', (order) => {
    for (const coefficient of [1e-3, 1, 1e3]) {
      expect(fitOrder(sample((t) => coefficient * t ** order * (1 + t))).order).toBeCloseTo(order, 1);
    }
  });

  it('fits nothing to a remainder that stays in the noise', () => {
    expect(fitOrder(sample((t) => 1e-13 * Math.sin(1 / t)))).toBeUndefined();
  });
});

describe('judgeOrder', () => {
  it('passes the claimed order, a higher one and an exact answer', () => {
    for (const remainder of [(t) => 50 * t ** 3, (t) => t ** 5, () => 0]) expect(outcome(remainder, 3)).toBe('pass');
  });

  it('passes a remainder that changes sign between two step sizes', () => {
    for (const root of halvings(0.3, 10)) expect(outcome((t) => t ** 3 * (t - root) * Math.exp(t), 3)).toBe('pass');
  });

  it('sees a small forbidden term behind a large allowed one', () => {
    expect(outcome((t) => 1e-4 * t ** 2 + 100 * t ** 3, 3)).toBe('fail');
  });

  it('fails a fractional order, a constant and NaN', () => {
    for (const remainder of [(t) => t ** 2.5, () => 1e-6, () => NaN]) expect(outcome(remainder, 3)).toBe('fail');
  });

  it('is inconclusive when the noise would hide a fault', () => {
    expect(outcome((t) => t ** 2, 3, 0.1)).toBe('inconclusive');
  });
});
