import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openTrace } from '../../cli/input/trace-file.ts';
import { certify } from '../../oracles/index.ts';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { compileProblem, riptrm, toTraceRecord } from '../../src/index.ts';
import * as kit from '../index.ts';
import { audit } from '../runner/audit.ts';

const PROBLEM = {
  format: 'riptrm-problem/1',
  manifold: { kind: 'sphere', n: 3 },
  objective: {
    polynomial: [
      [-2, 0, 0],
      [1, 1, 2],
    ],
  },
  constraints: [{ polynomial: [[1, 1], [-0.1]] }],
};

const solveRecording = ({ problem, x, y, options }, record) =>
  riptrm(compileProblem(problem), { x, y }, options, { observe: (iteration) => record(toTraceRecord(iteration)) });

test('functionsOf gives values and derivatives as plain arrays', () => {
  const { objective: f, constraints } = kit.functionsOf(PROBLEM);
  const x = [1, 2, 3];
  expect([f.value(x), f.gradient(x), f.hessian(x, [1, 10, 100])]).toEqual([4, [-4, 3, 2], [-4, 100, 10]]);
  expect(constraints.map((g) => [g.value(x), g.gradient(x)])).toEqual([[1.9, [0, 1, 0]]]);
});

test('a traced solver is judged on its iterations, even if it reuses its arrays', async () => {
  const solve = kit.traced((request, record) =>
    solveRecording(request, (iteration) => {
      record(iteration);
      iteration.x.fill(NaN);
    }),
  );
  const describe = () => ({ protocol: 1, name: 'traced', manifolds: ['sphere'], steps: ['tcg'] });
  const { results } = await kit.verify({ describe, solve }, { runs: 10, only: ['iteration/acceptance'] });
  expect(results).toMatchObject([{ status: 'pass' }]);
});

test('beginTrace writes a file that an audit passes, and replaces an earlier one', async () => {
  const path = join(scratchFolder(), 'run.jsonl');
  const start = { x: new Float64Array([0.6, 0.8, 0]), y: [1] };
  const options = { step: 'exact', tolerance: 1e-5 };
  kit.beginTrace(path, {});
  const trace = kit.beginTrace(path, { ...PROBLEM, start }, options);
  const solution = solveRecording({ problem: PROBLEM, ...start, options }, trace.record);
  trace.finish(solution);
  const report = await audit({ name: path, ...(await openTrace(path)) });
  expect([kit.verdictOf(report), report.cases]).toEqual(['holds', solution.iterations]);
  expect(readFileSync(path, 'utf8')).toMatch(/"status":"converged"}}\n$/);
});

test('requests keep to their scope, and hold the parameters of the protocol alone', () => {
  const scope = { manifolds: ['spd'], steps: ['exact'] };
  for (const { problem, options, ...rest } of fc.sample(kit.arbitraryRequest('solve', scope), { seed: 1, numRuns: 30 }))
    expect([problem.manifold.kind, options.step, Object.keys(rest)]).toEqual(['spd', 'exact', ['x', 'y']]);
});

test('requests shrink', () => {
  const small = fc.property(kit.arbitraryRequest('step', { steps: ['exact'] }), ({ c }) => c.length < 2);
  expect(fc.check(small, { seed: 1 }).counterexample[0].H).toEqual([
    [0, 0],
    [0, 0],
  ]);
});

test('a planted solution is a second-order point of its problem', () => {
  const property = fc.property(kit.arbitraryPlantedProblem(), ({ problem, solution }) => {
    expect(certify(compileProblem(problem), solution).weakSecondOrder).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a scope or a method that has no cases is refused', () => {
  expect(() => kit.arbitraryRequest('exp', { manifolds: ['torus'] })).toThrow('"torus" is neither');
  expect(() => kit.arbitraryRequest('exp', { manifolds: ['product'] })).toThrow('no such cases');
  expect(() => kit.arbitraryRequest('logarithm')).toThrow('expected one of dimension');
});

test('a law is a property that holds, fails with its case, or is not judged', async () => {
  const check = async (subject) =>
    fc.check(await kit.lawProperty('geometry/gradient', subject), { seed: 1, numRuns: 20, maxSkipsPerRun: 1 });
  expect((await check(kit.builtIn)).failed).toBe(false);
  const { errorInstance } = await check({ ...kit.builtIn, gradient: ({ egrad }) => egrad });
  expect(errorInstance.message).toMatch(/^The gradient is[^]*egrad +\[[^]*expected[^]*actual/);
  expect(await check({ describe: kit.builtIn.describe })).toMatchObject({ failed: true, counterexample: null });
  await expect(kit.lawProperty('geometry/', kit.builtIn)).rejects.toThrow('no such law');
});
