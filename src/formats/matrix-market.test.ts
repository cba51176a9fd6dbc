import { expect, test } from 'vitest';
import { parseMatrixMarket } from './matrix-market.ts';
import { denseMatrix } from './matrix.ts';

/** With | for the end of a line. */
function read(saved) {
  const data = parseMatrixMarket(`%%MatrixMarket matrix ${saved}|`.replaceAll('|', '\n'), 'A.mtx');
  const { rows, entries } = denseMatrix(data, 'A.mtx');
  return `${rows}: ${entries.join(' ')}`;
}

test.each([
  ['coordinate real general|% note||2 3 3|1 1 1.5D0|2 3 -2|2 3 1', '2: 1.5 0 0 0 0 -1'],
  ['Coordinate Pattern Symmetric|2 2 2|1 1|1 2', '2: 1 1 1 0'],
  ['coordinate integer skew-symmetric|2 2 1|2 1 4', '2: 0 -4 4 0'],
  ['array real general|2 2|1|2|3|4', '2: 1 3 2 4'],
  ['array real symmetric|2 2|1|2|3', '2: 1 2 2 3'],
  ['array real skew-symmetric|2 2|5', '2: 0 -5 5 0'],
])('%s', (saved, matrix) => expect(read(saved)).toBe(matrix));

test.each([
  ['coordinate complex general|1 1 1|1 1 1 1', 'it is complex'],
  ['sparse real general', 'a kind such as'],
  ['coordinate real general|2 2', 'line 2: expected the numbers of rows, columns and entries'],
  ['coordinate real general|2 2 2|1 1 1', 'line 2: this line promises 2 entries, but 1 follow'],
  ['coordinate real general|2 2 1|0 1 1', 'line 3: (0, 1) is outside a 2 × 2 matrix'],
  ['coordinate real general|2 2 1|1 1', 'line 3: expected 3 numbers, found 2'],
  ['coordinate real general|2 2 1|1 1 1,5', 'line 3: "1,5" is not a finite number'],
  ['coordinate real symmetric|2 2 2|2 1 1|1 2 1', 'line 4: (1, 2) mirrors an earlier entry'],
  ['array real symmetric|2 3', 'is square'],
  ['array real general|100000 100000', 'more than the limit'],
])('%s is refused', (saved, cause) => expect(() => read(saved)).toThrow(cause));
