import { z } from 'zod';
import { allFinite, toVector, type Vector } from '../linalg/vector.ts';
import { grouped, LIMITS } from './limits.ts';
import { plural, quoted } from './spelling.ts';
import { fieldError, isRecord, misspelling, type Path } from './strict.ts';

export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Row by row. */
  readonly entries: Vector;
}

/** A number, a column, or rows. */
export type MatrixLike = number | ArrayLike<number> | readonly ArrayLike<number>[];

const layout = {
  delimiter: z.enum([',', ';', '\t', ' ', '|']).optional().describe('What separates the columns.'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
  skipRows: z.int().nonnegative().optional().describe('The number of lines above the data.'),
  skipColumns: z.int().nonnegative().optional().describe('The number of columns of labels, on the left.'),
  variable: z.string().optional().describe('Which variable to read, of several that Octave saved.'),
};
const reference = { file: z.string().min(1).describe('Relative to the file that names it.'), ...layout };
export const matrixFileSchema = z.strictObject(reference, misspelling(reference));

/** A matrix file, and whatever about its layout is not to be detected. */
export type MatrixFile = z.output<typeof matrixFileSchema>;
export type Layout = Omit<MatrixFile, 'file'>;
export type MatrixLoader = (file: MatrixFile) => Matrix;

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${quoted(value)}`;
  if (value === null) return 'null, which is how NaN is often written';
  if (isList(value)) return 'a list';
  return isRecord(value) ? 'an object' : String(value);
}

function numbersIn(list: ArrayLike<unknown>, place: string, path: Path): ArrayLike<number> {
  for (let k = 0; k < list.length; k++) {
    if (Number.isFinite(list[k])) continue;
    throw fieldError(place, [...path, k], `expected a finite number, found ${describeValue(list[k])}`);
  }
  return list as ArrayLike<number>;
}

/** A matrix from a number, a list (a column), or a list of rows. */
export function toMatrix(value: unknown, place: string, path: Path): Matrix {
  if (typeof value === 'number' && allFinite([value])) return { rows: 1, columns: 1, entries: toVector([value]) };
  if (!isList(value)) throw fieldError(place, path, `expected finite numbers, found ${describeValue(value)}`);
  const [rows, first] = [value.length, value[0]];
  const columns = isList(first) ? first.length : 1;
  if (rows * columns > LIMITS.entries) {
    throw fieldError(place, path, `more than the limit of ${grouped(LIMITS.entries)} entries`);
  }
  if (!isList(first)) return { rows, columns, entries: new Float64Array(numbersIn(value, place, path)) };
  const entries = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    const row = value[i];
    if (!isList(row) || row.length !== columns) {
      const found = isList(row) ? row.length : describeValue(row);
      throw fieldError(
        place,
        [...path, i],
        `expected a row of ${plural(columns, 'number')} like the first, found ${found}`,
      );
    }
    entries.set(numbersIn(row, place, [...path, i]), i * columns);
  }
  return { rows, columns, entries };
}
