// The folders of github.com/shirokumakur0/Riemannian-interior-point-trust-region-method, under dataset/.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Instance } from '../../src/experiments/instance.ts';
import { nonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { TRAJECTORY_COUNT } from '../../src/experiments/stable-system-recipe.ts';
import { stableSystem, type LossName, type Prior, type StableSystemData } from '../../src/experiments/stable-system.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { denseMatrix, type Matrix } from '../../src/formats/matrix.ts';
import { column, toRows } from '../../src/linalg/matrix.ts';
import { concatenate, norm, type Vector } from '../../src/linalg/vector.ts';
import { factorsOf } from '../../src/registry/index.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { cannot } from '../file-error.ts';
import { withMatrixFiles } from '../input/matrix-file.ts';
import { readPointFile } from '../input/problem-file.ts';

/** Most of the solvers form the Hessian, whose order, about 3n²/2, is then 3,775. */
const MAX_SYSTEM_SIZE = 50;

/** The shape that is `expected` settles a table with two readings. */
const readShaped = (path: string, expected: string, fits: (rows: number, columns: number) => boolean): Matrix =>
  withMatrixFiles(path, ({ own }) => {
    const matrix = denseMatrix(own(), path);
    if (fits(matrix.rows, matrix.columns)) return matrix;
    throw new InputError(path, `expected ${expected}, found ${matrix.rows} × ${matrix.columns}`);
  });

const readSquare = (path: string): Matrix => readShaped(path, 'a square matrix from 2 × 2', (m, n) => m === n && n > 1);

/** The names in files such as initJ_a.csv, in order. With none, `a`, so that the error names a file. */
function startNames(folder: string): string[] {
  try {
    const names = new Set(readdirSync(folder).flatMap((file) => /^init[JRQx]_(.+)\.csv$/.exec(file)?.[1] ?? []));
    return names.size > 0 ? [...names].sort((a, b) => a.length - b.length || (a < b ? -1 : 1)) : ['a'];
  } catch (error) {
    throw cannot('read the folder', folder, error);
  }
}

/** Undefined without the file, and the multipliers then start at 1. */
function readMultipliers(path: string, count: number): Vector | undefined {
  if (!existsSync(path)) return undefined;
  const fits = (m: number, n: number): boolean => Math.min(m, n) === 1 && m * n === count;
  const { entries: y } = readShaped(path, `${count} numbers, one for each constraint`, fits);
  const bad = y.findIndex((value) => !(value > 0));
  if (bad >= 0) throw new InputError(path, `multiplier ${bad} is ${y[bad]}, but all must be positive`);
  return y;
}

/** Each start has a point file for each of the `variables`. */
function withStarts(problem: Problem, folder: string, names: string[], variables: string[]): Instance {
  const y = readMultipliers(join(folder, 'initineqLagmult.csv'), problem.constraintCount);
  const starts = names.map((name) => {
    const paths = variables.map((variable) => join(folder, `init${variable}_${name}.csv`));
    const parts = factorsOf(problem.manifold).map(({ spec: manifold }, k) =>
      ontoManifold(manifold, readPointFile(paths[k], { manifold, constraintCount: 0 }).x, paths[k]),
    );
    const [x, place] = [concatenate(parts), paths.join(', ')];
    const { constraints, objective } = problem.evaluate(x);
    const bad = constraints.findIndex((g) => !(g > 0));
    if (bad >= 0)
      throw new InputError(place, `the start must be strictly feasible, but constraint ${bad} is ${constraints[bad]}`);
    if (!Number.isFinite(objective)) throw new InputError(place, 'the objective is not finite at this start');
    return { name, x, y };
  });
  return { problem, starts };
}

/** The sixth column may be left out, since it is not used. */
function readPriors(path: string, n: number): Prior[] {
  const matrix = readShaped(path, 'rows of type, i, j, a, b and the true value', (_, width) => [5, 6].includes(width));
  return toRows(matrix.entries, matrix.rows).map(([type, row, column, a, b], k) => {
    const refuse = (cause: string) => new InputError(`${path}, row ${k + 1}`, cause);
    const index = [row, column].find((value) => !(Number.isInteger(value) && value >= 0 && value < n));
    if (index !== undefined) throw refuse(`index ${index} is not a whole number from 0 to ${n - 1}`);
    if (type === 2) return { row, column, centre: a, radius: b };
    if (type !== 0 && type !== 1) throw refuse(`the type is ${type}, but must be 0, 1 or 2`);
    if (!(a < b)) throw refuse(`the interval from ${a} to ${b} has no interior`);
    return { row, column, lower: a, upper: b };
  });
}

function readTrajectories(folder: string, n: number): Vector[] {
  const pathOf = (k: number): string => join(folder, `noisyX_${k}.csv`);
  const first = readShaped(pathOf(1), `${n} rows, and a column for each time`, (m, times) => m === n && times > 1);
  const found: Vector[] = [];
  for (let k = 1; k <= TRAJECTORY_COUNT || existsSync(pathOf(k)); k++) {
    const fits = (m: number, times: number): boolean => m === n && times === first.columns;
    const { columns, entries } = readShaped(pathOf(k), `${n} × ${first.columns}, as in noisyX_1.csv`, fits);
    if (norm(column(entries, columns, 0)) === 0) throw new InputError(pathOf(k), 'the first state is zero');
    found.push(entries);
  }
  return found;
}

export function readStableSystem(folder: string, loss: LossName): Instance & { data: StableSystemData } {
  const names = startNames(folder);
  const sizedBy = join(folder, `initJ_${names[0]}.csv`);
  const n = readSquare(sizedBy).rows;
  if (n > MAX_SYSTEM_SIZE) throw new InputError(sizedBy, `a system is limited to ${MAX_SYSTEM_SIZE} states`);
  const data = { n, trajectories: readTrajectories(folder, n), priors: readPriors(join(folder, 'constset.csv'), n) };
  return { ...withStarts(stableSystem(data, loss), folder, names, ['J', 'R', 'Q']), data };
}

export function readNonnegativePca(folder: string): Instance {
  const [names, { rows, entries }] = [startNames(folder), readSquare(join(folder, 'Z.csv'))];
  return withStarts(nonnegativePca(entries, rows), folder, names, ['x']);
}
