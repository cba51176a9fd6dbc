import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from './json.ts';

test('comments and trailing commas are allowed', () => {
  expect(parseJson('# title\n{ /* a */ "a": [1, 2,], // b\n"b": "//", }', 'f')).toEqual({ a: [1, 2], b: '//' });
  expect(parseJson('// nothing', 'f')).toBeUndefined();
});

test('plain JSON reads as JSON.parse reads it', () => {
  const plain = fc.json({ stringUnit: 'grapheme-ascii' }).filter((text) => !text.includes('__proto__'));
  fc.assert(
    fc.property(plain, (text) => void expect(parseJson(text, 'f')).toEqual(JSON.parse(text))),
    { seed: 1 },
  );
});

test.each([
  ['{\n "x": [1, NaN]}', 'f, line 2, column 11: field "x[1]": NaN is not a finite number'],
  ['{"x": -Infinity}', 'field "x": -Infinity is not a finite number'],
  ['[1e999]', 'too large'],
  ['[.5]', 'JSON writes the number .5 as 0.5'],
  ["{'x': 1}", 'straight double quotes'],
  ['{"a": 1, "a": 2}', 'appears twice'],
  ['{"__proto__": {}}', 'reserved'],
  ['{"a": "C:\\data"}', 'a lone backslash'],
  ['{"a": [1 2]}', 'expected a comma'],
  ['{"a": True}', '"True" is not JSON'],
  ['{"a": [1', 'ends too early'],
  ['['.repeat(1e5), 'nested deeper than the limit'],
])('fault %#', (text, cause) => {
  expect(() => parseJson(text, 'f')).toThrow(cause);
});
