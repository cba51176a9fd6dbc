import { afterAll, beforeAll, expect, it } from 'vitest';
import { certify } from '../../oracles/index.ts';
import { along } from '../../scripts/testing/oracles/sizes.ts';
import { defineManifold, defineProblem, toTraceRecord, riptrm } from '../../src/index.ts';
import { dot } from '../../src/linalg/vector.ts';
import { REGISTRY } from '../../src/registry/define.ts';
import { GROUPS } from '../law.ts';
import { audit } from '../runner/audit.ts';
import { verdictOf } from '../runner/decision.ts';
import { verify } from '../runner/verify.ts';
import { builtInOn } from '../subject/built-in.ts';

/** The sphere of radius 2, whose facts leave every optional one out. */
const bigSphere = (kind, bend = 1, more = {}) =>
  defineManifold({
    kind,
    least: { n: 2 },
    shape: ({ n }) => [n, 1],
    facts: () => ({
      defect: (x) => Math.abs(Math.sqrt(dot(x, x)) / 2 - 1),
      tangency: (x) => (v) => Float64Array.of(dot(x, v)),
      turn: (x) => (v, w) => x.map((xi) => (-bend * xi * dot(v, w)) / 4),
      ...more,
    }),
    drawPoint: (draw, { n }) => [
      ...draw.pick('x', [
        [2, 0],
        [1.2, 1.6],
      ]),
      ...Array(n - 2).fill(0),
    ],
  });
beforeAll(() => void bigSphere('big-sphere'));
afterAll(() => ['big-sphere', 'overbent', 'unprojected'].forEach((kind) => REGISTRY.delete(kind)));

const operations =
  (curvature) =>
  ({ n }) => ({
    size: n,
    dimension: n - 1,
    typicalDistance: 6,
    at(x) {
      const project = (a) => a.map((ai, i) => ai - (dot(x, a) * x[i]) / 4);
      const rescaled = (a) => a.map((ai) => (2 * ai) / Math.sqrt(dot(a, a)));
      return {
        project,
        gradient: project,
        hessian: (g) => (e, v) => project(e.map((ei, i) => ei - curvature * dot(x, g) * v[i])),
        retract: (v) => rescaled(x.map((xi, i) => xi + v[i])),
        violation: () => Math.abs(Math.sqrt(dot(x, x)) - 2),
      };
    },
  });

it('runs every law group on a defined manifold, and catches a wrong curvature', async () => {
  const { results } = await verify(builtInOn(['big-sphere'], operations(1 / 4)), { runs: 8 });
  const passed = results.filter(({ variants }) =>
    variants.some(({ variant, status }) => variant === 'big-sphere' && status === 'pass'),
  );
  expect(results.filter(({ status }) => status === 'fail')).toEqual([]);
  expect([...new Set(passed.map(({ id }) => id.split('/')[0]))]).toEqual(expect.arrayContaining(GROUPS.slice(0, 5)));

  const faulty = await verify(builtInOn(['big-sphere'], operations(1)), { runs: 20, only: ['geometry/hessian'] });
  expect(verdictOf(faulty)).toBe('violation');
});

it('reads, audits and certifies a problem on it', async () => {
  const problem = defineProblem({ manifold: { kind: 'big-sphere', n: 2 }, objective: 'x[0]' });
  const entries = [];
  const parts = {
    manifold: operations(1 / 4)({ n: 2 }),
    observe: (iteration) => entries.push({ record: toTraceRecord(iteration) }),
  };
  riptrm(problem, { x: [0, 2] }, {}, parts);
  expect(verdictOf(await audit({ name: 'a run', problem, source: {}, options: {}, entries }))).toBe('holds');
  expect(
    [
      [-2, 0],
      [2, 0],
    ].map((x) => certify(problem, { x }).secondOrder),
  ).toEqual([true, false]);
  const fromProducts = (x) => along('products alone', () => certify(problem, { x }).minCurvature);
  expect(
    [
      [-2, 0],
      [2, 0],
    ].map(fromProducts),
  ).toEqual([0.5, -0.5].map((value) => expect.closeTo(value, 12)));
  expect(() => certify(problem, { x: [1, 0] })).toThrow(/far off the manifold big-sphere\(2\)/);
});

it('refuses facts that contradict each other', async () => {
  bigSphere('overbent', 2);
  await expect(verify(builtInOn(['overbent'], operations(1 / 4)))).rejects.toThrow(
    /defineManifold\("overbent"\): a geodesic of turn leaves the manifold/,
  );
  bigSphere('unprojected', 1, { project: () => (a) => a });
  await expect(verify(builtInOn(['unprojected'], operations(1 / 4)))).rejects.toThrow(/project or gradientRoot/);
  expect(() => defineManifold({ kind: 'bare', least: {} })).toThrow(/field "shape" is missing/);
});
