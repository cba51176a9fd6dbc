import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryRequest } from '../../properties/kit/arbitraries.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { defineProblem } from '../../src/index.ts';
import { tabulate } from '../../src/linalg/vector.ts';
import { compilePolynomials } from '../../src/functions/polynomial.ts';
import { completeOptions } from '../../src/riptrm/options.ts';
import { along, limited } from '../../scripts/testing/oracles/sizes.ts';
import { LocalProblem } from '../local/local-problem.ts';
import { rescaled } from '../local/rescaled.ts';
import { LANCZOS } from '../measure/tolerance.ts';
import { RunAuditor } from './auditor.ts';
import { boundLeastEigenvalue } from './from-products.ts';

function audited(problem, options, records, result) {
  const auditor = new RunAuditor({ problem, options, accuracy: 1e-10, beginning: {} });
  for (const record of records) auditor.push(record);
  if (result) auditor.finish(result);
  return auditor;
}

const RULES = [
  'step-decrease',
  'stopping-test',
  'acceptance',
  'radius-update',
  'dual-clipping',
  'akkt',
  'radius-holds',
];

test('products accuse no sound run, and catch the short steps that matrices catch', () => {
  let [caught, missed] = [0, 0];
  const runs = arbitraryRequest('solve').filter(({ x }) => x.length < 30);
  const property = fc.property(runs, (request) => {
    const options = { ...request.options, maxIterations: Math.min(8, request.options.maxIterations) };
    const { trace, ...result } = builtIn.solve({ ...request, options });
    const problem = compilePolynomials(request.problem);
    const sound = along('products alone', () => audited(problem, options, trace, result));
    expect([...RULES, 'weak-second-order'].filter((rule) => sound.tally(rule).failures > 0)).toEqual([]);
    const short = trace.slice(0, 1).map((record) => ({ ...record, d: record.d.map((entry) => entry / 10) }));
    const [expected, actual] = ['matrices', 'products alone'].map(
      (path) => along(path, () => audited(problem, options, short)).tally('step-decrease').failures,
    );
    expect(actual).toBeLessThanOrEqual(expected);
    [caught, missed] = [caught + actual, missed + expected - actual];
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
  expect([caught > 5, missed]).toEqual([true, 0]);
});

// f = Σ w_k x_k²/2 − x₁, with w₀ = bend and the others from 1 to 2. At 0 the gradient has no part along x₀.
const n = 400;
const bowl = (bend) =>
  defineProblem({
    manifold: { kind: 'euclidean', n },
    data: { w: [...tabulate(n, (k) => (k === 0 ? bend : 1 + (k - 1) / n))] },
    objective: 'dot(w, x .* x) / 2 - x[1]',
  });
const at = (...entries) => [...tabulate(n, (k) => entries[k] ?? 0)];
const stepTo = (d) => ({ mu: 1e-3, radius: 2, x: at(), y: [], d, trial: d });

test.each([
  ['exact', 1, at(0, 1), 'pass'],
  ['exact', 1, at(0, 0.99), 'fail'],
  ['exact', -1, at(Math.sqrt(3.75), 0.5), 'pass'],
  ['exact', -1e-4, at(0, 1), 'fail'],
  ['eigen', -1, at(2), 'pass'],
  ['eigen', -1, at(0, 1), 'fail'],
  ['eigen', -1, at(1.9), 'fail'],
  ['exact', -1, at(Math.sqrt(3.64), 0.6), 'fail'],
  ['other', 1, at(0, 0.4), 'pass'],
  ['other', 1, at(0, 0.2), 'fail'],
  // It gains 0.249, where the bound is ¼ for ‖H‖ = 2, which products know only to a few per cent.
  ['other', 1, at(0, 0.2915), 'inconclusive'],
])('a large %s step, with least curvature %d: case %#', (step, bend, d, outcome) => {
  const auditor = audited(bowl(bend), completeOptions({ step }, 2), [stepTo(d)]);
  expect(auditor.tally('step-decrease').verdict.outcome).toBe(outcome);
});

test.each([
  [0, 'pass'],
  [-0.1, 'fail'],
])('a large run that stops where the least curvature is %d', (bend, outcome) => {
  const options = completeOptions({ step: 'tcg', secondOrder: true, mu0: 1e-3 }, 2);
  const auditor = audited(bowl(bend), options, [stepTo(at(0, 1))], { x: at(0, 1), y: [], status: 'converged' });
  const outcomes = ['stopping-test', 'weak-second-order'].map((rule) => auditor.tally(rule).verdict.outcome);
  expect(outcomes).toEqual([outcome, outcome]);
});

test('a least eigenvalue within the margin of a level is on neither side of it', () => {
  const local = LocalProblem.at(bowl(-1), at(), 0, 'given');
  const side = (level) => boundLeastEigenvalue(local, [], local.lagrangianHessian([]), level, 0.1)?.side;
  expect([-1.2, -1, -0.8].map(side)).toEqual(['above', undefined, 'below']);
});

test('what products show of an exact step does not depend on the unit of length', () => {
  const offs = Array.from({ length: 20 }, (_, k) => 10 ** (-k / 2 - 2));
  const [first, ...others] = [1, 2 ** -10, 2 ** 10].map((unit) => {
    const problem = rescaled(bowl(0), { variables: at().fill(unit) });
    return offs.map((off) => {
      const record = { ...stepTo(at(0, unit * (1 + off))), radius: 2 * unit };
      return audited(problem, completeOptions({ step: 'exact' }, 2), [record]).tally('step-decrease').verdict.outcome;
    });
  });
  expect([new Set(first).size, ...others]).toEqual([3, first, first]);
});

test.each([
  ['eigen', 'step-decrease', /^λmin\(H\) is not settled/],
  ['exact', 'step-decrease', /^the global optimum is not settled/],
  ['exact', 'stopping-test', /^λmin\(H\) in the stopping test is not settled/],
])('with too few products for the %s step, %s says what is left open', (step, rule, what) => {
  const [options, result] = [
    completeOptions({ step, secondOrder: true }, 2),
    { x: at(0, 1), y: [], status: 'converged' },
  ];
  const auditor = limited(LANCZOS, { perRecord: 1 }, () => audited(bowl(0), options, [stepTo(at(0, 1))], result));
  expect(auditor.tally(rule).verdict).toMatchObject({ outcome: 'inconclusive', what: expect.stringMatching(what) });
});

test.each([
  [-0.9e-3, 'pass', /an upper bound on −λmin/],
  [-1.1e-3, 'fail', /as recorded/],
])('with μ = 1e-3, a large run may stop at a curvature of %d: %s', (bend, outcome, goingOn) => {
  const options = completeOptions({ step: 'tcg', secondOrder: true, mu0: 1e-3 }, 2);
  const judged = (mu) =>
    audited(bowl(bend), options, [stepTo(at(0, 1)), { ...stepTo(at()), x: at(0, 1), mu }]).tally('stopping-test')
      .verdict;
  expect([judged(1e-4), judged(1e-3)]).toMatchObject([
    { outcome, what: expect.stringMatching(outcome === 'fail' ? /a lower bound on −λmin/ : /as recorded/) },
    { what: expect.stringMatching(goingOn) },
  ]);
});

test('Hess L alone bounds H from below, unless a barrier term is negative', () => {
  const problem = defineProblem({ manifold: { kind: 'euclidean', n }, objective: 'sumsq(x)', constraints: ['x >= 0'] });
  function side(sign, multiplier) {
    const local = LocalProblem.at(
      problem,
      tabulate(n, (k) => sign * 1.02 ** -k),
      0,
      'given',
    );
    const y = local.multipliers(at().fill(multiplier));
    return limited(
      LANCZOS,
      { perRecord: 3 },
      () => boundLeastEigenvalue(local, y, local.barrierHessian(y), 0, 0.1)?.side,
    );
  }
  expect([side(1, 1), side(-1, 1), side(1, -1)]).toEqual(['above', 'below', 'below']);
});
