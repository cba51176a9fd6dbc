import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { judge } from '../../oracles/index.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { dot, norm } from '../../src/linalg/vector.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { ambientSize, knownKinds } from '../../src/registry/index.ts';
import * as kit from '../index.ts';

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns });
const withPoint = (manifolds) =>
  manifolds.chain((manifold) => kit.arbitraryPoint(manifold).map((x) => ({ manifold, x })));
const withTangent = (manifolds) =>
  withPoint(manifolds).chain((at) => kit.arbitraryTangent(at.manifold, at.x).map((v) => ({ ...at, v })));
const sphere = { kind: 'sphere', n: 3 };

function expectTangent({ manifold, x, v }) {
  const frame = new Frame(new Geometry(manifold), x, x.length > 200);
  expect([x.length, v.length]).toEqual([ambientSize(manifold), ambientSize(manifold)]);
  expect(frame.geometry.defect(x)).toBeLessThan(1e-13 * frame.conditioning);
  expect(norm(frame.normalPart(v))).toBeLessThanOrEqual(1e-12 * frame.conditioning ** 2 * norm(v));
}

test('points and tangents lie on every kind of manifold', () => {
  const cases = sample(withTangent(kit.arbitraryManifold()), 400);
  cases.forEach(expectTangent);
  expect(new Set(cases.map(({ manifold }) => manifold.kind))).toEqual(new Set(knownKinds()));
});

test.each([
  { kind: 'sphere', n: 2000 },
  { kind: 'stiefel', n: 60, p: 5 },
  { kind: 'spd', n: 16 },
  { kind: 'product', factors: [sphere, { kind: 'euclidean', n: 300 }] },
])('and do so at any size: %j', (manifold) => sample(withTangent(fc.constant(manifold)), 4).forEach(expectTangent));

test('they reach the edges that the suite does', () => {
  const cases = sample(withTangent(fc.constant(sphere)), 600);
  const edges = {
    'beside an axis': ({ x }) => x.some((entry) => entry !== 0 && Math.abs(entry) < 1e-8),
    'zero step': ({ v }) => norm(v) === 0,
    'tiny step': ({ v }) => norm(v) > 0 && norm(v) < 1e-10,
    'beside the cut locus': ({ v }) => Math.abs(norm(v) - Math.PI) < 1e-8,
    'round and round': ({ v }) => norm(v) > 10,
  };
  expect(Object.keys(edges).filter((name) => !cases.some(edges[name]))).toEqual([]);
});

describe('a failure shrinks', () => {
  const shrunk = (arbitrary, holds, examples) =>
    fc.check(fc.property(arbitrary, holds), { seed: 1, examples }).counterexample[0];

  test('through chain, to the least size and round numbers', () => {
    const cases = withTangent(kit.arbitraryManifold({ manifolds: ['sphere'] }));
    expect(shrunk(cases, ({ v }) => norm(v) < 0.5)).toEqual({
      manifold: { kind: 'sphere', n: 2 },
      x: [1, 0],
      v: [0, 0.9],
    });
  });

  test('at a large size', () => {
    const x = shrunk(kit.arbitraryPoint({ kind: 'sphere', n: 200 }), ([first]) => first > 0.9);
    expect(x.filter((entry) => entry !== 0).length).toBeLessThan(3);
  });

  test('but an example stays as it is', () => {
    expect(shrunk(kit.arbitraryPoint(sphere), ([first]) => first !== 0.36, [[[0.36, 0.48, 0.8]]])).toEqual([
      0.36, 0.48, 0.8,
    ]);
  });
});

test('a constraint is positive at x, or zero if it is active', () => {
  const cases = withPoint(kit.arbitraryManifold()).chain(({ manifold, x }) =>
    fc.tuple(fc.constant(x), ...[false, true].map((active) => kit.arbitraryConstraint(manifold, x, { active }))),
  );
  for (const [x, ...both] of sample(cases, 150))
    expect(both.map((g) => Math.sign(polynomialValue(g, x)))).toEqual([1, 0]);
});

test("a subproblem's solution passes as an exact step, and in a hard case c misses its last part", () => {
  for (const { solution, ...posed } of sample(kit.arbitrarySubproblem(), 200))
    expect(judge.step({ solver: 'exact', ...posed }, solution).outcome).not.toBe('fail');
  for (const { H, c, radius, solution } of sample(kit.arbitrarySubproblem({ hardCase: true }), 50)) {
    expect(norm(solution) / radius).toBeCloseTo(1, 10);
    const multiplier =
      -(
        dot(c, solution) +
        dot(
          solution,
          H.map((row) => dot(row, solution)),
        )
      ) /
      radius ** 2;
    const shifted = H.map((row, i) => row.map((entry, j) => entry + (i === j ? multiplier : 0)));
    expect(Math.abs(symmetricEigen(shifted.flat(), c.length).values[0])).toBeLessThan(1e-9 * norm(H.flat()));
  }
});

test('a scope may hold manifolds of fixed sizes beside kinds', () => {
  const manifolds = ['positive', { kind: 'stiefel', n: 9, p: 2 }];
  const named = ({ kind, n }) => (kind === 'stiefel' ? `${kind} ${n}` : kind);
  const sent = [
    ...sample(kit.arbitraryRequest('retract', { manifolds }), 30),
    ...sample(kit.arbitraryPlantedProblem({ manifolds }), 10).map(({ problem }) => problem),
  ];
  expect(new Set(sent.map(({ manifold }) => named(manifold)))).toEqual(new Set(['positive', 'stiefel 9']));
});

test('bad input is refused, with the field', () => {
  expect(() => kit.arbitraryPoint({ kind: 'stiefel', n: 2, p: 3 })).toThrow(/arbitraryPoint.*"p".*must not exceed n/);
  expect(() => kit.arbitraryTangent(sphere, [1, 1, 0])).toThrow(/"x".*not a point of the manifold/);
  expect(() => kit.arbitraryConstraint(sphere, [1, 0])).toThrow(/"x".*3/);
  expect(() => kit.arbitraryManifold({ manifolds: ['torus'] })).toThrow('"torus" is neither');
});
