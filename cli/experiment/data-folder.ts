// The folders of github.com/shirokumakur0/Riemannian-interior-point-trust-region-method, under dataset/.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Instance, NamedStart } from '../../src/experiments/instance.ts';
import { nonnegativePca } from '../../src/experiments/nonnegative-pca.ts';
import { TRAJECTORY_COUNT } from '../../src/experiments/stable-system-recipe.ts';
import { stableSystem, type LossName, type Prior, type StableSystemData } from '../../src/experiments/stable-system.ts';
import { InputError } from '../../src/formats/input-error.ts';
import type { Matrix } from '../../src/formats/matrix.ts';
import { plural } from '../../src/formats/spelling.ts';
import { column, toRows } from '../../src/linalg/matrix.ts';
import { concatenate, norm, type Vector } from '../../src/linalg/vector.ts';
import type { FactorSpec } from '../../src/manifolds/spec.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { describeFileError } from '../file-error.ts';
import { readMatrixFile } from '../input/matrix-file.ts';

/** Most of the solvers form the Hessian, whose order, about 3n²/2, is then 3,775. */
const MAX_SYSTEM_SIZE = 50;

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    throw new InputError(folder, `cannot read the folder: ${describeFileError(error)}`);
  }
}

/** The names in files such as initJ_a.csv, in order. With none, `a`, so that the error names a file. */
function startNames(folder: string, pattern: RegExp): string[] {
  const names = new Set(filesIn(folder).flatMap((file) => pattern.exec(file)?.[1] ?? []));
  return names.size > 0 ? [...names].sort((a, b) => a.length - b.length || (a < b ? -1 : 1)) : ['a'];
}

/** The shape that is `expected` settles a table with two readings. */
const readShaped = (path: string, expected: string, fits: (matrix: Matrix) => boolean): Matrix =>
  readMatrixFile(path, (matrix) => {
    if (fits(matrix)) return matrix;
    throw new InputError(path, `expected ${expected}, found ${matrix.rows} × ${matrix.columns}`);
  });

const readSquare = (path: string): Matrix =>
  readShaped(path, 'a square matrix, 2 × 2 or larger', ({ rows, columns }) => rows === columns && rows >= 2);

/** A row or a column. */
function readVector(folder: string, file: string, length: number, why: string): Vector {
  const fits = ({ rows, columns }: Matrix): boolean => Math.min(rows, columns) === 1 && rows * columns === length;
  return readShaped(join(folder, file), `${plural(length, 'number')} in a column, ${why}`, fits).entries;
}

/** Undefined without the file, and the multipliers then start at 1. */
function readMultipliers(folder: string, count: number): Vector | undefined {
  const file = 'initineqLagmult.csv';
  if (!existsSync(join(folder, file))) return undefined;
  const y = readVector(folder, file, count, 'one for each constraint');
  const bad = y.findIndex((value) => !(value > 0));
  if (bad >= 0) throw new InputError(join(folder, file), `multiplier ${bad} is ${y[bad]}, but all must be positive`);
  return y;
}

function checkedStart(problem: Problem, start: NamedStart & { x: Vector }, place: string): NamedStart {
  const { constraints, objective } = problem.evaluate(start.x);
  const bad = constraints.findIndex((g) => !(g > 0));
  if (bad >= 0)
    throw new InputError(place, `the start must be strictly feasible, but constraint ${bad} is ${constraints[bad]}`);
  if (!Number.isFinite(objective)) throw new InputError(place, 'the objective is not finite at this start');
  return start;
}

/** Rows of `type i j a b`, and an optional sixth column that is not used. */
function readPriors(path: string, n: number): Prior[] {
  const expected = 'rows of type, i, j, a, b and the true value';
  const matrix = readShaped(path, expected, ({ columns }) => columns === 5 || columns === 6);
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

function readTrajectories(folder: string, n: number, sizedBy: string): Vector[] {
  const pathOf = (k: number): string => join(folder, `noisyX_${k}.csv`);
  const found: Matrix[] = [];
  for (let k = 1; k <= TRAJECTORY_COUNT || existsSync(pathOf(k)); k++) {
    const expected =
      k > 1
        ? `${n} × ${found[0].columns}, as in noisyX_1.csv`
        : `${n} rows, as in ${sizedBy}, and a column for each time`;
    const fits = ({ rows, columns }: Matrix): boolean =>
      rows === n && (k > 1 ? columns === found[0].columns : columns > 1);
    const matrix = readShaped(pathOf(k), expected, fits);
    const { columns, entries } = matrix;
    if (norm(column(entries, columns, 0)) === 0) throw new InputError(pathOf(k), 'the first state is zero');
    found.push(matrix);
  }
  return found.map(({ entries }) => entries);
}

export function readStableSystem(folder: string, loss: LossName): Instance & { data: StableSystemData } {
  const names = startNames(folder, /^init[JRQ]_(.+)\.csv$/);
  const sizedBy = `initJ_${names[0]}.csv`;
  const n = readSquare(join(folder, sizedBy)).rows;
  if (n > MAX_SYSTEM_SIZE)
    throw new InputError(join(folder, sizedBy), `a system is limited to ${MAX_SYSTEM_SIZE} states`);
  const data = {
    n,
    trajectories: readTrajectories(folder, n, sizedBy),
    priors: readPriors(join(folder, 'constset.csv'), n),
  };
  const problem = stableSystem(data, loss);
  const y = readMultipliers(folder, problem.constraintCount);
  function readFactor(file: string, spec: FactorSpec): Vector {
    const path = join(folder, file);
    const matrix = readShaped(
      path,
      `${n} × ${n}, as in ${sizedBy}`,
      ({ rows, columns }) => rows === n && columns === n,
    );
    return ontoManifold(spec, matrix.entries, path);
  }
  const starts = names.map((name) => {
    const factors = [...'JRQ'].map((factor) =>
      readFactor(`init${factor}_${name}.csv`, { kind: factor === 'J' ? 'skew' : 'spd', n }),
    );
    return checkedStart(problem, { name, x: concatenate(factors), y }, join(folder, `init{J,R,Q}_${name}.csv`));
  });
  return { problem, starts, data };
}

export function readNonnegativePca(folder: string): Instance {
  const names = startNames(folder, /^initx_(.+)\.csv$/);
  const { rows: n, entries } = readSquare(join(folder, 'Z.csv'));
  const problem = nonnegativePca(entries, n);
  const y = readMultipliers(folder, n);
  const starts = names.map((name) => {
    const file = `initx_${name}.csv`;
    const x = ontoManifold(
      problem.manifold,
      readVector(folder, file, n, 'one for each row of Z.csv'),
      join(folder, file),
    );
    return checkedStart(problem, { name, x, y }, join(folder, file));
  });
  return { problem, starts };
}
