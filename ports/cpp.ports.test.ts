import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { riptrm } from '../scripts/testing/cli/executable.ts';
import { packagePath } from '../properties/package-path.ts';
import { once } from '../src/once.ts';
import { openPort } from './process-subject.ts';
import { verify } from './testing/verify.ts';

const folder = mkdtempSync(join(tmpdir(), 'riptrm-'));
afterAll(() => rmSync(folder, { recursive: true }));

const FEW = ['--runs', '20'];
const only = (...prefixes) => prefixes.flatMap((prefix) => ['--only', prefix]);

function built(source, name) {
  const build = join(folder, `build-${name}`);
  execFileSync('cmake', ['-S', source, '-B', build, '-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror']);
  execFileSync('cmake', ['--build', build]);
  return build;
}

function starter(name, ...flags) {
  expect(riptrm(['init', 'cpp', join(folder, name), ...flags]).status).toBe(0);
  return join(built(join(folder, name), name), 'port');
}

describe('the starter', () => {
  const port = once(() => starter('solver'));

  test('passes, as a manifold, a step and a solver with a rule of its own', () => {
    const run = verify(port(), ...FEW);
    expect(run.status, run.text).toBe(0);
    const laws = ['geometry/hessian', 'step/cauchy-point', 'iteration/radius-holds', 'convergence/kkt'];
    expect(run.ids('pass')).toEqual(expect.arrayContaining(laws));
  });

  test('answers bad lines with an error, and goes on', () => {
    const project = (params) => JSON.stringify({ id: 1, method: 'project', params });
    const lines = [
      '{"id":1,"method":"descr',
      '['.repeat(1e5),
      '[1]',
      '{"id":1,"method":"fly"}',
      project({ manifold: { kind: 'sphere', n: 2 }, x: [1, 0] }),
      project({ manifold: { kind: 'sphere', n: 2 }, x: [1, 0], a: [3, 0.1 + 0.2] }),
    ];
    const { stdout } = spawnSync(port(), { input: lines.join('\n'), encoding: 'utf8' });
    const responses = stdout
      .trim()
      .split(/\n+/)
      .map((line) => JSON.parse(line));
    expect(responses.map(({ error, result }) => error?.code ?? result)).toEqual([
      -32700,
      -32700,
      -32600,
      -32601,
      -32000,
      [0, 0.1 + 0.2],
    ]);
  });

  test("for a manifold and a function of one's own passes", () => {
    const run = verify(starter('own', '--own'), ...FEW, '--require', 'derivative/', '--require', 'geometry/log');
    expect(run.status, run.text).toBe(0);
  });
});

test('a name beyond ASCII is read from its escapes', async () => {
  const name = 'é ∞ 𝔹';
  const source = readFileSync(packagePath('ports/starters/cpp-own/port.cpp'), 'utf8').replaceAll(
    '"turns"',
    `"${name}"`,
  );
  const flags = ['-std=c++17', '-I', packagePath('ports/cpp'), '-x', 'c++', '-', '-o', join(folder, 'named')];
  execFileSync('g++', flags, { input: source });
  const port = openPort(join(folder, 'named'));
  expect(await port.dimension({ manifold: { kind: 'own', name } })).toBe(1);
  await port.close();
});

describe('through Eigen', () => {
  const port = once(() => {
    const flags = ['-std=c++17', '-isystem', '/usr/include/eigen3', packagePath('ports/testing/eigen_port.cpp')];
    execFileSync('g++', [...flags, '-o', join(folder, 'eigen')]);
    return join(folder, 'eigen');
  });

  test.each([
    ['matrices', ['geometry/projection']],
    ['single', ['geometry/projection']],
    ['barrier', ['barrier/merit-value', 'barrier/linear-term', 'barrier/dual-step', 'barrier/clipping']],
    ['minimal', ['geometry/metric', 'geometry/projection', 'geometry/exp', 'geometry/log', 'derivative/']],
  ])('the port "%s" passes', (which, laws) => {
    const run = verify(`${port()} ${which}`, ...FEW, ...laws.flatMap((law) => ['--only', law, '--require', law]));
    expect(run.status, run.text).toBe(0);
  });

  test('a Minus and a gradient that are 1% off are caught', () => {
    const run = verify(`${port()} wrong`, ...FEW, ...only('geometry/log', 'derivative/gradient'));
    expect(run.counterexamples.map(({ saved }) => saved.variant).sort()).toEqual(['height', 'rotations']);
  });

  test('a trace with a declared rule is audited', () => {
    execFileSync(port(), ['trace', join(folder, 'run.jsonl')]);
    const { status, stdout } = riptrm(['audit', join(folder, 'run.jsonl'), '--verbose']);
    expect(status, stdout).toBe(0);
    expect(stdout).toMatch(/iteration\/radius-holds +pass/);
  });
});

describe('Ceres', () => {
  const port = once(() => join(built(packagePath('ports/cpp'), 'ceres'), 'ceres_port'));
  const ask = (method, x, z) => {
    const input = JSON.stringify({ id: 1, method, params: { manifold: { kind: 'sphere', n: 2 }, x, z } });
    return JSON.parse(spawnSync(port(), { input, encoding: 'utf8' }).stdout).result;
  };

  test('fails on the sphere alone: at opposite points, and beside an axis', ({ skip }) => {
    const run = verify(port(), '--runs', '200');
    skip(!run.text.includes('Ceres 2.1'), 'these are the faults of Ceres 2.1');
    expect(new Set(run.counterexamples.map(({ saved }) => saved.variant)), run.text).toEqual(new Set(['sphere']));
    const failure = (law) => run.counterexamples.find(({ id }) => id === law).saved;

    expect(failure('geometry/distance')).toMatchObject({ expected: expect.closeTo(Math.PI), actual: 0 });
    expect(ask('distance', [0, 1], [0, -1])).toBe(0);

    const { x } = failure('geometry/projection').input;
    expect(Math.hypot(...x.slice(0, -1))).toBeLessThan(Math.sqrt(Number.EPSILON));
    expect(ask('log', [1e-8, 1], [1e-8, 1])).toEqual([expect.closeTo(1e-8, 15), 0]);
  });
});
