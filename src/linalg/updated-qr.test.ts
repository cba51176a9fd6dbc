import { expect, test } from 'vitest';
import { arbitraryVector } from './arbitrary.ts';
import { UpdatedQr } from './updated-qr.ts';
import { add, combine, dot, maxAbs, subtract } from './vector.ts';

test.each([0, 2, 3])('the fit is the least-squares one after column %d has left', (position) => {
  const columns = [0, 1, 2, 3].map((seed) => arbitraryVector(6, seed));
  const [qr, target] = [new UpdatedQr(), arbitraryVector(6, 9)];
  columns.forEach((column, index) => qr.add(index, column));
  expect(qr.add(4, add(columns[0], columns[1]), 1e-10)).toBe(false);
  qr.remove(position);
  const kept = columns.toSpliced(position, 1);
  const { weights, remainder } = qr.fit(target);
  expect(qr.members.map((index) => columns[index])).toEqual(kept);
  expect(maxAbs(subtract(target, add(combine(6, kept, weights), remainder)))).toBeLessThan(1e-14);
  expect(maxAbs(kept.map((column) => dot(column, remainder)))).toBeLessThan(1e-14);
});
