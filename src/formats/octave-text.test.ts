import { expect, test } from 'vitest';
import { denseMatrix } from './matrix.ts';
import { octaveVariables } from './octave-text.ts';
import { readVariable } from './stored-array.ts';

/** As Octave 7 saves it, with | for the end of a line. */
function read(saved) {
  const text = `# Created|# name: A|# type: ${saved}||`.replaceAll('|', '\n');
  const { rows, entries } = denseMatrix(readVariable(octaveVariables(text, 'A.txt'), 'A.txt'), 'A.txt');
  return `${rows}: ${entries.join(' ')}`;
}

test.each([
  ['global matrix|# rows: 2|# columns: 3| 1 2 3| 4 5 6', '2: 1 2 3 4 5 6'],
  ['int32 matrix|# ndims: 2| 2 3| 1| 4| 2| 5| 3| 6', '2: 1 2 3 4 5 6'],
  ['bool matrix|# ndims: 2| 2 2| 1| 0| 1| 1', '2: 1 1 0 1'],
  ['sparse matrix|# nnz: 3|# rows: 3|# columns: 3|1 1 4|3 2 2.5|1 3 -1', '3: 4 0 -1 0 0 0 0 2.5 0'],
  ['sparse matrix|# nnz: 0|# rows: 1|# columns: 2', '1: 0 0'],
  ['float diagonal matrix|# rows: 2|# columns: 3|7|8', '2: 7 0 0 0 8 0'],
  ['permutation matrix|# size: 3|# orient: c|2|3|1', '3: 0 0 1 1 0 0 0 1 0'],
  ['permutation matrix|# size: 3|# orient: r|2|3|1', '3: 0 1 0 0 0 1 1 0 0'],
  ['double_range|# base, limit, increment|0 0.29999999999999999 0.10000000000000001', '1: 0 0.1 0.2 0.3'],
  ['range|# base, limit, increment|5 0 -2', '1: 5 3 1'],
  ['matrix|# ndims: 3| 1 2 2| 1| 2| 3| 4', '2: 1 2 3 4'],
  ['int8 scalar|3', '1: 3'],
  ['scalar struct|# ndims: 2| 1 1|# length: 1|# name: a|# type: bool|1', '1: 1'],
])('%s', (saved, matrix) => expect(read(saved)).toBe(matrix));

test.each([
  ['complex matrix|# rows: 1|# columns: 1| (4,1)', 'line 2: "A" is complex'],
  ['matrix|# ndims: 4| 1 1 1 2| 1| 2', '"A" is 1 × 1 × 1 × 2'],
  ['matrix|# rows: 0|# columns: 0', '"A" is 0 × 0'],
  ['matrix|# rows: 2|# columns: 1| 1| NA', 'line 7: "A" holds "NA"'],
  ['matrix|# rows: 2|# columns: 2| 1 2', 'should have 4 numbers, but has 2'],
  ['sparse matrix|# nnz: 1|# rows: 2|# columns: 2|3 1 5', 'has an entry at (3, 1)'],
  ['sparse matrix|# nnz: 0|# rows: 100000|# columns: 100000', 'more than the limit'],
  ['sq_string|# elements: 1|# length: 2|12', 'holds no numbers'],
])('%s is refused', (saved, cause) => expect(() => read(saved)).toThrow(cause));
