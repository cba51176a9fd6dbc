// A matrix from Octave's own text format, in which comments say how the numbers below them are laid out.
import { InputError } from './input-error.ts';
import { LIMITS } from './limits.ts';
import { countMatches, linesOf } from './lines.ts';
import type { Data } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { checkedSize, COMPLEX, denseData, sparseData, HAS_TOO_MANY, type Variable } from './stored-array.ts';

const HEADER = /^[#%] name: (.*)\n[#%] type: (?:global )?(.*)$/gm;
const NUMERIC = /^(?!.*struct).*(matrix|scalar|bool|range)$/;

export const isOctaveText = (text: string): boolean => text.search(HEADER) >= 0;

interface Section {
  readonly name: string;
  readonly type: string;
  readonly line: number;
  /** What follows the type, from the end of its line. */
  readonly body: string;
}

/** The fields of a struct count as variables. */
function sectionsIn(text: string): Section[] {
  const [preamble, ...parts] = text.split(HEADER);
  let next = countMatches(preamble, /\n/g, Infinity) + 1;
  return Array.from({ length: parts.length / 3 }, (_, k) => {
    const [name, type, body] = parts.slice(3 * k, 3 * k + 3);
    const line = next;
    next += countMatches(body, /\n/g, Infinity) + 1;
    return { name: name.trim(), type: type.trim(), line, body };
  });
}

/** base:increment:limit reaches a limit that it misses only by rounding. */
function rangeLength(base: number, limit: number, increment: number): number {
  const length = Math.floor((limit - base) / increment) + 1;
  return length + Number(Math.abs(base + length * increment - limit) <= 3 * Number.EPSILON * Math.abs(limit));
}

function dataOf({ name, type, line, body }: Section, place: string): Data {
  const refuse = (cause: string, at = line) => new InputError(`${place}, line ${at}`, `${quoted(name)} ${cause}`);
  if (type.includes('complex')) throw refuse(COMPLEX);
  const fields = new Map<string, string>();
  const field = (key: string): number => Number(fields.get(key) ?? fields.get('size') ?? 1);
  const isSparse = /sparse|diagonal|permutation/.test(type);
  const numbers: number[] = [];
  for (const { line: k, text } of linesOf(body)) {
    const [, key, value = ''] = /^\s*[#%] *([^:]*)(?::(.*))?$/.exec(text) ?? [];
    if (key !== undefined) {
      fields.set(key.trim(), value.trim());
      const sides = [field('rows'), field('columns')];
      checkedSize(isSparse ? [Math.max(...sides, field('nnz'))] : sides, refuse);
      continue;
    }
    for (const cell of text.match(/\S+/g) ?? []) {
      if (!Number.isFinite(Number(cell))) throw refuse(`holds ${quoted(cell)}, which is not a finite number`, line + k);
      const count = numbers.push(Number(cell));
      if (count <= 3 && count === Number(fields.get('ndims'))) checkedSize(numbers, refuse);
      if (count > 3 * LIMITS.entries) throw refuse(HAS_TOO_MANY);
    }
  }
  const columnMajor = fields.has('ndims');
  const shape = columnMajor ? numbers.splice(0, field('ndims')) : [field('rows'), field('columns')];
  if (type.endsWith('range')) {
    const [base, limit, increment] = numbers;
    // A range that stands still is saved with its length in place of its limit.
    const length = increment === 0 ? limit : rangeLength(base, limit, increment);
    if (length > LIMITS.entries) throw refuse(HAS_TOO_MANY);
    const clamped = increment > 0 ? Math.min : Math.max;
    const values = Float64Array.from({ length }, (_, k) => (increment ? clamped(base + k * increment, limit) : base));
    return denseData({ shape: [1, length], values, columnMajor }, refuse);
  }
  /** From `count` entries, each of which takes `each` of the numbers, at a row and a column that count from 0. */
  function sparse(count: number, each: number, entry: (k: number) => number[]): Data {
    if (numbers.length !== count * each)
      throw refuse(`should have ${plural(count * each, 'number')}, but has ${numbers.length}`);
    const [rows, columns, values] = [0, 1, 2].map((part) => Array.from({ length: count }, (_, k) => entry(k)[part]));
    return sparseData({ shape, rows, columns, values }, refuse);
  }
  if (type.includes('sparse'))
    return sparse(field('nnz'), 3, (k) => [numbers[3 * k] - 1, numbers[3 * k + 1] - 1, numbers[3 * k + 2]]);
  if (type.includes('diagonal')) return sparse(Math.min(...shape), 1, (k) => [k, k, numbers[k]]);
  if (type.includes('permutation'))
    return sparse(shape[0], 1, (k) => (fields.get('orient') === 'c' ? [numbers[k] - 1, k, 1] : [k, numbers[k] - 1, 1]));
  return denseData({ shape, values: Float64Array.from(numbers), columnMajor }, refuse);
}

/** Those that hold numbers. */
export const octaveVariables = (text: string, place: string): Variable[] =>
  sectionsIn(text)
    .filter(({ type }) => NUMERIC.test(type))
    .map((section) => ({ name: section.name, read: () => dataOf(section, place) }));
