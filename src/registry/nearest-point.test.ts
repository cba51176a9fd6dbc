import { expect, test } from 'vitest';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { problemFixtures } from '../../properties/fixtures/load.ts';
import { norm, subtract } from '../linalg/vector.ts';
import { ontoManifold } from './nearest-point.ts';

test.each(problemFixtures())(
  'a rounded point returns to its manifold: $name',
  ({ problem: { manifold }, solutions: [{ x }] }) => {
    const restored = ontoManifold(
      manifold,
      x.map((value) => Number(value.toPrecision(6))),
      'p',
    );
    expect(new Geometry(manifold).defect(restored)).toBeLessThan(1e-14);
    expect(norm(subtract(restored, x))).toBeLessThanOrEqual(1e-5 * norm(x));
  },
);

test.each([
  [{ kind: 'sphere', n: 2 }, [1, 1], 'by 0.41: its length must be 1'],
  [{ kind: 'sphere', n: 2 }, [0, 0], 'its length must be 1'],
  [{ kind: 'stiefel', n: 2, p: 2 }, [1, 1, 0, 0], 'orthonormal'],
  [{ kind: 'rotations', n: 2 }, [1, 0, 0, -1], 'determinant'],
  [{ kind: 'spd', n: 2 }, [1, 2, 2, 1], 'not positive definite'],
  [{ kind: 'symmetric', n: 2 }, [1, 2, 0, 1], 'symmetric'],
  [{ kind: 'hyperbolic', n: 1 }, [-1, 0], 'first entry'],
  [{ kind: 'fixed-rank', n: 2, p: 2, rank: 1 }, [1, 0, 0, 1], 'rank is above 1'],
  [{ kind: 'fixed-rank', n: 2, p: 2, rank: 2 }, [1, 0, 0, 0], 'rank is below 2'],
  [
    {
      kind: 'product',
      factors: [
        { kind: 'euclidean', n: 1 },
        { kind: 'positive', n: 1 },
      ],
    },
    [1e9, 0],
    'factor 1',
  ],
])('a point far off %j is refused', (manifold, x, cause) => {
  expect(() => ontoManifold(manifold, x, 'p')).toThrow(cause);
});

test('many rotations are put back at once, and one that is far off or a reflection is named', () => {
  const manifold = { kind: 'product', factors: Array(100).fill({ kind: 'rotations', n: 2 }) };
  const exact = manifold.factors.flatMap((_, k) => [Math.cos(k), -Math.sin(k), Math.sin(k), Math.cos(k)]);
  const rounded = exact.map((value) => Number(value.toFixed(4)));
  const restored = ontoManifold(manifold, rounded, 'p');
  expect(new Geometry(manifold).defect(restored)).toBeLessThan(1e-15);
  expect(norm(subtract(restored, exact))).toBeLessThan(norm(subtract(rounded, exact)));
  expect([...ontoManifold(manifold, exact, 'p')]).toEqual(exact);
  for (const bad of [
    [1.1, 0, 0, 1],
    [1, 0, 0, -1],
  ])
    expect(() => ontoManifold(manifold, exact.toSpliced(28, 4, ...bad), 'p')).toThrow('factor 7 of the point');
});
