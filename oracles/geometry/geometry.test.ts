import { describe, expect, it } from 'vitest';
import { toVector } from '../../src/linalg/vector.ts';
import { Frame } from './frame.ts';
import { followGeodesic, integrateFactor } from './integrate.ts';
import { Geometry } from './geometry.ts';

const expectClose = (actual, expected) => expected.forEach((value, k) => expect(actual[k]).toBeCloseTo(value, 12));

/** The end of a geodesic, and w carried there, by integration: `followGeodesic` would take a closed form. */
const integrated = (spec, x, v, ...carried) =>
  integrateFactor(new Geometry(spec).factors[0], toVector(x), toVector(v), carried.map(toVector));

describe.each([
  ['integration', integrated],
  ['closed forms', (spec, x, v, w) => followGeodesic(new Geometry(spec), x, v, w)],
])('geodesics by %s', (_, follow) => {
  it('go round the sphere, and carry a vector with them', () => {
    const [z, w] = follow({ kind: 'sphere', n: 3 }, [1, 0, 0], [0, 3, 0], [0, 1, 2]);
    expectClose(z, [Math.cos(3), Math.sin(3), 0]);
    expectClose(w, [-Math.sin(3), Math.cos(3), 2]);
  });

  it('are exponentials on SPD, and hyperbolas on the hyperboloid', () => {
    const [z] = follow({ kind: 'spd', n: 2 }, [1, 0, 0, 1], [0, 1, 1, 0]);
    expectClose(z, [Math.cosh(1), Math.sinh(1), Math.sinh(1), Math.cosh(1)]);
    expectClose(follow({ kind: 'hyperbolic', n: 1 }, [1, 0], [0, 2])[0], [Math.cosh(2), Math.sinh(2)]);
  });

  // The matrices u·(1, 0) are a plane within the manifold, so their geodesics are straight.
  it('are straight within a plane of matrices of fixed rank', () => {
    const [z] = follow({ kind: 'fixed-rank', n: 2, p: 2, rank: 1 }, [2, 0, 0, 0], [0.5, 0, 1, 0]);
    expectClose(z, [2.5, 0, 1, 0]);
  });
});

describe('a frame', () => {
  it.each([
    [{ kind: 'stiefel', n: 3, p: 2 }, [1, 0, 0, 1, 0, 0], 3],
    [{ kind: 'grassmann', n: 3, p: 2 }, [1, 0, 0, 1, 0, 0], 2],
    [{ kind: 'fixed-rank', n: 3, p: 2, rank: 1 }, [1, 2, 2, 4, 0, 0], 4],
    [{ kind: 'spd', n: 2 }, [2, 1, 1, 2], 3],
  ])('measures the dimension of %j, and is orthonormal', (spec, x, dimension) => {
    const frame = new Frame(new Geometry(spec), x);
    expect(frame.dimension).toBe(dimension);
    frame.basis.forEach((v, k) =>
      expectClose(
        frame.coordinates(v),
        frame.basis.map((_, j) => Number(j === k)),
      ),
    );
  });
});

it('compares subspaces, not their bases', () => {
  const geometry = new Geometry({ kind: 'grassmann', n: 3, p: 2 });
  expect(geometry.separation([1, 0, 0, 1, 0, 0], [0.6, -0.8, 0.8, 0.6, 0, 0])).toBeLessThan(1e-15);
  expect(geometry.separation([1, 0, 0, 1, 0, 0], [1, 0, 0, 0, 0, 1])).toBeCloseTo(Math.SQRT2);
});

it('compares tall subspaces without their projectors', () => {
  const line = (angle) => [Math.cos(angle), Math.sin(angle), ...Array(298).fill(0)];
  const geometry = new Geometry({ kind: 'grassmann', n: 300, p: 1 });
  expect(geometry.separation(line(0.2), line(0.7 + Math.PI))).toBeCloseTo(Math.SQRT2 * Math.sin(0.5), 12);
});

it('has coordinates and a Hessian without a basis, for a kind that states only the facts that it must', () => {
  const geometry = new Geometry({ kind: 'sphere', n: 3 });
  const [factor] = geometry.factors;
  geometry.factors = [{ ...factor, facts: { ...factor.facts, project: undefined, turnAdjoint: undefined } }];
  const frame = new Frame(geometry, [0, 0, 1], true);
  // For egrad = 3x and ehess = 5I, the Hessian is 5 − 3.
  const { apply } = frame.hessian([0, 0, 3], (v) => v.map((entry) => 5 * entry), 0);
  expectClose(frame.expand(apply(frame.coordinates([1, 2, 7]))), [2, 4, 0]);
  expectClose(frame.project(toVector([1, 2, 3])), [1, 2, 0]);
});

it.each([
  [{ kind: 'sphere', n: 3 }, [1, 0, 0], [0, 2, 3], [0, 2, 3], true],
  [
    { kind: 'product', factors: Array(2).fill({ kind: 'sphere', n: 2 }) },
    [1, 0, 1, 0],
    [0, 2, 0, 3],
    [0, 2, 0, 3],
    true,
  ],
  [{ kind: 'spd', n: 2 }, [4, 0, 0, 1], [2, 2, 2, 0], [0.5, 1, 1, 0], false],
])(
  'the coordinates of %j need no basis, and without a metric a product needs no projection',
  (spec, x, v, coordinates, isQuick) => {
    const frame = new Frame(new Geometry(spec), x, true);
    expectClose(frame.coordinates(v), coordinates);
    const { apply, iterate } = frame.hessian(x, (w) => w, 0);
    expect(iterate !== apply).toBe(isQuick);
  },
);

it('reaches only as far as its nearest factor', () => {
  const factors = [
    { kind: 'fixed-rank', n: 1, p: 1, rank: 1 },
    { kind: 'euclidean', n: 1 },
  ];
  expect([0.5, 8].map((size) => new Geometry({ kind: 'product', factors }).reach([size, 0]))).toEqual([0.25, 1]);
});
