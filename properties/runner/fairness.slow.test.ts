// Solvers that the contract allows are not accused, and their faulty twins are.
import { describe, expect, test } from 'vitest';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { addScaled, dot, norm, scale, toVector, unitVector } from '../../src/linalg/vector.ts';
import { createManifold } from '../../src/manifolds/index.ts';
import { STEPS } from '../../src/large/steps.ts';
import { denseModel } from '../../src/riptrm/steps/model.ts';
import { assembleSubject, builtIn } from '../subject/built-in.ts';
import { comparisonSubject } from '../subject/on-demand.ts';
import { verdictOf } from './decision.ts';
import { verify } from './verify.ts';
import { failedVariants } from './results.ts';

const port = (declared, methods) => ({
  describe: () => ({ protocol: 1, name: 'port', manifolds: [], steps: [], ...declared }),
  ...methods,
});
const failing = ({ results }) => results.filter(({ status }) => status === 'fail').map(({ id }) => id);
const statusOf = ({ results }, id) => results.find((result) => result.id === id).status;

describe('a first-order solver', () => {
  test("may end at a KKT point that is not the fixture's, but at no other point", async () => {
    const [ripm, only] = [comparisonSubject('ripm'), ['convergence/fixtures']];
    expect(verdictOf(await verify(ripm, { only }))).toBe('holds');
    const idle = { ...ripm, solve: ({ x, y }) => ({ x, y, status: 'converged' }) };
    expect(failing(await verify(idle, { only }))).toEqual(only);
  });

  test('may give up on a stored problem, but not on a planted one', async () => {
    const ralm = comparisonSubject('ralm');
    expect(verdictOf(await verify(ralm, { only: ['convergence/fixtures'] }))).toBe('holds');
    const idle = { ...ralm, solve: ({ x, y }) => ({ x, y, status: 'stalled' }) };
    expect(failing(await verify(idle, { only: ['convergence/'], runs: 10 }))).toContain(
      'convergence/reaches-tolerance',
    );
  });

  function steepestDescent(sign, first = 1) {
    function solve({ problem, x: start, options }) {
      const [functions, manifold] = [compilePolynomials(problem), createManifold(problem.manifold)];
      const f = (x) => sign * functions.evaluate(x).objective;
      let x = toVector(start);
      for (let k = 0; k < options.maxIterations; k++) {
        const here = manifold.at(x);
        const gradient = scale(sign, here.gradient(functions.evaluate(x).objectiveGradient()));
        if (!(norm(gradient) > options.tolerance)) return { x, status: norm(gradient) >= 0 ? 'converged' : 'stalled' };
        const step = (t) => here.retract(scale(-t, gradient));
        let t = first;
        while (t > 1e-12 && !(f(step(t)) <= f(x) - 1e-4 * t * dot(gradient, gradient))) t /= 2;
        if (t <= 1e-12) return { x, status: 'stalled' };
        x = step(t);
      }
      return { x, status: 'limit' };
    }
    return port({ manifolds: ['euclidean', 'sphere'], constraints: false }, { solve });
  }
  const plan = { only: ['iteration/', 'convergence/'], runs: 100 };

  test.each([1, 0.001])('may be slow, with a first step of %d', async (first) => {
    const report = await verify(steepestDescent(1, first), plan);
    expect([failing(report), verdictOf(report)]).toEqual([[], 'holds']);
  });

  test('may not climb, or stand still', async () => {
    const still = { ...steepestDescent(1), solve: ({ x }) => ({ x, status: 'limit' }) };
    for (const subject of [steepestDescent(-1), still])
      expect((await verify(subject, plan)).findings[0].severity).toBe('wrong');
  });

  test('that has no trace is skipped by the laws of traces, even if it often fails', async () => {
    const solve = (run) => (run.y.length > 1 ? {} : { ...builtIn.solve(run), trace: undefined });
    const report = await verify(port({ manifolds: ['sphere'] }, { solve }), { only: ['iteration/'], runs: 20 });
    expect([failing(report), statusOf(report, 'iteration/acceptance')]).toEqual([['iteration/well-formed'], 'skip']);
  });
});

describe('an eigen step with 0.9 of the least curvature', () => {
  const partial = (share) => (model, radius) => {
    const n = model.c.length;
    const { values, expand } = model.spectrum();
    const cauchy = STEPS.cauchy(model, radius);
    if (!(values[0] < 0)) return cauchy;
    const mixed = Math.min(1, ((1 - share) * -values[0]) / (values[n - 1] - values[0] || Infinity));
    const u = addScaled(
      scale(Math.sqrt(1 - mixed), expand(unitVector(n, 0))),
      Math.sqrt(mixed),
      expand(unitVector(n, n - 1)),
    );
    const d = scale(dot(model.c, u) > 0 ? -radius : radius, u);
    const value = (step) => dot(model.c, step) + dot(step, model.apply(step)) / 2;
    return value(d) < value(cauchy) ? d : cauchy;
  };
  const run = (eigen, ownRules) =>
    verify(assembleSubject({ steps: { ...STEPS, eigen } }, { manifolds: ['euclidean'], steps: ['eigen'], ownRules }), {
      only: ['step/'],
      runs: 60,
    });

  test('is told what to declare, and then passes; one that ignores curvature does not', async () => {
    expect((await run(partial(0.9))).findings[0].hint).toContain('"ownRules": ["eigen"]');
    const declared = await run(partial(0.9), ['eigen']);
    expect([failing(declared), statusOf(declared, 'step/run-decrease')]).toEqual([[], 'pass']);
    expect(failing(await run(STEPS.cauchy, ['eigen']))).toContain('step/eigen-decrease');
  });
});

test('a dogleg that takes an uphill Newton step is not said to reverse a sign, unlike one that does', async () => {
  function dogleg(request) {
    const { values, coordinates, expand } = denseModel(toVector(request.H.flat()), toVector(request.c)).spectrum();
    const newton = expand(coordinates(toVector(request.c)).map((slope, k) => -slope / values[k]));
    return norm(newton) <= request.radius ? newton : builtIn.step({ ...request, solver: 'cauchy' });
  }
  const hints = async (step) =>
    (await verify(port({ steps: ['other'] }, { step }), { only: ['step/cauchy-decrease'] })).findings.map(
      ({ hint }) => hint,
    );
  expect(await hints(dogleg)).toEqual([undefined]);
  const reversed = (request) => scale(-1, builtIn.step({ ...request, solver: 'cauchy' }));
  expect(await hints(reversed)).toEqual(['step answers with the sign reversed.']);
});

test('an error of one rounding does not look like single precision', async () => {
  const step = (request) => (request.c.some(Boolean) ? builtIn.step(request) : request.c.map(() => 2 ** -54 * 2 ** 30));
  const report = await verify(port({ steps: ['cauchy'] }, { step }), { only: ['step/'], runs: 40 });
  expect([verdictOf(report), report.warnings]).toEqual(['violation', []]);
  expect(JSON.stringify(report.findings)).not.toContain('single');
});

test.each([{}, { manifolds: ['sphere'], steps: ['hybrid'] }])(
  'every saved case is asked again: %j',
  async (declared) => {
    const halved = (method) => (request) => {
      const answer = builtIn[method](request);
      return typeof answer === 'number' ? answer / 2 + 1 : answer.map((value) => value / 2);
    };
    const methods = ['inner', 'project', 'exp', 'log', 'distance', 'transport', 'hessian', 'step', 'clip'];
    const subject = {
      ...assembleSubject({}, declared),
      ...Object.fromEntries(methods.map((method) => [method, halved(method)])),
      solve: ({ x, y }) => ({ x, y, status: 'limit' }),
    };
    const plan = {
      only: ['geometry/fixtures', 'geometry/log', 'step/fixtures', 'barrier/clip', 'convergence/fixtures'],
      runs: 5,
    };
    const failures = (await verify(subject, plan)).results.flatMap(failedVariants).map(({ failure }) => failure);
    const { length } = failures;
    const again = await verify(subject, { ...plan, saved: JSON.parse(JSON.stringify(failures)) });
    expect(again.saved).toEqual({ tried: length, failing: length, ignored: 0 });
  },
);
