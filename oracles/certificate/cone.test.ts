import fc from 'fast-check';
import { expect, test } from 'vitest';
import { limited } from '../../scripts/testing/oracles/sizes.ts';
import { multiply, symmetricPart } from '../../src/linalg/matrix.ts';
import { dot, toVector, unitVector } from '../../src/linalg/vector.ts';
import { CONE_BUDGET, searchCone } from './cone.ts';

const orthant = (n) => Array.from({ length: n }, (_, k) => unitVector(n, k));

test('3 × 3 forms are classed as by their closed-form criterion', () => {
  const entry = fc.integer({ min: -15, max: 15 }).map((k) => k / 10);
  const property = fc.property(entry, entry, entry, (a, b, c) => {
    const root = Math.sqrt(2 * (1 + a) * (1 + b) * (1 + c));
    const copositive = Math.min(a, b, c) >= -1 && 1 + a + b + c + root >= -1e-12;
    expect(searchCone(toVector([1, a, b, a, 1, c, b, c, 1]), 3, orthant(3), -1e-12) === 'none').toBe(copositive);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("Horn's matrix is copositive, and with a slightly smaller diagonal has a witness in the cone", () => {
  const horn = (diagonal) =>
    symmetricPart(
      Float64Array.from({ length: 25 }, (_, k) => [diagonal, -1, 1, 1, -1][(k - Math.floor(k / 5)) % 5]),
      5,
    );
  expect(searchCone(horn(1), 5, orthant(5), -1e-12)).toBe('none');
  const { direction } = searchCone(horn(0.999), 5, orthant(5), -1e-12);
  expect(Math.min(...direction)).toBeGreaterThan(-1e-9);
  expect(dot(direction, multiply(horn(0.999), direction, 5))).toBeCloseTo(-0.001, 9);
});

test.each([0, 1, 2])('the most violated constraint is held first, wherever it stands: %d', (place) => {
  // The least eigenvector is (3, 2, −1), and there is still a negative curvature without its last entry.
  const u = [3, 2].toSpliced(place, 0, -1);
  const matrix = Float64Array.from({ length: 9 }, (_, k) => Number(k % 4 === 0) - u[k % 3] * u[Math.floor(k / 3)]);
  expect(limited(CONE_BUDGET, { faces: 2 }, () => searchCone(matrix, 3, orthant(3), 0)).curvature).toBeCloseTo(-12, 9);
});
