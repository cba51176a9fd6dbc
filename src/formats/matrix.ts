import { z } from 'zod';
import { fromTriplets, rowIndices, toDense, type SparseMatrix } from '../linalg/sparse.ts';
import { toRows } from '../linalg/matrix.ts';
import type { Vector } from '../linalg/vector.ts';
import { grouped, LIMITS, TOO_MANY_ENTRIES } from './limits.ts';
import { plural, quoted } from './spelling.ts';
import { fieldError, type Path } from './input-error.ts';
import { isRecord, misspelling, unknownKey } from './strict.ts';

export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. */
  readonly entries: Vector;
}

/** Matrices of one shape. */
export interface MatrixList {
  readonly count: number;
  readonly rows: number;
  readonly columns: number;
  /** One matrix after another, each row by row: NumPy's order for the shape (count, rows, columns). */
  readonly items: Vector;
}

/** What a name in a problem's `data` may stand for, and what a matrix file may hold. */
export type Data = Matrix | SparseMatrix | MatrixList;

/** `values[k]` stands at (`rows[k]`, `columns[k]`), counted from 0. Values at one place add up. */
export interface SparseLike {
  readonly shape: ArrayLike<number>;
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A number, a column, or rows. */
export type MatrixLike = number | ArrayLike<number> | readonly ArrayLike<number>[];

const layout = {
  delimiter: z.enum([',', ';', '\t', ' ', '|']).optional().describe('What separates the columns.'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
  skipRows: z.int().nonnegative().optional().describe('The number of lines above the data.'),
  skipColumns: z.int().nonnegative().optional().describe('The number of columns of labels, on the left.'),
  truthValues: z.enum(['skip', 'read']).optional().describe('Whether TRUE and FALSE beside numbers are 1 and 0.'),
  blankLines: z.enum(['skip', 'zero']).optional().describe('What a blank line within a single column stands for.'),
  variable: z.string().optional().describe('Which variable to read, of several that NumPy, MATLAB or Octave saved.'),
};
const reference = { file: z.string().min(1).describe('Relative to the file that names it.'), ...layout };
export const matrixFileSchema = z.strictObject(reference, misspelling(reference));

/** A matrix file, and whatever about its layout is not to be detected. */
export type MatrixFile = z.output<typeof matrixFileSchema>;
export type Layout = Omit<MatrixFile, 'file'>;
export type MatrixLoader = (file: MatrixFile) => Data;

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${quoted(value)}`;
  if (value === null) return 'null, which is how NaN is often written';
  if (isList(value)) return 'a list';
  return isRecord(value) ? 'an object' : String(value);
}

const sidesOf = (value: unknown): number[] => (isList(value) ? [value.length, ...sidesOf(value[0])] : []);

/** A number, or lists that are nested up to `deepest` levels. The first list at each level sets the length of all. */
function toArray(value: unknown, deepest: number, place: string, path: Path): { shape: number[]; values: Vector } {
  const shape = sidesOf(value).slice(0, deepest);
  const size = shape.reduce((product, side) => product * side, 1);
  if (size > LIMITS.entries) throw fieldError(place, path, TOO_MANY_ENTRIES);
  const [values, at] = [new Float64Array(size), [] as number[]];
  let filled = 0;
  function fill(part: unknown, depth: number): void {
    if (depth === shape.length && Number.isFinite(part)) values[filled++] = part as number;
    else if (isList(part) && part.length === shape[depth]) {
      for (at[depth] = 0; at[depth] < part.length; at[depth]++) fill(part[at[depth]], depth + 1);
    } else {
      const row = depth + 1 < shape.length ? plural(shape[depth], 'row') : `a row of ${plural(shape[depth], 'number')}`;
      const wanted = depth < shape.length ? `${row} like the first` : depth > 0 ? 'a finite number' : 'finite numbers';
      const found = depth < shape.length && isList(part) ? part.length : describeValue(part);
      throw fieldError(place, [...path, ...at.slice(0, depth)], `expected ${wanted}, found ${found}`);
    }
  }
  fill(value, 0);
  return { shape, values };
}

const SPARSE_KEYS = ['shape', 'rows', 'columns', 'values'];

export const looksSparse = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !('file' in value) && SPARSE_KEYS.some((key) => key in value);

function toSparse(written: Record<string, unknown>, place: string, path: Path): SparseMatrix {
  const stray = Object.keys(written).find((key) => !SPARSE_KEYS.includes(key));
  if (stray !== undefined) throw fieldError(place, path, unknownKey(stray, SPARSE_KEYS));
  const [shape, down, across, values] = SPARSE_KEYS.map((key) => {
    if (written[key] === undefined) throw fieldError(place, [...path, key], 'missing');
    const found = toArray(written[key], 2, place, [...path, key]);
    if (found.shape[0] > 1 && found.shape[1] > 1) throw fieldError(place, [...path, key], 'expected a list of numbers');
    return found.values;
  });
  if (shape.length !== 2 || !shape.every((side) => Number.isInteger(side) && side >= 1 && side <= LIMITS.entries)) {
    const cause = `expected the numbers of rows and of columns, each from 1 to ${grouped(LIMITS.entries)}`;
    throw fieldError(place, [...path, 'shape'], cause);
  }
  [down, across].forEach((indices, axis) => {
    const field = [...path, SPARSE_KEYS[axis + 1]];
    if (indices.length !== values.length) {
      const cause = `expected ${plural(values.length, 'number')}, one for each value, found ${indices.length}`;
      throw fieldError(place, field, cause);
    }
    const k = indices.findIndex((index) => !(Number.isInteger(index) && index >= 0 && index < shape[axis]));
    if (k < 0) return;
    throw fieldError(place, [...field, k], `index ${indices[k]} is not a whole number from 0 to ${shape[axis] - 1}`);
  });
  return fromTriplets(shape[0], shape[1], down, across, values);
}

/** From a number, a list (a column), a list of rows, a list of such matrices, or a `SparseLike`. */
export function toData(value: unknown, place: string, path: Path): Data {
  if (looksSparse(value)) return toSparse(value, place, path);
  const { shape, values } = toArray(value, 3, place, path);
  const [rows = 1, columns = 1] = shape.slice(-2);
  return shape.length < 3 ? { rows, columns, entries: values } : { count: shape[0], rows, columns, items: values };
}

/** The JSON that `toData` reads back. */
export function dataAsJson(data: Data): unknown {
  const { rows, columns } = data;
  if ('entries' in data) return toRows(data.entries, rows);
  if ('items' in data) return toRows(data.items, data.count).map((item) => toRows(item, rows));
  return { shape: [rows, columns], rows: [...rowIndices(data)], columns: [...data.indices], values: [...data.values] };
}

/** `3 × 3`, `sparse 3 × 3` or `5 matrices of 3 × 3` */
export function describeData(data: Data): string {
  const shape = `${data.rows} × ${data.columns}`;
  if ('items' in data) return `${data.count} ${data.count === 1 ? 'matrix' : 'matrices'} of ${shape}`;
  return 'values' in data ? `sparse ${shape}` : shape;
}

/** One matrix with all its entries, for a reader that needs that. A list's matrices go one below another. */
export function denseMatrix(data: Data, place: string, path: Path = []): Matrix {
  const { rows, columns } = data;
  if ('entries' in data) return data;
  if ('items' in data) return { rows: data.count * rows, columns, entries: data.items };
  if (rows * columns <= LIMITS.entries) return { rows, columns, entries: toDense(data) };
  throw fieldError(place, path, TOO_MANY_ENTRIES);
}
