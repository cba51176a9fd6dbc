import { expect, it } from 'vitest';
import { diagonal, vector } from '../../scripts/testing/oracles/small-problems.ts';
import { sum } from '../../src/linalg/vector.ts';
import { Form } from './form.ts';
import { probed, probedRowLengths, written } from './linear.ts';

it('measures the rows of a written matrix exactly', () => {
  const matrix = written(() => vector(3, 2, 0, 5, 6, 0), 2, 3);
  expect([...matrix.times(vector(1, 1, 7))]).toEqual([5, 11]);
  expect([...matrix.rowLengths(vector(1, 2, 9))]).toEqual([5, 13]);
  expect([...written(() => vector(), 2, 0).times(vector())]).toEqual([0, 0]);
});

it.each([1e-200, 1, 1e200])('estimates rows of size %d from products, with no square out of range', (size) => {
  const lengths = probed(diagonal(size, -3 * size, 0)).rowLengths(vector(2, 1, 1));
  for (const share of [lengths[0] / (2 * size), lengths[1] / (3 * size)]) expect(Math.abs(share - 1)).toBeLessThan(0.3);
  expect(lengths[2]).toBe(0);
});

it('spends as many products as it is told to', () => {
  let products = 0;
  probed((v) => (products++, v), 2).rowLengths(vector(1));
  probedRowLengths((v) => (products++, v), 1, 3);
  expect(products).toBe(5);
});

it('finds a row with one entry exactly, and a full one roughly', () => {
  const lengths = probedRowLengths((v) => vector(-3 * v[7], sum(v)), 100);
  expect(lengths[0]).toBeCloseTo(3, 12);
  expect(Math.abs(lengths[1] / 10 - 1)).toBeLessThan(0.4);
});

it.each([
  ['a matrix', vector(3, 0, 0, 4)],
  ['products', diagonal(3, 4)],
])('a form given as %s has its entries, size and errors', (_, source) => {
  const form = new Form(2, source, 0.5);
  expect([[...form.value], form.size]).toEqual([[3, 0, 0, 4], expect.closeTo(5, 12)]);
  const { value, error } = form.times({ value: vector(0, 2), error: 0.25 });
  expect([[...value], error]).toEqual([[0, 8], expect.closeTo(5.5 * 2.25 - 10, 12)]);
});
