import { describe, expect, it } from 'vitest';
import { allOf, anyOf, atLeast, claim, equalNumbers, equalVectors, jointly, skipped, undecided } from './verdict.ts';

describe('a measurement', () => {
  it('is the error over what is allowed', () => {
    expect(equalNumbers('x', 100, 100.5, { allowed: 1 })).toMatchObject({ outcome: 'pass', ratio: 0.5 });
    expect(equalNumbers('x', 1, 4, { allowed: 1 })).toMatchObject({
      outcome: 'fail',
      ratio: 3,
      expected: 1,
      actual: 4,
    });
  });

  it('never passes NaN', () => {
    expect(equalNumbers('x', 1, NaN, { allowed: 1 }).outcome).toBe('fail');
    expect(atLeast('x', 1, NaN, { allowed: 1 }).outcome).toBe('fail');
    expect(equalVectors('x', [1, 1], [1, NaN], { allowed: 1 }).outcome).toBe('fail');
    expect(equalNumbers('x', 1, 1, { allowed: NaN }).outcome).toBe('inconclusive');
  });

  it('decides nothing when the allowance is as large as the quantity', () => {
    expect(equalNumbers('x', 1, 1, { allowed: 0.5 }).outcome).toBe('inconclusive');
    expect(equalNumbers('x', 0, 0, { allowed: 0.5, scale: 1 }).outcome).toBe('inconclusive');
  });
});

describe('combining verdicts', () => {
  const [pass, fail] = [true, false].map((holds) => claim('it', holds, 'yes', 'no'));

  it('lets one failure decide all, and one pass decide any', () => {
    expect(allOf([pass, undecided('?'), fail, skipped('-')])).toBe(fail);
    expect(anyOf([fail, undecided('?'), pass])).toBe(pass);
    expect([allOf, jointly].map((combine) => combine([pass, undecided('?')]).outcome)).toEqual([
      'inconclusive',
      'pass',
    ]);
    expect(allOf([]).outcome).toBe('skip');
  });
});
