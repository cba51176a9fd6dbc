import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { riptrm } from '../scripts/testing/cli/executable.ts';
import { NotImplemented } from '../properties/subject/subject.ts';
import { blocksOf } from '../scripts/docs/blocks.ts';
import { openPort } from './process-subject.ts';
import { OCTAVE, portFile, python, pythonWith, scratchFolder } from './testing/programs.ts';
import { verify } from './testing/verify.ts';

const PYTHON = `PYTHONPATH=${portFile('python')}:$PYTHONPATH ${python()}`;
const WITH_KIT = `${OCTAVE} --path ${portFile('octave')}`;
const [cube, pair] = ['cube', 'pair'].map((name) => ({ kind: 'own', name }));
const counting = Array.from({ length: 12 }, (_, k) => k);

describe.each([
  ['Python', `${PYTHON} ${portFile('testing/own_port.py')}`],
  ['Octave', `${WITH_KIT} ${portFile('testing/own_port.m')}`],
])('own manifolds in the %s kit', (_, command) => {
  const port = openPort(command);
  afterAll(() => port.close());
  const x = [1, 2, 3, 4, 5, 6, 7, 8];

  test('are declared once each, flat, with complex numbers split', async () => {
    const points = [
      [1, 0, 0, 0, 1, 2, 3, 4],
      [0, 1, 2, 3, 1, 0, 0, 1],
    ];
    expect(await port.describe()).toMatchObject({
      firstOrderRetractions: ['pair'],
      ownManifolds: [
        { name: 'cube', points: [counting] },
        { name: 'pair', points, reach: 0.5, quotient: true },
      ],
      ownFunctions: [
        { name: 'corner', manifold: { kind: 'stiefel', n: 3, p: 2 }, points: [[1, 0, 0, 1, 0, 0]] },
        { name: 'turned', manifold: pair },
      ],
    });
  });

  test('keep their shapes, and an answer of another shape is refused', async () => {
    const at = { manifold: cube, x: counting };
    expect(await port.dimension(at)).toBe(12);
    expect(await port.inner({ ...at, u: counting, v: counting })).toBe(7);
    expect(await port.project({ ...at, a: counting })).toEqual(counting);
    await expect(port.exp({ ...at, v: counting })).rejects.toThrow(/first point, got .3,? 4./);
    await expect(port.log({ ...at, z: counting })).rejects.toThrow(NotImplemented);
  });

  test('are given complex arrays joined', async () => {
    const at = { manifold: pair, x };
    expect(await port.inner({ ...at, u: x, v: [0, 1, 0, 0, 0, 0, 0, 0] })).toBe(2);
    expect(await port.inverseRetract({ ...at, z: x })).toEqual([-2, 1, -4, 3, 5, 7, 6, 8]);
    expect(await port.vectorTransport({ ...at, v: x.map(() => 0), w: x })).toEqual(x);
  });

  test('carry functions, as the known kinds do', async () => {
    const v = x.map((value) => -value);
    expect(await port.value({ function: 'corner', x: x.slice(0, 6) })).toBe(5);
    expect(await port.value({ function: 'turned', x })).toBe(5);
    expect(await port.functionGradient({ function: 'turned', x })).toEqual(x);
    expect(await port.functionHessian({ function: 'turned', x, v })).toEqual(v);
    await expect(port.functionGradient({ function: 'corner', x: x.slice(0, 6) })).rejects.toThrow(NotImplemented);
  });
});

test.each([
  ['Python', `${PYTHON} ${portFile('testing/own_solver.py')}`],
  ['Octave', `${OCTAVE} ${portFile('testing/own_solver.m')}`],
])("a solver in %s gets an own manifold's operations on real arrays", async (_, command) => {
  const port = openPort(command);
  const problem = {
    manifold: { kind: 'own', name: 'circle' },
    objective: { polynomial: [[0.75, 0]] },
    constraints: [],
  };
  try {
    expect((await port.describe()).ownManifolds).toMatchObject([{ solved: true }]);
    const { x } = await port.solve({ problem, x: [0, 1], y: [], options: { step: 'tcg' } });
    expect(x).toEqual([expect.closeTo(-0.6, 12), expect.closeTo(0.8, 12)]);
  } finally {
    await port.close();
  }
});

const inPython = (call) => `${PYTHON} -c "from riptrm_own import *; ${call}"`;
const inOctave = (fields) => `${WITH_KIT} --eval "riptrm.own(struct('name', 'm', ${fields}))"`;

test.each([
  [inPython("OwnManifold('m', [[0]], retraction=abs)"), /m: .* no retraction. Did you mean retract\?/],
  [inPython("OwnManifold('m', [1, 0])"), /m: points must be a list of one or more arrays/],
  [inOctave("'points', {{0}}, 'retraction', 1"), /m: retraction is none of the fields .*retract,/],
  [inOctave("'points', [1; 0]"), /m: points must be a cell array/],
])('a slip in a declaration is named: %#', (command, message) => {
  expect(spawnSync(command, { shell: true, encoding: 'utf8' }).stderr).toMatch(message);
});

test.each([
  ['python', python(), 'port.py', '12 * x**2'],
  ['octave', OCTAVE, 'port.m', '12 * x .^ 2'],
])('the %s starter passes, and fails on its Hessian alone once that has a slip', (language, run, entry, term) => {
  const folder = scratchFolder();
  riptrm(['init', language, folder, '--own']);
  const file = join(folder, entry);
  const sound = verify(`${run} '${file}'`, '--runs', '50');
  expect(sound.status, sound.text).toBe(0);
  expect(sound.ids('pass')).toEqual(expect.arrayContaining(['geometry/hessian', 'derivative/hessian']));

  writeFileSync(file, readFileSync(file, 'utf8').replace(term, term.replace('12', '11')));
  expect(verify(`${run} '${file}'`, '--runs', '50', '--only', 'derivative/').ids('fail')).toEqual([
    'derivative/hessian',
  ]);
});

test("the manual's complex port passes", () => {
  const file = join(scratchFolder(), 'port.py');
  writeFileSync(file, blocksOf('own-manifolds.md').find(({ title }) => title === 'port.py').text);
  const { status, text, ids } = verify(`${PYTHON} '${file}'`, '--runs', '50');
  expect(status, text).toBe(0);
  expect(ids('pass')).toEqual(expect.arrayContaining(['geometry/retraction-second-order', 'derivative/gradient']));
});

const catalogue = (interpreter, file, chosen = '') =>
  `${interpreter} ${portFile(`testing/catalogues/${file}`)} ${chosen}`;
const [withPymanopt, withGeoopt, withGeomstats] = ['pymanopt', 'geoopt', 'geomstats'].map(pythonWith);

test.for([
  ['Pymanopt', withPymanopt && catalogue(withPymanopt, 'problems.py')],
  ['Manopt', process.env.MANOPT_PATH && catalogue(OCTAVE, 'problems.m')],
])('of some wrapped %s problems, the one with a slip fails', ([, command], { skip }) => {
  skip(!command);
  expect(verify(command, '--runs', '30', '--only', 'derivative/').failures).toEqual(['derivative/hessian slip']);
});

test.skipIf(!withGeoopt)("geoopt's Birkhoff polytope and canonical Stiefel manifold fail on their faults alone", () => {
  const command = catalogue(withGeoopt, 'all_geoopt.py', "'Birkhoff|Canonical'");
  expect(verify(command, '--runs', '200', '--only', 'geometry/').failures.sort()).toEqual([
    'geometry/gradient BirkhoffPolytope',
    'geometry/projection BirkhoffPolytope',
    'geometry/projection CanonicalStiefel',
    'geometry/retraction-first-order CanonicalStiefel',
  ]);
});

test.skipIf(!withGeomstats)("geomstats' Stiefel log fails, and its Bures-Wasserstein metric passes", () => {
  const command = catalogue(withGeomstats, 'all_geomstats.py', "'Stiefel|^SPDBures'");
  const { failures } = verify(command, '--runs', '100', '--only', 'geometry/exp', '--only', 'geometry/log');
  expect(failures).toEqual(['geometry/log StiefelCanonical']);
});

test('a name beyond ASCII reaches a Python port whose pipes are in cp1252, as on Windows', async () => {
  const file = join(scratchFolder(), 'port.py');
  writeFileSync(
    file,
    `import numpy as np
from riptrm_kit import serve
from riptrm_own import OwnManifold
serve("own", own=[OwnManifold("Poincaré 𝔹", points=[np.ones(2)], inner=lambda x, u, v: u @ v,
                              project=lambda x, a: a, retract=lambda x, v: x + v)])`,
  );
  const port = openPort(`PYTHONIOENCODING=cp1252 ${PYTHON} '${file}'`);
  const x = [1, 2];
  expect(await port.inner({ manifold: { kind: 'own', name: 'Poincaré 𝔹' }, x, u: x, v: x })).toBe(5);
  await port.close();
});

describe('with Octave imitating MATLAB', () => {
  function starterWith(name, text) {
    const folder = scratchFolder();
    riptrm(['init', 'octave', folder, '--own']);
    writeFileSync(join(folder, `${name}.m`), `function value = ${name}(varargin)\n${text}\nend\n`);
    return openPort(`${OCTAVE} '${join(folder, 'port.m')}'`);
  }

  test('a function is found though jsondecode keeps the key "function"', async () => {
    const port = starterWith('jsondecode', "value = builtin('jsondecode', varargin{1}, 'makeValidName', false);");
    expect(await port.value({ function: 'quartic', x: [1, 2, 0] })).toBe(17);
    await port.close();
  });

  test('a port that cannot read, as under -batch, says why', async () => {
    const port = starterWith('input', "error('Support for user input is required');");
    await expect(port.describe()).rejects.toThrow(/user input is required[^]*matlab -nodisplay -r/);
  });

  test.each(['octave', 'octave-own'])('the starter %s has no variable with the name of its script', (name) => {
    expect(readFileSync(new URL(`starters/${name}/port.m`, import.meta.url), 'utf8')).not.toMatch(/^port\b/m);
  });
});
