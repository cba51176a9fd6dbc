// A matrix from Octave's own text format, in which comments say how the numbers below them are laid out.
import { InputError } from './input-error.ts';
import { grouped, LIMITS } from './limits.ts';
import type { Matrix } from './matrix.ts';
import { plural, quoted } from './spelling.ts';

const HEADER = /^[#%] name: (.*)\n[#%] type: (?:global )?(.*)$/gm;
const NUMERIC = /^(?!.*struct).*(matrix|scalar|bool|range)$/;

export const isOctaveText = (text: string): boolean => text.search(HEADER) >= 0;

interface Variable {
  readonly name: string;
  readonly type: string;
  readonly line: number;
  /** What follows the type. */
  readonly lines: string[];
}

/** The fields of a struct count as variables. */
function variablesIn(text: string): Variable[] {
  const [preamble, ...parts] = text.split(HEADER);
  let next = preamble.split('\n').length;
  return Array.from({ length: parts.length / 3 }, (_, k) => {
    const [name, type, body] = parts.slice(3 * k, 3 * k + 3);
    const [line, lines] = [next, body.split('\n').slice(1)];
    next += lines.length + 1;
    return { name: name.trim(), type: type.trim(), line, lines };
  });
}

/** base:increment:limit reaches a limit that it misses only by rounding. */
function rangeLength(base: number, limit: number, increment: number): number {
  const length = Math.floor((limit - base) / increment) + 1;
  return length + Number(Math.abs(base + length * increment - limit) <= 3 * Number.EPSILON * Math.abs(limit));
}

function matrixOf({ name, type, line, lines }: Variable, place: string): Matrix {
  const refuse = (cause: string, at = line) => new InputError(`${place}, line ${at}`, `${quoted(name)} ${cause}`);
  if (type.includes('complex')) throw refuse('is complex; save its real and imaginary parts apart');
  const fields = new Map<string, string>();
  const numbers: number[] = [];
  lines.forEach((text, k) => {
    const [, key, value = ''] = /^\s*[#%] *([^:]*)(?::(.*))?$/.exec(text) ?? [];
    if (key !== undefined) return void fields.set(key.trim(), value.trim());
    for (const cell of text.match(/\S+/g) ?? []) {
      if (!Number.isFinite(Number(cell)))
        throw refuse(`holds ${quoted(cell)}, which is not a finite number`, line + 2 + k);
      numbers.push(Number(cell));
    }
  });
  const field = (key: string): number => Number(fields.get(key) ?? fields.get('size') ?? 1);
  const isRange = type.endsWith('range');
  const [base, limit, increment] = numbers;
  let shape = fields.has('ndims') ? numbers.splice(0, field('ndims')) : [field('rows'), field('columns')];
  // A range that stands still is saved with its length in place of its limit.
  if (isRange) shape = [1, increment === 0 ? limit : rangeLength(base, limit, increment)];
  const [rows, columns] = shape;
  if (shape.length !== 2 || !shape.every((size) => Number.isInteger(size) && size > 0))
    throw refuse(`is ${shape.join(' × ')}; save a matrix that has rows and columns, and no third dimension`);
  if (rows * columns > LIMITS.entries) throw refuse(`has more than the limit of ${grouped(LIMITS.entries)} entries`);

  const entries = new Float64Array(rows * columns);
  /** Sets `count` entries, each from `each` of the numbers, at a row and a column that count from 0. */
  function fill(count: number, each: number, entry: (k: number) => [number, number, number]): Matrix {
    if (!isRange && numbers.length !== count * each)
      throw refuse(`should have ${plural(count * each, 'number')}, but has ${numbers.length}`);
    for (let k = 0; k < count; k++) {
      const [i, j, value] = entry(k);
      if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && j >= 0 && i < rows && j < columns))
        throw refuse(`is ${rows} × ${columns}, but has an entry at (${i + 1}, ${j + 1})`);
      entries[i * columns + j] = value;
    }
    return { rows, columns, entries };
  }
  const clamped = increment > 0 ? Math.min : Math.max;
  if (isRange) return fill(columns, 0, (k) => [0, k, increment ? clamped(base + k * increment, limit) : base]);
  if (type.includes('sparse'))
    return fill(field('nnz'), 3, (k) => [numbers[3 * k] - 1, numbers[3 * k + 1] - 1, numbers[3 * k + 2]]);
  if (type.includes('diagonal')) return fill(Math.min(rows, columns), 1, (k) => [k, k, numbers[k]]);
  if (type.includes('permutation'))
    return fill(rows, 1, (k) => (fields.get('orient') === 'c' ? [numbers[k] - 1, k, 1] : [k, numbers[k] - 1, 1]));
  // Under "ndims" the entries go column by column.
  if (fields.has('ndims')) return fill(entries.length, 1, (k) => [k % rows, Math.floor(k / rows), numbers[k]]);
  return fill(entries.length, 1, (k) => [Math.floor(k / columns), k % columns, numbers[k]]);
}

/** The only variable that holds numbers, or the one that is `wanted`. */
export function parseOctaveText(text: string, place: string, wanted?: string): Matrix {
  const numeric = variablesIn(text).filter(({ type }) => NUMERIC.test(type));
  const found = numeric.filter(({ name }) => name === (wanted ?? name));
  if (found.length === 1) return matrixOf(found[0], place);
  if (numeric.length === 0) throw new InputError(place, 'the file holds no numbers');
  const names = [...new Set(numeric.map(({ name }) => name))];
  const advice =
    names.length < numeric.length
      ? 'save the matrix alone'
      : `name the file as { "file": …, "variable": ${quoted(names[0])} }`;
  throw new InputError(
    place,
    `it holds ${numeric
      .slice(0, 20)
      .map(({ name }) => quoted(name))
      .join(', ')}; ${advice}`,
  );
}
