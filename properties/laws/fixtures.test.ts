import { expect, test } from 'vitest';
import { Site } from '../../oracles/site.ts';
import { kktResidual, leastCurvature } from '../../oracles/stationarity.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { dot } from '../../src/linalg/vector.ts';
import { STEPS } from '../../src/steps/index.ts';
import { assembleSubject, builtIn } from '../built-in.ts';
import { problemFixtures } from '../fixtures/load.ts';
import { replay } from '../runner/replay.ts';
import { failedVariants } from '../runner/report.ts';
import { verify } from '../runner/verify.ts';

const IDS = ['geometry/fixtures', 'step/fixtures', 'convergence/fixtures'];
const resultOf = async (id, subject) => (await verify(subject, { only: [id] })).results[0];
const changed = (method, change) => ({ ...builtIn, [method]: (params) => change(params, builtIn[method](params)) });
const withSteps = (replaced) => assembleSubject({ steps: { ...STEPS, ...replaced } });
const solvingWith = (options) => ({
  ...builtIn,
  solve: (params) => builtIn.solve({ ...params, options: { ...params.options, ...options } }),
});

test.each(IDS)('%s passes the built-in solver on every variant', async (id) => {
  const { variants, inconclusive } = await resultOf(id, builtIn);
  expect(variants.map(({ status }) => status)).toEqual(Array(id === 'step/fixtures' ? 4 : 13).fill('pass'));
  expect(inconclusive).toBe(0);
});

const onKind = (kind, method, wrong) =>
  changed(method, (params, right) => (params.manifold.kind === kind ? wrong(params, right) : right));

const FAULTS = [
  ['geometry', 'sphere-close-points', onKind('sphere', 'distance', ({ x, z }) => Math.acos(Math.min(1, dot(x, z))))],
  [
    'geometry',
    'sphere-zero-vector',
    onKind('sphere', 'exp', ({ v }, z) => z.map((zi) => (zi * dot(v, v)) / dot(v, v))),
  ],
  [
    'geometry',
    'sphere-hessian',
    onKind('sphere', 'hessian', (params) => builtIn.hessian({ ...params, egrad: params.ehess })),
  ],
  ['geometry', 'grassmann-orthogonal-lines', onKind('grassmann', 'distance', (_, angle) => angle % (Math.PI / 2))],
  ['geometry', 'grassmann-non-square', onKind('grassmann', 'transport', ({ w }) => w)],
  ['geometry', 'spd-dimension', onKind('spd', 'dimension', ({ manifold: { n } }) => (n * (n - 1)) / 2)],
  ['geometry', 'product-moves-every-factor', onKind('product', 'retract', ({ x }, z) => x.with(-1, z.at(-1)))],
  ['step', 'zero-model', changed('step', ({ H, c }, d) => ([...H.flat(), ...c].some(Boolean) ? d : d.map(() => NaN)))],
  [
    'step',
    'tiny-model',
    changed('step', ({ H }, d) => (H[0][0] !== 0 && Math.abs(H[0][0]) < 1e-8 ? d.map(() => 0) : d)),
  ],
  ['step', 'saddle-without-gradient', changed('step', ({ c }, d) => (c.some(Boolean) ? d : c))],
  ['step', 'linear-model', changed('step', (_, d) => d.map((di) => 1.1 * di))],
  ['convergence', 'euclidean-saddle', solvingWith({ step: 'tcg', secondOrder: false })],
  ['convergence', 'sphere-cap', solvingWith({ tolerance: 1e-3 })],
  ['convergence', 'skew-ball', changed('solve', (_, answer) => ({ ...answer, y: answer.y.map((yi) => 2 * yi) }))],
];

test.each(FAULTS)('%s/fixtures fails at %s, names it, and replays', async (group, name, subject) => {
  const failures = failedVariants(await resultOf(`${group}/fixtures`, subject)).map(({ failure }) => failure);
  const failure = failures.find((candidate) => candidate.case.name === name);
  expect(failure, `failed at ${failures.map((other) => other.case.name)}`).toBeDefined();
  expect(`${failure.what} ${failure.actual}`).toContain(`fixture ${name}, which catches ${failure.case.catches}`);

  const saved = JSON.parse(JSON.stringify(failure));
  expect((await replay(saved, { subject })).results[0].status).toBe('fail');
  expect((await replay(saved)).results[0].status).toBe('pass');
});

test('each step is held to its own promise', async () => {
  const result = await resultOf(
    'step/fixtures',
    withSteps({ eigen: STEPS.cauchy, tcg: STEPS.cauchy, exact: STEPS.eigen }),
  );
  expect(failedVariants(result).map(({ variant }) => variant)).toEqual(['eigen', 'exact']);
});

test('another local solution passes, and so does another basis', async () => {
  const subject = changed('solve', ({ problem }, answer) => {
    const { solutions } = problemFixtures().find(
      (fixture) => JSON.stringify(fixture.problem) === JSON.stringify(problem),
    );
    const { x, y } = solutions.at(-1);
    // Two columns are swapped, and one is negated.
    const other = problem.manifold.p === 2 ? x.map((_, k) => x[k ^ 1]) : x.map((value) => -value);
    return { ...answer, x: problem.manifold.kind === 'grassmann' ? other : x, y };
  });
  expect((await resultOf('convergence/fixtures', subject)).status).toBe('pass');
});

test('only what a subject declares and implements is asked', async () => {
  const asked = new Set();
  const describe = () => ({ ...builtIn.describe(), manifolds: ['sphere', 'product'], steps: ['cauchy'] });
  const distance = (params) => (asked.add(params.manifold.kind), builtIn.distance(params));
  const { results } = await verify({ describe, distance, solve: builtIn.solve }, { only: IDS });
  expect(results.map(({ status }) => status)).toEqual(['pass', 'skip', 'skip']);
  expect([...asked]).toEqual(['sphere']);
});

test.each(problemFixtures())('the oracles find the stored objective, active set and curvature of $name', (fixture) => {
  for (const { x, y, objective, active, minCurvature } of fixture.solutions) {
    const site = Site.at(compilePolynomials(fixture.problem), x, 0, 'given');
    const multipliers = y.map((value) => site.reported(value));
    expect(site.f.value).toBeCloseTo(objective, 12);
    expect(kktResidual(site, multipliers).value).toBeCloseTo(0, 12);
    expect(site.g.flatMap(({ value, error }, i) => (value <= error ? [i] : []))).toEqual(active);
    const normals = active.map((i) => site.g[i].gradient.value);
    expect(leastCurvature(site.lagrangianHessian(multipliers).value, normals).value).toBeCloseTo(
      minCurvature ?? Infinity,
      12,
    );
  }
});
