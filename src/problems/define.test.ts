import { expect, test } from 'vitest';
import { checkDerivatives, defineProblem, solve } from '../index.ts';

const manifold = { kind: 'euclidean', n: 2 };
const right = {
  value: ([a, b]) => Math.exp(a) + (b - a) ** 2,
  gradient: ([a, b]) => [Math.exp(a) - 2 * (b - a), 2 * (b - a)],
  hessian: ([a], [u, v]) => [(Math.exp(a) + 2) * u - 2 * v, 2 * (v - u)],
};
const outcomes = (...given) => checkDerivatives(...given).map(({ outcome }) => outcome);

test.each([
  ['both derivatives', right],
  ['a gradient', { value: right.value, gradient: right.gradient }],
  ['values alone', right.value],
])('a function given with %s is solved', async (_, objective) => {
  const problem = defineProblem({ manifold, objective, constraints: [([a]) => a - 1, 'x[1] <= 5'] });
  const { status, x, y } = await solve(problem);
  expect([status, ...x, y[0]]).toEqual([
    'converged',
    expect.closeTo(1, 7),
    expect.closeTo(1, 7),
    expect.closeTo(Math.E, 6),
  ]);
});

test('a derivative that is off by 0.01% fails, at any scale, and a right one passes', () => {
  for (const factor of [1e-9, 1, 1e9]) {
    const scaled = (slip, hessianSlip) => ({
      value: (x) => factor * right.value(x),
      gradient: (x) => right.gradient(x).map((entry) => factor * slip * entry),
      hessian: (x, v) => right.hessian(x, v).map((entry) => factor * hessianSlip * entry),
    });
    expect(outcomes(scaled(1, 1), [0.3, 2])).toEqual(['pass', 'pass']);
    expect(outcomes(scaled(1.0001, 1.0001), [0.3, 2])).toEqual(['fail', 'pass']);
    expect(outcomes(scaled(1, 1.0001), [0.3, 2])).toEqual(['pass', 'fail']);
  }
});

test('only tangent directions count on a manifold', () => {
  const withNormalPart = { value: ([a]) => a, gradient: ([a, b]) => [1 + 5 * a, 5 * b] };
  expect(outcomes(withNormalPart, [0.6, 0.8], { kind: 'sphere', n: 2 })).toEqual(['pass']);
  expect(outcomes(withNormalPart, [0.6, 0.8])).toEqual(['fail']);
});

test('no right derivative is accused near the edge of its domain', () => {
  const logarithm = { value: ([t]) => Math.log(t), gradient: ([t]) => [1 / t], hessian: ([t], [v]) => [-v / t ** 2] };
  for (const t of [1e-1, 1e-4, 1e-7, 1e-12, 1e9]) expect(outcomes(logarithm, [t])).not.toContain('fail');
});

test('a wrong derivative stops a solve by name, unless the check is off', async () => {
  const definition = { manifold, objective: 'sumsq(x)', constraints: [{ ...right, gradient: () => [1, 1] }] };
  await expect(solve(defineProblem(definition))).rejects.toThrow('constraints[0]: its gradient is wrong');
  const unchecked = defineProblem({ ...definition, checkDerivatives: false });
  expect([...unchecked.evaluate(new Float64Array(2)).jacobianTranspose(Float64Array.of(2))]).toEqual([2, 2]);
  await expect(solve(defineProblem({ manifold, objective: { ...right, gradient: () => [1] } }))).rejects.toThrow(
    '2 numbers',
  );
});

test('no right gradient is accused because the value has lost six digits', () => {
  const value = ([a, b]) => Math.sin(3 * a) + a * b * b + 1e6 - 1e6;
  const gradient = ([a, b]) => [3 * Math.cos(3 * a) + b * b, 2 * a * b];
  for (let k = 1; k <= 50; k++) expect(outcomes({ value, gradient }, [k / 17, Math.sin(k)])).not.toContain('fail');
});
