// NIST's Matrix Market exchange format: a banner, comments, the size, then one entry on each line.
import { InputError } from './input-error.ts';
import { grouped, LIMITS } from './limits.ts';
import { linesOf } from './lines.ts';
import type { Data } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { COMPLEX, denseData, sparseData, HAS_TOO_MANY } from './stored-array.ts';

const BANNER = /^\s*%%?MatrixMarket\b(.*)/i;
const KINDS =
  /^matrix (coordinate|array) (real|double|integer|unsigned-integer|pattern) (general|symmetric|skew-symmetric|hermitian)$/;

export const isMatrixMarket = (text: string): boolean => BANNER.test(text);

/** The numbers on each line that is no comment. */
function* numberedLines(text: string, place: string): Generator<{ at: string; numbers: number[] }, void, void> {
  for (const { line, text: written } of linesOf(text)) {
    const cells = written.replace(/[%#].*/, '').match(/\S+/g);
    if (!cells) continue;
    const [at, numbers] = [`${place}, line ${line}`, cells.map((cell) => Number(cell.replace(/(?<=[\d.])d/i, 'e')))];
    const bad = numbers.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw new InputError(at, `${quoted(cells[bad])} is not a finite number`);
    yield { at, numbers };
  }
}

export function parseMatrixMarket(text: string, place: string): Data {
  const refuse = (cause: string) => new InputError(place, `it ${cause}`);
  const banner = (BANNER.exec(text)?.[1] ?? '').trim().toLowerCase().replace(/\s+/g, ' ');
  const [, layout, field, symmetry] = KINDS.exec(banner) ?? [];
  if (banner.includes('complex')) throw refuse(COMPLEX);
  if (!layout)
    throw refuse(`begins with ${quoted(banner)}, where a kind such as "matrix coordinate real general" belongs`);
  const lines = numberedLines(text, place);
  const { at = place, numbers: size = [] } = lines.next().value ?? {};
  const isSparse = layout === 'coordinate';
  if (size.length !== (isSparse ? 3 : 2) || !size.every((count) => Number.isInteger(count) && count >= 0))
    throw new InputError(at, `expected the numbers of rows${isSparse ? ', columns and entries' : ' and columns'}`);
  const [m, n] = size;
  /** What an entry is multiplied by across the diagonal, if only one triangle is stored. */
  const mirror = symmetry === 'general' ? 0 : symmetry === 'skew-symmetric' ? -1 : 1;
  if (mirror && m !== n) throw new InputError(at, `a ${symmetry} matrix is square, but this is ${m} × ${n}`);
  const expected = isSparse ? size[2] : mirror ? (n * (n + mirror)) / 2 : m * n;
  if (Math.max(expected, m, n, isSparse ? 0 : m * n) > LIMITS.entries) throw refuse(HAS_TOO_MANY);
  function checkCount(found: number): void {
    if (found !== expected)
      throw new InputError(at, `this line promises ${grouped(expected)} entries, but ${grouped(found)} follow`);
  }

  if (!isSparse) {
    const stored = new Float64Array(expected);
    let found = 0;
    // Numbers past those promised fall off the end, and are only counted.
    for (const { numbers } of lines) for (const value of numbers) stored[found++] = value;
    checkCount(found);
    if (!mirror) return denseData({ shape: [m, n], values: stored, columnMajor: true }, refuse);
    const values = new Float64Array(n * n);
    for (let j = 0, k = 0; j < n; j++)
      for (let i = mirror > 0 ? j : j + 1; i < n; i++) values[j * n + i] = mirror * (values[i * n + j] = stored[k++]);
    return denseData({ shape: [n, n], values, columnMajor: false }, refuse);
  }

  const [rows, columns, values]: number[][] = [[], [], []];
  const width = field === 'pattern' ? 2 : 3;
  const below = new Map<number, boolean>();
  let found = 0;
  for (const { at, numbers } of lines) {
    const [i, j, value = 1] = numbers;
    if (numbers.length !== width)
      throw new InputError(at, `expected ${plural(width, 'number')}, found ${numbers.length}`);
    if (![i, j].every(Number.isInteger) || i < 1 || j < 1 || i > m || j > n)
      throw new InputError(at, `(${i}, ${j}) is outside a ${m} × ${n} matrix, whose rows and columns count from 1`);
    if (++found > expected) continue;
    rows.push(i - 1);
    columns.push(j - 1);
    values.push(value);
    if (!mirror || i === j) continue;
    // Either triangle will do, but an entry that is in both would count twice.
    const pair = Math.min(i, j) * (n + 1) + Math.max(i, j);
    if (below.get(pair) === i < j)
      throw new InputError(at, `(${i}, ${j}) mirrors an earlier entry; a ${symmetry} file holds one triangle`);
    below.set(pair, i > j);
    rows.push(j - 1);
    columns.push(i - 1);
    values.push(mirror * value);
  }
  checkCount(found);
  return sparseData({ shape: [m, n], rows, columns, values }, refuse);
}
