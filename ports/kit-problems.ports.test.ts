// What each kit hands to a solver that declares `accepts`, and what it makes of the result.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../properties/package-path.ts';
import { polynomialFunction } from '../src/functions/polynomial.ts';
import { withCode } from '../properties/subject/solver.ts';
import { completeOptions } from '../src/riptrm/options.ts';
import { openPort } from './process-subject.ts';
import { JULIA, OCTAVE, portFile, python } from './testing/programs.ts';

const folder = mkdtempSync(join(tmpdir(), 'riptrm-'));
afterAll(() => rmSync(folder, { recursive: true }));

function compiled() {
  const [source, program] = [packagePath('ports/testing/mirror_solver.cpp'), join(folder, 'mirror')];
  execFileSync('g++', ['-std=c++17', '-Wall', '-Wextra', '-Werror', source, '-o', program]);
  return program;
}

// 2·x1²·x3 − x0 + 5, with x1·x2 ≥ 0 and x5 − 0.1 = 0.
const POLYNOMIALS = [[[2, 1, 3, 1], [-1, 0], [5]], [[1, 1, 2]], [[1, 5], [-0.1]]];
const asPolynomial = (k) => ({ polynomial: POLYNOMIALS[k] });
const asCallback = (k) => ({ callback: k });

describe.each([
  ['Python', () => `PYTHONPATH=${portFile('python')} ${python()} ${portFile('testing/mirror_solver.py')}`],
  ['Octave', () => `${OCTAVE} --path ${portFile('octave')} ${portFile('testing/mirror_solver.m')}`],
  ['Julia', () => `${JULIA} ${portFile('testing/mirror_solver.jl')}`],
  ['C++', compiled],
])('the %s kit', (language, command) => {
  let port;
  const asked = [];
  const note = (_, line) => line.includes('"evaluate"') && asked.push(JSON.parse(line).params);
  beforeAll(() => void (port = openPort(command(), {}, note)));
  afterAll(() => port.close());

  function solve(problem, x, code = (k) => polynomialFunction(POLYNOMIALS[k])) {
    asked.length = 0;
    const posed = withCode({ format: 'riptrm-problem/1', ...problem }, code);
    return port.solve({ problem: posed, x, y: problem.constraints.map(() => 1), options: completeOptions({}, 1) });
  }

  const onMatrices = (objective, inequality, equality) => ({
    manifold: { kind: 'euclidean', n: 2, p: 3 },
    objective: objective(0),
    constraints: [inequality(1), { ...equality(2), equality: true }],
    lower: [null, 0.1 + 0.2, null, 4, null, null],
  });

  test('passes on its declarations, and an empty `accepts`', async () => {
    const declared = { accepts: [], promises: ['feasible'], inequalities: false, timeouts: { solve: 99 } };
    expect(await port.describe()).toMatchObject({ ...declared, preconditioned: true });
  });

  test.each([
    ['polynomials', [asPolynomial, asPolynomial, asPolynomial]],
    ['callbacks', [asCallback, asCallback, asCallback]],
    ['both', [asCallback, asPolynomial, asCallback]],
  ])('gives the same functions, bounds and equalities for %s', async (_, forms) => {
    const x = [1, 2, 3, 4, 5, 6];
    const none = -Infinity;
    expect(await solve(onMatrices(...forms), x)).toEqual({
      x,
      status: 'infeasible',
      value: 36,
      iterations: 1,
      iterates: [
        { x: [none, 0.1 + 0.2, none, 4, none, none] },
        { x: Array(6).fill(Infinity) },
        { x: [-1, 32, 0, 8, 0, 0] },
        { x: [0, 64, 0, 16, 0, 0] },
        { x: [0, 64, 0, 16, 0, 0] },
        { x: [0, 3, 2, 0, 0, 0], y: [6, 5.9] },
      ],
    });
  });

  test('asks for all constraints at once, and for the objective only when the solver does', async () => {
    await solve(onMatrices(asCallback, asCallback, asCallback), [1, 2, 3, 4, 5, 6]);
    expect(asked[0]).toMatchObject({ values: [1, 2], gradients: [1, 2] });
    // Julia's kit takes a small Hessian's products from the whole matrix.
    expect(asked).toHaveLength(language === 'Julia' ? 3 : 4);
  });

  test('asks for the product with a large Hessian', async () => {
    const x = Array.from({ length: 15 }, (_, k) => k + 1);
    const problem = { manifold: { kind: 'euclidean', n: 15 }, objective: asCallback(0), constraints: [asCallback(1)] };
    const { iterates } = await solve(problem, x);
    expect(iterates[3].x.slice(0, 5)).toEqual([0, 64, 0, 16, 0]);
    expect(asked).toContainEqual(expect.objectContaining({ v: x }));
  });

  test('hands on what is not defined as NaN, in one coordinate too', async () => {
    const nowhere = { value: () => NaN, gradient: () => [NaN], hessian: () => [NaN] };
    const problem = { manifold: { kind: 'euclidean', n: 1 }, objective: asCallback(0), constraints: [asCallback(1)] };
    const { value, iterates } = await solve({ ...problem, upper: [null] }, [1], () => nowhere);
    expect([value, ...iterates.flatMap(({ x }) => x)]).toEqual([NaN, -Infinity, Infinity, NaN, NaN, NaN, NaN]);
  });

  test('gives truncated CG a preconditioner when there is one', async () => {
    const P = [
      [2, 1],
      [1, 3],
    ];
    const request = { solver: 'tcg', H: P, c: [1, 2], radius: 1 };
    expect(await port.step(request)).toEqual([1, 2]);
    expect(await port.step({ ...request, P })).toEqual([4, 7]);
  });
});
