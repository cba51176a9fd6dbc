import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryRequest } from '../../properties/kit/arbitraries.ts';
import { defineProblem } from '../../src/index.ts';
import { symmetricPart, toRows, transposeTimes } from '../../src/linalg/matrix.ts';
import { add, addScaled, dot, entrywise, norm, scale, sum, tabulate, toVector } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { ambientSize, factorsOf, knownKinds } from '../../src/registry/index.ts';
import { projectPoint } from '../../src/registry/nearest-point.ts';
import { Frame } from '../geometry/frame.ts';
import { Geometry } from '../geometry/geometry.ts';
import { rescaled } from '../local/rescaled.ts';
import { along } from '../../scripts/testing/oracles/sizes.ts';
// The planted functions depend on the basis of a subspace.
import { certifyBasis as certify } from './certify.ts';

const VERDICTS = ['feasible', 'kkt', 'licq', 'strictComplementarity', 'weakSecondOrder', 'secondOrder'];
const verdicts = (certificate) =>
  VERDICTS.map((name) => (certificate[name] === null ? '?' : certificate[name] ? 'y' : 'n')).join('');

/** A problem in e = x − x₀, whatever the manifold's factors. */
function around(manifold, x, data, objective, constraints = []) {
  const variables = factorsOf(manifold).map((_, k) => `X${k}`);
  const definitions = { e: `vstack(${variables.map((name) => `vec(${name})`).join(', ')}) - x0` };
  return defineProblem({ manifold, variables, data: { ...data, x0: [...x] }, definitions, objective, constraints });
}

/** Each role's multiplier, and its constraint's value at x₀. */
const ROLES = { firm: [1.5, 0], degenerate: [0, 0], inactive: [0, 0.7], equality: [-0.8, 0] };

function plantedKkt(manifold, x, roles, convexity, seed) {
  const n = x.length;
  const [A, Q] = [arbitraryVector(roles.length * n, seed), symmetricPart(arbitraryVector(n * n, seed + 1), n)];
  const y = roles.map((role) => ROLES[role][0]);
  const frame = new Frame(new Geometry(manifold), x);
  const normal = frame.directions.reduce((a, v) => addScaled(a, -dot(a, v), v), arbitraryVector(n, seed + 2));
  const c = roles.length > 0 ? add(normal, transposeTimes(A, y, roles.length)) : normal;
  const rows = Object.fromEntries(roles.map((_, i) => [`a${i}`, [...A.subarray(i * n, (i + 1) * n)]]));
  const constraints = roles.map(
    (role, i) => `dot(a${i}, e) + dot(a${i}, e .* e) / 4 + ${ROLES[role][1]} ${role === 'equality' ? '==' : '>='} 0`,
  );
  const objective = `dot(c, e) + dot(e, Q * e) + ${convexity} * sumsq(e)`;
  return { problem: around(manifold, x, { ...rows, c: [...c], Q: toRows(Q, n) }, objective, constraints), y, frame };
}

test.each(knownKinds())('on %s, products give the verdicts and the curvature that matrices give', (kind) => {
  const cases = fc.record({
    request: arbitraryRequest('inner', { manifolds: kind === 'product' ? knownKinds() : [kind] }).filter(
      ({ manifold }) => manifold.kind === kind,
    ),
    roles: fc.array(fc.constantFrom(...Object.keys(ROLES)), { maxLength: 4 }),
    convexity: fc.constantFrom(0, 0.5, 4),
    written: fc.constantFrom('in full', 'in full', 'with y', 'to 8 digits', 'moved'),
    seed: fc.nat(1000),
  });
  const seen = new Set();
  const property = fc.property(cases, ({ request: { manifold, x: given }, roles, convexity, written, seed }) => {
    const x = toVector(given);
    const { problem, y, frame } = plantedKkt(manifold, x, roles, convexity, seed);
    fc.pre(frame.conditioning < 100 && frame.dimension > 0 && norm(x) < 100 && frame.stretch * frame.reach > 0.01);
    const moved = projectPoint(
      manifold,
      addScaled(x, 1e-3 * frame.reach, frame.expand(arbitraryVector(x.length, seed))),
    );
    const point = {
      'in full': { x },
      'with y': { x, y },
      'to 8 digits': { x: x.map((entry) => Number(entry.toPrecision(8))) },
      moved: { x: moved },
    }[written];
    const expected = along('matrices', () => certify(problem, point));
    seen.add(verdicts(expected).slice(-2));
    if (written === 'in full' && expected.licq) {
      const units = arbitraryVector(roles.length + 1, seed).map((u) => 10 ** (9 * u));
      const scales = { variables: x.map(() => 1), objective: units[0], constraints: units.subarray(1) };
      const inOtherUnits = certify(rescaled(problem, scales), point);
      expect(verdicts(inOtherUnits)).toBe(verdicts(expected));
    }
    for (const path of ['Hessian products', 'products alone']) {
      const actual = along(path, () => certify(problem, point));
      // Without LICQ each path may fit other multipliers, and so leave other verdicts open.
      const isOpen = (k) =>
        k > 2 && !expected.licq && !point.y && [actual, expected].some((each) => each[VERDICTS[k]] === null);
      const [ours, theirs] = [actual, expected].map((each) =>
        [...verdicts(each)].filter((_, k) => !isOpen(k)).join(''),
      );
      expect([path, ours]).toEqual([path, theirs]);
      if (!expected.kkt || !expected.licq) continue;
      expect([actual.active, actual.degenerate]).toEqual([expected.active, expected.degenerate]);
      if (expected.minCurvature === null) expect(actual.minCurvature).toBeNull();
      // Where coordinates have units of their own, products give only an upper bound.
      else if (['euclidean', 'positive', 'product'].includes(kind)) {
        expect(Math.sign(actual.minCurvature)).toBe(Math.sign(expected.minCurvature));
        expect(actual.minCurvature).toBeGreaterThan(expected.minCurvature - 1e-3 * Math.abs(expected.minCurvature));
      } else expect(actual.minCurvature / expected.minCurvature).toBeCloseTo(1, 3);
      if (actual.curvatureBound) expect(actual.curvatureBound.value).toBeLessThan(expected.minCurvature + 1e-7);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
  expect([...seen]).toEqual(expect.arrayContaining(['yy', 'nn']));
});

const LARGE = [
  { kind: 'euclidean', n: 3000 },
  { kind: 'sphere', n: 3000 },
  { kind: 'symmetric', n: 40 },
  { kind: 'skew', n: 40 },
  { kind: 'positive', n: 2000 },
  { kind: 'hyperbolic', n: 2000 },
  { kind: 'oblique', n: 5, p: 500 },
  { kind: 'stiefel', n: 500, p: 4 },
  { kind: 'grassmann', n: 500, p: 4 },
  { kind: 'rotations', n: 30 },
  { kind: 'spd', n: 30 },
  { kind: 'fixed-rank', n: 50, p: 40, rank: 3 },
  { kind: 'product', factors: [...Array(100).fill({ kind: 'rotations', n: 3 }), { kind: 'positive', n: 100 }] },
];

function pointOn(manifold) {
  const parts = factorsOf(manifold).flatMap(({ spec, size }, k) => {
    const lift = (i) =>
      spec.kind === 'positive' ? 1 : ['spd', 'rotations'].includes(spec.kind) && i % (spec.n + 1) === 0;
    return [...arbitraryVector(size, k).map((entry, i) => entry / 20 + lift(i))];
  });
  return projectPoint(manifold, toVector(parts));
}

/** Curvature λ along one tangent vector u, and across it curvatures up to 1, of which a tenth of the terms are 0. */
function plantedCurvature(manifold, lambda, weight = (k) => (k % 10) / 9) {
  const [x, n] = [pointOn(manifold), ambientSize(manifold)];
  const tangent = new Frame(new Geometry(manifold), x, true).tangentPart(arbitraryVector(n, 5));
  const u = scale(1 / norm(tangent), tangent);
  const objective = `(dot(w, (e - dot(u, e) * u) .^ 2) + ${lambda} * dot(u, e)^2) / 2`;
  return { problem: around(manifold, x, { u: [...u], w: [...tabulate(n, weight)] }, objective), x };
}

test.each(LARGE)('a curvature of −1e-8 planted in a large $kind is found, and one of 0 passes', (manifold) => {
  const [saddle, flat] = [-1e-8, 0].map((lambda) => plantedCurvature(manifold, lambda));
  const refused = certify(saddle.problem, saddle);
  expect([verdicts(refused), refused.directionKind]).toEqual(['yyyynn', 'curvature']);
  expect(saddle.problem.evaluate(addScaled(saddle.x, 1, refused.direction)).objective).toBeLessThan(0);
  const passed = certify(flat.problem, flat);
  expect([verdicts(passed), passed.curvatureBound.risk]).toEqual(['yyyyyy', 1e-6]);
  expect(passed.curvatureBound.value).toBeGreaterThan(-1e-9);
});

test.each([-1e-3, -2e-5, -1e-9])('a curvature of %d is found where others crowd towards zero', (lambda) => {
  const { problem, x } = plantedCurvature({ kind: 'euclidean', n: 2000 }, lambda, (k) => (k / 2000) ** 4);
  expect(certify(problem, { x }).weakSecondOrder).toBe(false);
});

// Differences do not see the constants, along which the curvature is λ. The next lie within n⁻² or n⁻⁴ of it.
test.each([
  ['diff(x)', 300, -1e-9, false],
  ['diff(x)', 300, -1e-12, false],
  ['diff(diff(x))', 300, -1e-9, false],
  ['diff(diff(x))', 1000, -1e-10, false],
  ['diff(diff(x))', 1000, 1e-10, true],
  ['diff(diff(x))', 5000, -1e-7, false],
  ['diff(diff(x))', 5000, -1e-9, null],
  ['diff(diff(x))', 5000, 0, true],
])('a chain of %s on %d coordinates, with a curvature of %d, has the verdict %s', (terms, n, lambda, verdict) => {
  const objective = `(sumsq(${terms}) + ${lambda / n} * sum(x)^2) / 2`;
  const problem = defineProblem({ manifold: { kind: 'euclidean', n }, objective });
  const { secondOrder, direction, curvatureBound } = certify(problem, { x: Array(n).fill(0) });
  expect(secondOrder).toBe(verdict);
  if (verdict === null) expect(curvatureBound.value).toBeLessThan(lambda);
  if (verdict) expect(curvatureBound.value).toBeGreaterThan(-1e-8);
  if (verdict === false) expect(problem.evaluate(toVector(direction)).objective).toBeLessThan(0);
});

test('curvatures that spread over twelve powers of ten are still decided', () => {
  const spread = (lambda) => plantedCurvature({ kind: 'euclidean', n: 160 }, lambda, (k) => 10 ** (k / 13.3 - 4));
  expect([1e-3, -1e-3].map((lambda) => certify(spread(lambda).problem, spread(lambda)).secondOrder)).toEqual([
    true,
    false,
  ]);
});

describe('thousands of active constraints', () => {
  const n = 6000;
  const flat = { kind: 'euclidean', n };
  const target = arbitraryVector(n, 1).map((entry) => entry + 0.01 * Math.sign(entry));
  const clipped = target.map((entry) => Math.max(0, entry));
  const bounded = (objective, ...more) =>
    defineProblem({ manifold: flat, data: { t: [...target] }, objective, constraints: ['x >= 0', ...more] });

  test('the nearest point of the orthant, with its multipliers; also rounded, but not moved', () => {
    const problem = bounded('sumsq(x - t) / 2');
    const certificate = certify(problem, { x: clipped });
    expect(verdicts(certificate)).toBe('yyyyyy');
    expect(norm(addScaled(add(certificate.y, target), -1, clipped))).toBeLessThan(1e-10);
    expect(verdicts(certify(problem, { x: clipped.map((entry) => Number(entry.toFixed(6))) }))).toBe('yyyyyy');
    const k = clipped.findIndex((entry) => entry > 0.5);
    const refused = certify(problem, { x: clipped.with(k, clipped[k] + 1e-2) });
    expect([refused.kkt, refused.direction[k]]).toEqual([false, expect.closeTo(-1, 6)]);
  });

  test('the digits that all the other coordinates lack excuse no violated bound', () => {
    const x = clipped.map((entry) => Number(entry.toFixed(6))).with(clipped.indexOf(0), -1e-5);
    expect(certify(bounded('sumsq(x - t) / 2'), { x }).feasible).toBe(false);
  });

  test('negative curvature counts only where no bound blocks it', () => {
    const bentAt = (k) => bounded(`sumsq(x - t) / 2 - 0.5000001 * (x[${k}] - ${clipped[k]})^2`);
    const [blocked, free] = [clipped.indexOf(0), clipped.findIndex((entry) => entry > 0)];
    expect([blocked, free].map((k) => verdicts(certify(bentAt(k), { x: clipped })))).toEqual(['yyyyyy', 'yyyynn']);
  });

  test('one bound too many breaks LICQ', () => {
    const problem = bounded('sumsq(x - t) / 2', `2 * x[${clipped.indexOf(0)}] >= 0`);
    expect(verdicts(certify(problem, { x: clipped }))).toMatch(/^yyn.yy$/);
  });

  test('a simplex has one dense equality beside its bounds', () => {
    const problem = bounded('sumsq(x - t) / 2 - 3 * sum(x)', `sum(x) == ${clipped.reduce((a, b) => a + b)}`);
    const certificate = certify(problem, { x: clipped });
    expect([verdicts(certificate), certificate.y.at(-1)]).toEqual(['yyyyyy', expect.closeTo(-3, 9)]);
  });

  test.each([20, 2000])('a chain of constraints, in runs of %d', (run) => {
    const x = tabulate(n, (k) => Math.floor(k / run));
    const t = [...x.map((level, k) => level + ((run - 1) / 2 - (k % run)) / run)];
    const problem = defineProblem({
      manifold: flat,
      data: { t },
      objective: 'sumsq(x - t)',
      constraints: ['diff(x) >= 0'],
    });
    expect(verdicts(certify(problem, { x }))).toBe('yyyyyy');
  });

  test('a long ring of equalities is dependent, and leaves one direction, whose curvature decides', () => {
    const constraints = ['diff(x) == 0', `x[0] == x[${n - 1}]`];
    const judged = (bend) =>
      certify(defineProblem({ manifold: flat, objective: `x[0] - x[3000] + ${bend} * sumsq(x)`, constraints }), {
        x: Array(n).fill(0),
      });
    expect([1e-6, -1e-6].map((bend) => verdicts(judged(bend)))).toEqual(['yynyyy', 'yynynn']);
  });

  test("degenerate bounds: a convex form is an SOSP, and Gould and Toint's is none", () => {
    const x = Array(n).fill(0);
    expect(verdicts(certify(bounded('sumsq(x)'), { x }))).toBe('yyynyy');
    const refused = certify(bounded(`sumsq(x) - 1.5 * (sum(x) - ${n} * x[0])^2 / ${n * (n - 1)}`), { x });
    expect([verdicts(refused), refused.direction[0]]).toEqual(['yyynyn', expect.closeTo(1, 3)]);
    expect(verdicts(certify(bounded('sum(x)^2 - sumsq(x)'), { x }))).toBe('yyyny?');
  });
});

test('a rounded point is excused in its stiff directions, and not in a soft one among them', () => {
  const n = 2000;
  const [t, w] = [arbitraryVector(n, 1), tabulate(n, (k) => (k === 0 ? 0.1 : 1e3 + k))];
  const problem = defineProblem({
    manifold: { kind: 'euclidean', n },
    data: { t: [...t], w: [...w] },
    objective: 'dot(w, (x - t) .^ 2)',
  });
  const x = t.map((entry) => Number(entry.toFixed(6)));
  expect([0, 1e-2].map((move) => certify(problem, { x: x.with(0, Number((x[0] + move).toFixed(6))) }).kkt)).toEqual([
    true,
    false,
  ]);
});

test('100,000 coordinates in units of up to 1e±9, with bounds and an equality', () => {
  const n = 100_000;
  const t = arbitraryVector(n, 1);
  const x = t.map((entry) => Math.max(0, entry));
  const free = x.findIndex((entry) => entry > 0.5);
  const units = (length, seed) => arbitraryVector(length, seed).map((u) => 10 ** (9 * u));
  const scales = { variables: units(n, 2), constraints: units(n + 1, 3), objective: 1e-7 };
  function judged(bend, point) {
    const problem = defineProblem({
      manifold: { kind: 'euclidean', n },
      data: { t: [...t] },
      objective: `sumsq(x - t) / 2 - 3 * sum(x) - ${bend} * (x[${free}] - ${x[free]})^2`,
      constraints: ['x >= 0', `sum(x) == ${sum(x)}`],
    });
    return verdicts(certify(rescaled(problem, scales), { x: entrywise(point, scales.variables) }));
  }
  const other = x.findLastIndex((entry) => entry > 0.5);
  const moved = x.with(free, 1.01 * x[free]).with(other, x[other] - 0.01 * x[free]);
  expect([judged(0, x), judged(0.6, x), judged(0, moved)]).toEqual([
    'yyyyyy',
    'yyyynn',
    expect.stringMatching(/^y[n?]/),
  ]);
});
