import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { generateStableSystem } from '../../src/experiments/stable-system-recipe.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { experimentCommand } from './tools.ts';

afterEach(() => vi.restoreAllMocks());

async function experiment(...words) {
  let [json, text] = ['', ''];
  vi.spyOn(process.stderr, 'write').mockImplementation((part) => Boolean((text += part)));
  vi.spyOn(process.stdout, 'write').mockImplementation((part) => Boolean((json += part)));
  const flags = ['--seconds', '600', '--json', '-', '--out', scratchFolder()];
  await experimentCommand()
    .exitOverride()
    .parseAsync([...words, ...flags], { from: 'user' });
  return { ...JSON.parse(json), text };
}

function folderOf(files) {
  const folder = join(scratchFolder(), 'data');
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.csv`), text);
  return folder;
}

const spaced = (rows) => rows.map((row) => row.join(' ')).join('\n');
const { data, starts } = generateStableSystem(2, 2);
const SYSTEM = Object.fromEntries([
  ...data.trajectories.map((trajectory, k) => [`noisyX_${k + 1}`, spaced(toRows(trajectory, 5))]),
  ...starts.flatMap(({ name, x }) =>
    toRows(x, 3).map((factor, k) => [`init${'JRQ'[k]}_${name}`, spaced(toRows(factor, 5))]),
  ),
  [
    'constset',
    spaced(
      data.priors.map((p) =>
        'centre' in p ? [2, p.row, p.column, p.centre, p.radius, 0] : [0, p.row, p.column, p.lower, p.upper, 0],
      ),
    ),
  ],
]);
const PCA = { Z: '2 2 -2\n0 2 -2\n0 0 1', initx_a: '0.666667\n0.666667\n0.333333' };
const TCG = ['--solver', 'riptrm-tcg'];

describe('riptrm experiment', () => {
  it('prints a table, writes three plots, and gives each run in JSON', async () => {
    const { format, runs, plots, text } = await experiment('rosenbrock', '--solver', 'riptrm-exact', ...TCG, ...TCG);
    expect(format).toBe('riptrm-experiment/1');
    expect(runs.map(({ solver, start, x, y }) => [solver, start, x.length, y.length])).toEqual([
      ['riptrm-exact', 'a', 15, 15],
      ['riptrm-tcg', 'a', 15, 15],
    ]);
    expect(text).toContain('least curvature -2.000e7');
    expect(text).toMatch(/riptrm-exact .* 1\/1 .* stays positive/);
    expect(plots.map((path) => readFileSync(path, 'utf8').includes('exact'))).toEqual([true, true, true]);
  });

  it.each(['squared', 'unsquared'])(
    'gives the same %s run from files as from the seed that wrote them',
    async (objective) => {
      const flags = ['stable-system', ...TCG, '--start', 'b', '--tolerance', '1e-3', '--objective', objective];
      const [read] = (await experiment(...flags, '--data', folderOf(SYSTEM))).runs;
      const [generated] = (await experiment(...flags, '--seed', '2', '--starts', '2')).runs;
      expect(read).toMatchObject({ start: 'b', status: 'converged' });
      expect(read.objective).toBeCloseTo(generated.objective, 10);
    },
  );

  it('reads files as a spreadsheet saves them, and a start rounded to six digits', async () => {
    const files = { Z: '\ufeff2;2,0;-2\r\n0;2;-2\r\n0;0;1\r\n', initx_a: PCA.initx_a.replaceAll('.', ',') };
    const [run] = (await experiment('nonnegative-pca', ...TCG, '--data', folderOf(files))).runs;
    expect(run.objective).toBeCloseTo(-3, 12);
    expect(run.weakSecondOrder).toBe(true);
  });

  it('forms no matrix for a large instance', async () => {
    const { runs, plots } = await experiment('nonnegative-pca', '--size', '201', '--tolerance', '0.01');
    expect(runs.map(({ solver, curvature }) => [solver, curvature])).toEqual([
      ['riptrm-tcg', null],
      ['ralm', null],
    ]);
    expect(plots).toHaveLength(2);
  });

  it.each(['noisyX_5', 'constset', 'initR_b', 'initJ_a'])('names a missing %s', async (name) => {
    const folder = folderOf(SYSTEM);
    rmSync(join(folder, `${name}.csv`));
    await expect(experiment('stable-system', '--data', folder)).rejects.toThrow(
      `${name}.csv: cannot read it: no such file`,
    );
  });

  it.each([
    [{ noisyX_2: '1 2\n3 4' }, /noisyX_2.csv: expected 5 × 20.*found 2 × 2/],
    [{ noisyX_3: '1 2\n'.repeat(5) }, /noisyX_3.csv: expected 5 × 20/],
    [{ initQ_b: '1 0\n0 1' }, /initQ_b.csv: expected 5 rows of 5/],
    [{ initR_a: SYSTEM.initJ_a }, /initR_a.csv/],
    [{ constset: '0 1 2' }, /constset.csv: expected rows of type/],
    [{ constset: '0 0 5 0.5 1 0' }, /constset.csv, row 1: index 5/],
    [{ constset: '3 0 0 0.5 1 0' }, /constset.csv, row 1: the type is 3/],
    [{ constset: '0 0 0 1 0.5 0' }, /constset.csv, row 1: .* no interior/],
    [{ constset: '0 0 0 90 99 0' }, /_a.csv: the start must be strictly feasible, but constraint 0/],
    [{ initineqLagmult: '1\n1' }, /initineqLagmult.csv: expected 16 numbers/],
    [{ initineqLagmult: '0\n'.repeat(16) }, /initineqLagmult.csv: multiplier 0 is 0/],
    [{ Z: '1 2 3\n4 5 6' }, /Z.csv: expected a square matrix/],
    [{ Z: '1 2\nnan 4' }, /Z.csv, line 2/],
    [{ initx_a: '0.6\n0.8' }, /initx_a.csv: expected 3 numbers/],
    [{ initx_a: '0.6\n0.8\n0' }, /initx_a.csv: the start must be strictly feasible/],
  ])('refuses the data with %j', async (changed, message) => {
    const [name, files] = Object.keys(changed)[0] in PCA ? ['nonnegative-pca', PCA] : ['stable-system', SYSTEM];
    const error = await experiment(name, '--data', folderOf({ ...files, ...changed })).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it.each([
    ['rosenbrock --size 3', 'applies only to nonnegative-pca'],
    ['rosenbrock --data .', 'no data'],
    ['rosenbrock --start z', 'no start "z", only a'],
    ['rosenbrock --solver newton', 'Expected one of riptrm-tcg'],
    ['nonnegative-pca --size 1', 'Expected 2 to'],
    ['nonnegative-pca --data nowhere', 'nowhere: cannot read the folder'],
  ])('refuses %s', async (line, message) => {
    await expect(experiment(...line.split(' '))).rejects.toThrow(message);
  });
});
