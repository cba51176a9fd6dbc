import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSubject } from '../cli/open-subject.ts';
import { askSolver, checking } from '../properties/subject/checked.ts';
import type { Differentiable } from '../src/functions/polynomial.ts';
import { withCode, type SolverRequest } from '../properties/subject/solver.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { evaluate } from './evaluate.ts';

const logarithm: Differentiable = {
  value: (x) => Math.log(x[0]) + x[1],
  gradient: (x) => [1 / x[0], 1],
  hessian: (x, v) => [-v[0] / x[0] ** 2, 0],
};

function requestWith(callback: Differentiable): SolverRequest {
  const [manifold, constraints] = [{ kind: 'euclidean', n: 2 } as const, [{ polynomial: [[3, 0, 1]] }]];
  const problem = withCode(
    { format: 'riptrm-problem/1', manifold, objective: { callback: 0 }, constraints },
    () => callback,
  );
  return { problem, x: [2, 5], y: [1], options: completeOptions({}, 1) };
}

async function solveInModule(body: string, callback: Differentiable, solveTimeout?: number) {
  const module = join(mkdtempSync(join(tmpdir(), 'riptrm-')), 'subject.mjs');
  const describe = `describe: () => ({ protocol: 1, accepts: ['callbacks'] })`;
  writeFileSync(
    module,
    `export default { ${describe}, solve({ problem: { objective: f, constraints: [g] }, x }) { ${body} } };`,
  );
  const port = openSubject({ module, solveTimeout });
  return askSolver(checking(port), requestWith(callback)).finally(() => port.close?.());
}

test('evaluate gives products, whole matrices, and null for what is not defined', () => {
  const answer = (params: object): unknown => JSON.parse(JSON.stringify(evaluate(requestWith(logarithm), params)));
  expect(answer({ x: [2, 5], gradients: 0, hessians: [0], v: [4, 1] })).toEqual({
    result: { gradients: [[0.5, 1]], hessians: [[-1, 0]] },
  });
  expect(answer({ x: [-1, 0], values: [0], hessians: [0] })).toEqual({
    result: {
      values: [null],
      hessians: [
        [
          [-1, 0],
          [0, 0],
        ],
      ],
    },
  });
  expect(answer({ x: [null, 0], values: [0] })).toEqual({ result: { values: [null] } });
  expect(answer({ x: [1], values: [0] })).toMatchObject({ error: { code: -32602, message: /list of 2 numbers/ } });
  expect(answer({ x: [1, 1], values: [1] })).toMatchObject({ error: { message: /no callback/ } });
});

test('a module calls a callback and a polynomial alike', async () => {
  const body = `return { status: 'converged', x: f.hessian(x, [4, 1]), y: [g.value(x)], value: +Number.isNaN(f.value([-1, 0])) };`;
  expect(await solveInModule(body, logarithm)).toMatchObject({ x: [-1, 0], y: [30], value: 1 });
});

test("the suite's own time is not the port's, and a port that evaluates for ever still times out", async () => {
  const pause = () => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600), 0);
  const body = `for (let k = 0; k < 4; k++) f.value(x); return { status: 'failed' };`;
  expect((await solveInModule(body, { ...logarithm, value: pause }, 2)).status).toBe('failed');
  await expect(solveInModule('for (;;) f.value(x);', logarithm, 0.3)).rejects.toThrow(/timed out/);
});
