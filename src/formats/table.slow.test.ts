import { expect, test } from 'vitest';
import { parseTable } from './table.ts';

test('a column of ten million rows is read', () => {
  const { rows, columns, entries } = parseTable(`${'1\n'.repeat(9_999_999)}7\n`, 'c.csv').matrix;
  expect([rows, columns, entries[0], entries.at(-1)]).toEqual([10_000_000, 1, 1, 7]);
});

test('a row past the limit is refused before it is split', () => {
  expect(() => parseTable(`${'1,'.repeat(25_000_001)}1`, 'c.csv')).toThrow('line 1: more than the limit');
});
