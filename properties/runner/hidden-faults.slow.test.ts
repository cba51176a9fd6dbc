// Faults that lie inside a run, or behind a smaller fault, and the severity with which they are shown.
import { describe, expect, test } from 'vitest';
import { changing, qrFactor } from '../../scripts/calibration/correct/retractions.ts';
import { dot, norm } from '../../src/linalg/vector.ts';
import { assembleSubject, builtIn } from '../subject/built-in.ts';
import { failuresOf } from '../text/finding.ts';
import { verdictOf } from './decision.ts';
import { verify } from './verify.ts';

const port = (declared, methods) => ({
  describe: () => ({ protocol: 1, name: 'port', manifolds: [], steps: [], ...declared }),
  ...methods,
});
const resultOf = ({ results }, id) => results.find((result) => result.id === id);
const shownIn = (report) => report.findings.map((finding) => failuresOf(report, finding)[0].failed.failure);

test('the retraction inside solve is held to the declared order', async () => {
  const { solve } = assembleSubject({ manifold: changing(['stiefel'], qrFactor) });
  const run = (firstOrderRetractions) =>
    verify(
      port({ manifolds: ['stiefel'], steps: ['tcg'], firstOrderRetractions }, { retract: builtIn.retract, solve }),
      {
        only: ['geometry/retraction-', 'iteration/trial-point'],
        runs: 40,
      },
    );
  expect((await run([])).findings).toMatchObject([{ laws: ['iteration/trial-point'], severity: 'wrong' }]);
  expect(verdictOf(await run(['stiefel']))).toBe('holds');
});

test('NaN after an overflow is a violation, and an error that says so is none', async () => {
  const run = (solve) =>
    verify(port({ manifolds: ['euclidean'] }, { solve }), { only: ['iteration/non-finite-trial'] });
  for (const status of ['converged', 'limit'])
    expect((await run(() => ({ x: [NaN], y: [], status }))).findings).toMatchObject([{ severity: 'edge' }]);
  const record = (x, d) => ({ mu: 0.1, radius: 1e40, x: [x], y: [], d: [d], trial: [x + d] });
  const traced = (x, ...trace) => run(() => ({ x: [x], y: [], status: 'limit', trace }));
  expect((await traced(1e40, record(0, 1e40), record(1e40, NaN))).findings).toHaveLength(1);
  expect((await traced(0, record(0, Infinity))).findings).toEqual([]);
  expect((await run(() => Promise.reject(new RangeError('overflow')))).findings).toEqual([]);
});

test('a report on an own rule for the radius says what is not judged', async () => {
  const subject = assembleSubject({}, { manifolds: ['sphere'], ownRules: ['radius'] });
  const { notes } = await verify(subject, { only: ['iteration/radius-holds'], runs: 2 });
  expect(notes.join()).toMatch(/not judged: .*threshold for accepting.*Δ ever grows/);
});

describe('a small fault hides no large one', () => {
  // The hyperboloid, with the floor of 1e-4 under every norm that libraries use against division by zero.
  const form = (u, v) => dot(u, v) - 2 * u[0] * v[0];
  const floored = (v) => Math.sqrt(Math.max(form(v, v), 1e-8));
  const plus = (a, u, b, v) => u.map((entry, k) => a * entry + b * v[k]);
  const exp = ({ x, v }) => {
    const [, ...rest] = plus(Math.cosh(floored(v)), x, Math.sinh(floored(v)) / floored(v), v);
    return [Math.hypot(1, ...rest), ...rest];
  };
  const distance = ({ x, z }) => 2 * Math.asinh(Math.sqrt(Math.max(0, form(plus(1, x, -1, z), plus(1, x, -1, z)))) / 2);
  const lorentz = port(
    { ownManifolds: [{ name: 'Lorentz', points: [[1.5, 1, 0.5]] }] },
    {
      inner: ({ u, v }) => form(u, v),
      project: ({ x, a }) => plus(1, a, form(x, a), x),
      retract: exp,
      exp,
      distance,
      log({ x, z }) {
        const u = plus(1, z, form(x, z), x);
        return u.map((entry) => (entry * distance({ x, z })) / floored(u));
      },
      gradient: ({ x, egrad: [first, ...rest] }) => plus(1, [-first, ...rest], dot(x, [first, ...rest]), x),
    },
  );

  test('on an own manifold whose zero step is off by 5e-9', async () => {
    const report = await verify(lorentz, { only: ['geometry/'], failOn: 'edge' });
    const severities = Object.fromEntries(shownIn(report).map(({ law, severity }) => [law, severity]));
    expect(severities).toMatchObject({ 'geometry/retraction-at-zero': 'digits', 'geometry/log': 'edge' });
    expect(Object.keys(severities).filter((law) => !/retraction|log|exp/.test(law))).toEqual([]);
    expect(['gradient', 'distance'].map((name) => resultOf(report, `geometry/${name}`).status)).toEqual([
      'pass',
      'pass',
    ]);
    expect([verdictOf(report), report.incomplete]).toEqual(['violation', undefined]);
  });

  test('in the same run, or in a later one', async () => {
    function solve(request) {
      const answer = builtIn.solve(request);
      const blurred = answer.trace.map((record, k) => {
        const error = k === 25 ? 0.01 : k * 1e-8;
        return { ...record, trial: record.trial.map((entry) => entry * (1 + error)) };
      });
      return { ...answer, trace: blurred };
    }
    const subject = port({ manifolds: ['sphere'], steps: ['tcg'] }, { solve });
    const { findings } = await verify(subject, { only: ['iteration/on-manifold'], runs: 150 });
    expect(findings).toMatchObject([{ severity: 'wrong' }]);
  });
});

describe('the case that is shown has the severity of the heading', () => {
  test('for a step that ignores a tiny c, also on a stored case', async () => {
    const step = (request) => (norm(request.c) < 1e-8 ? request.c.map(() => 0) : builtIn.step(request));
    for (const only of [['step/'], ['step/fixtures']]) {
      const report = await verify(port({ steps: ['cauchy'] }, { step }), { only, runs: 40 });
      expect([report.findings, shownIn(report)]).toMatchObject([[{ severity: 'edge' }], [{ severity: 'edge' }]]);
    }
  });

  test('for a solver that goes wrong only where a constraint is tiny', async () => {
    function solve(request) {
      const isTiny = request.problem.constraints.some(({ polynomial }) =>
        polynomial.every(([a]) => Math.abs(a) < 1e-9),
      );
      return builtIn.solve(isTiny ? { ...request, y: request.y.map((y) => 2 * y) } : request);
    }
    const subject = port({ manifolds: ['euclidean'], steps: ['tcg'] }, { solve });
    expect((await verify(subject, { only: ['iteration/start'], runs: 100 })).findings).toMatchObject([
      { severity: 'edge' },
    ]);
  });
});
