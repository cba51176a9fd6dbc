import { expect, test } from 'vitest';
import { dataAsJson, denseMatrix, describeData, toData } from './matrix.ts';

const read = (value) => toData(value, 'p.json', ['data', 'A']);
const sparse = { shape: [2, 3], rows: [1, 0, 1, 1], columns: [2, 1, 0, 2], values: [1, 2, 3, 4] };

test('triplets may come in any order, and those at one place add up', () => {
  expect([...denseMatrix(read(sparse), '').entries]).toEqual([0, 2, 0, 3, 0, 5]);
  expect(dataAsJson(read(sparse))).toEqual({ shape: [2, 3], rows: [0, 1, 1], columns: [1, 0, 2], values: [2, 3, 5] });
  expect(describeData(read(sparse))).toBe('sparse 2 × 3');
});

test('a sparse matrix may have no entries, or one that is written as MATLAB does', () => {
  expect([...denseMatrix(read({ shape: [1, 2], rows: [], columns: [], values: [] }), '').entries]).toEqual([0, 0]);
  expect([...denseMatrix(read({ shape: [1, 2], rows: 0, columns: 1, values: 7 }), '').entries]).toEqual([0, 7]);
});

test('three levels of brackets are a list of matrices', () => {
  const list = [[[1, 2]], [[3, 4]], [[5, 6]]];
  expect(describeData(read(list))).toBe('3 matrices of 1 × 2');
  expect(dataAsJson(read(list))).toEqual(list);
});

test.each([
  [{ ...sparse, rows: [1, 0, 2, 1] }, '"data.A.rows[2]": index 2 is not a whole number from 0 to 1'],
  [{ ...sparse, columns: [0] }, '"data.A.columns": expected 4 numbers, one for each value, found 1'],
  [{ ...sparse, shape: [2] }, '"data.A.shape": expected the numbers of rows and of columns'],
  [{ ...sparse, values: undefined }, '"data.A.values": missing'],
  [{ ...sparse, value: 1 }, 'did you mean "values"'],
  [[[[1, 2]], [[3], [4]]], '"data.A[1]": expected 1 row like the first, found 2'],
])('%j is refused', (value, cause) => {
  expect(() => read(value)).toThrow(cause);
});
