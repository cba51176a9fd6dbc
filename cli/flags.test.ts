import { expect, test } from 'vitest';
import { between, duration, shard } from './flags.ts';

test.each(Object.entries({ 90: 90, '45s': 45, '10m': 600, '10 min': 600, '1h30m': 5400, '1.5h': 5400, '250ms': 0.25 }))(
  '%s is %d seconds',
  (text, seconds) => expect(duration(text)).toBe(seconds),
);

test.each(['', '0', '-5s', 'soon', '10x', '1.2.3', '1h30', 'm'])('"%s" is no length of time', (text) => {
  expect(() => duration(text)).toThrow('Expected a length of time');
});

test('shards count from 1, and jobs have a limit', () => {
  expect(shard('4/4')).toEqual({ index: 4, count: 4 });
  for (const text of ['0/4', '5/4', '1/0', '2', '/4', '1.5/4', '1/99999'])
    expect(() => shard(text)).toThrow('Expected i/n');
  for (const text of ['0', '1.5', '100000']) expect(() => between(1, 256)(text)).toThrow('Expected');
});
