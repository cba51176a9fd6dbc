import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { arbitraryOf } from './recipe-arbitrary.ts';

const vectors = arbitraryOf((draw) => [...draw.numbers('v', 1 + draw.size('n', 5))]);

describe('recipes', () => {
  it("shrink under fast-check's own runner to the smallest, roundest case", () => {
    for (const seed of [1, 2, 3]) {
      const { counterexample } = fc.check(
        fc.property(vectors, (v) => v.filter((entry) => entry > 0).length < 2),
        { seed },
      );
      expect(counterexample).toEqual([[1, 1]]);
    }
  });

  it('give the same case for the same seed, and others for others', () => {
    const stream = (seed) => Array.from({ length: 20 }, (_, index) => vectors.at({ stream: seed, index }).testCase);
    expect(stream(7)).toEqual(stream(7));
    expect(stream(7)).not.toEqual(stream(8));
  });

  it('show every option once in each run of as many cases, in a shuffled order', () => {
    const letters = [...'abcdefghij'];
    const source = arbitraryOf((draw) => draw.pick('letter', letters));
    const decks = Array.from({ length: 30 }, (_, stream) =>
      letters.map((_, index) => source.at({ stream, index }).testCase),
    );
    for (const deck of decks) expect(deck.toSorted()).toEqual(letters);
    expect(new Set(decks.map((deck) => deck.join())).size).toBe(decks.length);
  });
});
