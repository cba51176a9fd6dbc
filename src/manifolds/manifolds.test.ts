// The geometry laws cover what the port protocol exposes. These are the operations that only the solver uses.
import { describe, expect, it } from 'vitest';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { identity, sliceColumns } from '../linalg/matrix.ts';
import { addScaled, concatenate, maxAbs, norm, scale, subtract, tabulate, toVector } from '../linalg/vector.ts';
import { createManifold } from './index.ts';
import { inner, tangentBasis } from './manifold.ts';
import { product } from './product.ts';

const frame = [1, 0, 0, 1, 0, 0];
/** Each manifold with a point on it, and one off it with its distance. */
const CASES = [
  [{ kind: 'euclidean', n: 2 }, [1, 2], [3, 4], 0],
  [{ kind: 'symmetric', n: 2 }, [1, 2, 2, 3], [0, 1, -1, 0], Math.SQRT2],
  [{ kind: 'skew', n: 2 }, [0, 2, -2, 0], [3, 0, 0, 4], 5],
  [{ kind: 'sphere', n: 3 }, [-1, 0, 0], [0, 3, 4], 4],
  [{ kind: 'sphere', n: 3 }, [1, 0, 0], [0, 0, 0.5], 0.5],
  [{ kind: 'sphere', n: 1 }, [1], [2], 1],
  [{ kind: 'positive', n: 2 }, [1e-4, 1e4], [1, 0], Infinity],
  [{ kind: 'hyperbolic', n: 2 }, [3, 2, 2], [4, 2, 2], 1],
  [{ kind: 'oblique', n: 3, p: 2 }, frame, [4, 0, 0, 5, 0, 0], 5],
  [{ kind: 'stiefel', n: 3, p: 2 }, frame, [4, 0, 0, 5, 0, 0], 5],
  [{ kind: 'grassmann', n: 3, p: 2 }, frame, [4, 0, 0, 5, 0, 0], 5],
  [{ kind: 'rotations', n: 2 }, [0, -1, 1, 0], [0, 1, 1, 0], Infinity],
  [{ kind: 'spd', n: 2 }, [100, 1, 1, 0.1], [1, 2, 2, 1], Infinity],
  [{ kind: 'fixed-rank', n: 3, p: 2, rank: 1 }, [2, 0, 0, 0, 0, 0], [4, 0, 0, 3, 0, 0], 3],
  [
    {
      kind: 'product',
      factors: [
        { kind: 'spd', n: 1 },
        { kind: 'sphere', n: 2 },
      ],
    },
    [3, 0, 1],
    [3, 0, 3],
    2,
  ],
];

describe.each(CASES)('%j', (spec, on, off, distance) => {
  const manifold = createManifold(spec);

  it('overwrites an argument only when told to, and with the same result', () => {
    const { project, hessian } = manifold.at(toVector(on));
    const [a, v] = [arbitraryVector(on.length, 1), project(arbitraryVector(on.length, 2))];
    const convert = hessian(arbitraryVector(on.length, 3));
    const given = [...a, ...v];
    const expected = [[a, a].map(project)[1], convert(a, v)].map((result) => [...result]);
    expect([...a, ...v]).toEqual(given);
    expect([[...project(toVector(a), true)], [...convert(toVector(a), v, true)]]).toEqual(expected);
  });

  it('has an orthonormal basis of tangent vectors, at the given point and at a generic one', () => {
    const first = manifold.at(toVector(on));
    const moved = first.retract(
      first.project(
        scale(
          0.01,
          tabulate(on.length, (k) => Math.sin(k + 1) * (on[k] || 1)),
        ),
      ),
    );
    for (const space of [first, manifold.at(moved)]) {
      const basis = tangentBasis(manifold, space);
      const gram = basis.flatMap((u) => basis.map((v) => inner(space, u, v)));
      expect(basis).toHaveLength(manifold.dimension);
      expect(maxAbs(subtract(gram, identity(basis.length)))).toBeLessThan(1e-12);
      for (const v of basis) expect(norm(subtract(space.project(v), v))).toBeLessThan(1e-12 * norm(v));
    }
  });

  it('measures the distance of a point from it', () => {
    expect(manifold.at(toVector(on)).violation()).toBeLessThan(1e-15);
    expect(manifold.at(toVector(off)).violation()).toBeCloseTo(distance, 12);
  });
});

describe.each([
  { kind: 'sphere', n: 3 },
  { kind: 'stiefel', n: 4, p: 2 },
  { kind: 'rotations', n: 2 },
  { kind: 'rotations', n: 4 },
])('copies of %j, taken together', (spec) => {
  const factors = Array(5).fill(spec);
  const [together, apart] = [createManifold({ kind: 'product', factors }), product(factors.map(createManifold))];
  const arbitrary = (seed) => arbitraryVector(apart.size, seed);
  const home = concatenate(factors.map(() => sliceColumns(identity(spec.n), spec.n, 0, apart.size / 5 / spec.n)));
  const x = apart.at(home).exp(apart.at(home).project(scale(3, arbitrary(0))));

  it.each([1e-9, 1, 1e3])('are their product, with a step of size %d', (size) => {
    const v = apart.at(x).project(scale(size, arbitrary(1)));
    const [ours, theirs] = [together, apart].map(({ at }) => [
      at(x).project(arbitrary(2)),
      at(x).hessian(arbitrary(3))(arbitrary(4), scale(1 / size, v)),
      at(x).retract(v),
      [at(x).violation(), at(addScaled(x, 0.01, arbitrary(5))).violation()],
    ]);
    ours.forEach((found, k) => expect(maxAbs(subtract(found, theirs[k]))).toBeLessThan(1e-13));
  });

  it('know a reflection from a rotation', () => {
    const mirrored = x.map((entry, k) => (k < apart.size / 5 / spec.n ? -entry : entry));
    expect(together.at(mirrored).violation() === Infinity).toBe(spec.kind === 'rotations');
  });
});
