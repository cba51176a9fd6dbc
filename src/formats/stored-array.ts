// What the formats that state an array's shape have in common: choosing a variable, checking it, and ordering its entries.
import { fromTriplets, toDense, type SparseMatrix } from '../linalg/sparse.ts';
import type { Vector } from '../linalg/vector.ts';
import { InputError } from './input-error.ts';
import { grouped, LIMITS, TOO_MANY_ENTRIES } from './limits.ts';
import type { Data } from './matrix.ts';
import { plural, quoted } from './spelling.ts';

/** An error whose `cause` continues a sentence about the array. */
export type Refuse = (cause: string) => InputError;

export interface Variable {
  /** Empty in a format that holds only one. A struct's field is `struct.field`. */
  readonly name: string;
  /** Only the variable that is asked for has to be readable. */
  read(refuse: Refuse): Data;
}

export const COMPLEX = 'is complex; save its real and imaginary parts apart';
export const HAS_TOO_MANY = `has ${TOO_MANY_ENTRIES}`;
/** About two lines of a message. */
const MOST_NAMED = 20;

function checkShape(shape: readonly number[], most: number, refuse: Refuse): void {
  if (shape.length > most || !shape.every((size) => Number.isInteger(size) && size > 0))
    throw refuse(`is ${shape.join(' × ')}; save a matrix that has rows and columns, or a list of such matrices`);
}

/** The number of entries. A reader asks as soon as it has the shape, before it takes memory for them. */
export function checkedSize(shape: readonly number[], refuse: Refuse): number {
  const size = shape.reduce((product, side) => product * side, 1);
  if (size > LIMITS.entries) throw refuse(HAS_TOO_MANY);
  return size;
}

function checkFinite(values: ArrayLike<number>, refuse: Refuse): void {
  for (let k = 0; k < values.length; k++)
    if (!Number.isFinite(values[k])) throw refuse(`holds ${values[k]}, as number ${grouped(k + 1)} of those stored`);
}

interface DenseArray {
  readonly shape: readonly number[];
  readonly values: Vector;
  /** Whether the first index runs fastest. */
  readonly columnMajor: boolean;
  /** Which of three indices counts the matrices: NumPy's first, or by default MATLAB's last. */
  readonly stackedAlong?: 'first' | 'last';
}

/** One index makes a column, and three a list of matrices. */
export function denseData({ shape, values, columnMajor, stackedAlong }: DenseArray, refuse: Refuse): Data {
  checkShape(shape, 3, refuse);
  const [a = 1, b = 1, c = 1] = shape;
  checkedSize(shape, refuse);
  if (values.length !== a * b * c) throw refuse(`should have ${plural(a * b * c, 'number')}, but has ${values.length}`);
  checkFinite(values, refuse);
  const [sizes, strides] = [[a, b, c], columnMajor ? [1, a, a * b] : [b * c, c, 1]];
  const axes = shape.length === 3 && stackedAlong === 'first' ? [0, 1, 2] : [2, 0, 1];
  const [[count, rows, columns], [next, down, across]] = [sizes, strides].map((of) => axes.map((axis) => of[axis]));
  const entries = new Float64Array(values.length);
  for (let k = 0, at = 0; k < count; k++)
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++) entries[at++] = values[k * next + i * down + j * across];
  return shape.length === 3 ? { count, rows, columns, items: entries } : { rows, columns, entries };
}

type Triplets = { readonly shape: readonly number[] } & Record<'rows' | 'columns' | 'values', ArrayLike<number>>;

/** Rows and columns count from 0. */
export function sparseData({ shape, rows, columns, values }: Triplets, refuse: Refuse): SparseMatrix {
  checkShape(shape, 2, refuse);
  const [m, n = 1] = shape;
  if (Math.max(m, n, values.length) > LIMITS.entries) throw refuse(HAS_TOO_MANY);
  if (rows.length !== values.length || columns.length !== values.length)
    throw refuse('is damaged: its values and their places differ in number');
  checkFinite(values, refuse);
  const within = (index: number, size: number): boolean => Number.isInteger(index) && index >= 0 && index < size;
  for (let k = 0; k < values.length; k++) {
    if (within(rows[k], m) && within(columns[k], n)) continue;
    throw refuse(`is ${m} × ${n}, but has an entry at (${rows[k] + 1}, ${columns[k] + 1})`);
  }
  return fromTriplets(m, n, rows, columns, values);
}

/** The row (or column) of each of `count` entries, from where each row (or column) starts among them. */
export function expandStarts(starts: Vector, count: number, refuse: Refuse): Int32Array {
  if (starts[0] !== 0 || starts.at(-1) !== count || starts.some((start, k) => start < starts[k - 1]))
    throw refuse('is damaged: its values and their places differ in number');
  const indices = new Int32Array(count);
  for (let k = 1; k < starts.length; k++) indices.fill(k - 1, starts[k - 1], starts[k]);
  return indices;
}

/** The first matrix gives the shape, so the others are only read if all fit the limit. */
export function listOfMatrices(variables: readonly Variable[], refuse: Refuse): Data {
  const first = variables[0].read(refuse);
  const [count, { rows, columns }] = [variables.length, first];
  const items = new Float64Array(checkedSize([count, rows, columns], refuse));
  variables.forEach((variable, k) => {
    const matrix = k === 0 ? first : variable.read(refuse);
    if ('items' in matrix || matrix.rows !== rows || matrix.columns !== columns)
      throw refuse(`must hold matrices of one shape, but number ${k + 1} is not ${rows} × ${columns}`);
    items.set('entries' in matrix ? matrix.entries : toDense(matrix), k * rows * columns);
  });
  return { count, rows, columns, items };
}

/** The only variable, or the one that is `wanted`. A field's own name is enough, if no other has it. */
export function readVariable(variables: readonly Variable[], place: string, wanted?: string): Data {
  if (variables.length === 0) throw new InputError(place, 'the file holds no numbers');
  if (wanted !== undefined && variables[0].name === '')
    throw new InputError(place, 'it holds one array, which has no name; leave out "variable"');
  const exact = variables.filter(({ name }) => name === (wanted ?? name));
  const found = exact.length > 0 ? exact : variables.filter(({ name }) => name.endsWith(`.${wanted}`));
  const subject = found[0]?.name ? quoted(found[0].name) : 'it';
  if (found.length === 1) return found[0].read((cause) => new InputError(place, `${subject} ${cause}`));
  const names = variables.map(({ name }) => quoted(name));
  const advice =
    new Set(names).size < names.length
      ? 'save the matrix alone'
      : `name the file as { "file": …, "variable": ${names[0]} }`;
  throw new InputError(place, `it holds ${names.slice(0, MOST_NAMED).join(', ')}; ${advice}`);
}
