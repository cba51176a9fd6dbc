import { describe, expect, it } from 'vitest';
import {
  allOf,
  anyOf,
  atLeast,
  claim,
  equalNumbers,
  equalVectors,
  exceedsLostDigits,
  isSlight,
  jointly,
  skipped,
  undecided,
} from './verdict.ts';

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

describe('grading a failure', () => {
  const off = (error, around) => equalNumbers('x', 100, 100 + error, { allowed: 1e-12, ...around });

  it('measures the error against the change and against the terms', () => {
    const shares = { ofChange: expect.closeTo(0.25, 12), ofTerms: expect.closeTo(0.002, 12) };
    expect(off(2, { change: 8, terms: 1000 }).shares).toEqual(shares);
  });

  it.each([
    [1e-4, {}, true],
    [1e-2, {}, false],
    // Most of a small change is no loss of digits, unless a root of rounding explains it.
    [1e-4, { change: 1e-3 }, false],
    [1e-6, { change: 1e-5 }, true],
    [NaN, {}, false],
  ])('calls an error of %d in 100, with %j, slight: %s', (error, around, expected) => {
    expect(isSlight(off(error, around))).toBe(expected);
  });

  it('allows a less accurate subject to lose more', () => {
    expect([1e-10, 1e-6].map((unit) => exceedsLostDigits(5e-4, 0, unit))).toEqual([true, false]);
    expect([1e-10, 1e-6].map((unit) => exceedsLostDigits(5e-6, 1, unit))).toEqual([true, false]);
  });

  it('lets no slight failure hide a gross one, and keeps the first among equals', () => {
    const [slight, other, gross, worse] = [1e-6, 1e-5, 1, 2].map((error) => off(error));
    const firsts = [
      [slight, gross],
      [gross, slight],
      [slight, other],
      [gross, worse],
    ].map(allOf);
    expect(firsts).toEqual([gross, gross, slight, gross]);
  });

  it('reports the narrowest pass, and the nearest of several answers', () => {
    const [wide, narrow] = [0.1, 0.9].map((error) => off(error, { allowed: 1 }));
    expect([allOf([wide, narrow]), jointly([narrow, wide]), anyOf([narrow, wide])]).toEqual([narrow, narrow, wide]);
    expect(anyOf([off(2), off(1)]).actual).toBe(101);
  });
});
