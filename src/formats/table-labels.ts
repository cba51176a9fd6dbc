// Which of a table's first rows and columns are surely labels, and which only may be.
import { InputError } from './input-error.ts';
import type { Layout } from './matrix.ts';
import { quoted } from './spelling.ts';
import { isDate, isNumber, isWord, widthOf, type Row } from './table-cells.ts';

/** A second way to read a table. In the first, commas separate and every number is data. */
export interface Doubt {
  readonly line: number;
  readonly question: string;
  /** The keys that choose the first reading, and those that choose the second. */
  readonly layouts: readonly [Layout, Layout];
  /** Whether the second may be taken unasked if it alone fits. One that skips numbers never may. */
  readonly mayBeTaken?: boolean;
}

/** So many columns are looked at for a doubt, which bounds the time on a wide table. */
const SAMPLE = 1000;
const INDEX_NAME = /^((\w+_)?id|idx|index|level_\d+|row|key|name|\.\.\.\d+)$/i;

const isLabel = (cell = ''): boolean => isWord(cell) || isDate(cell);
const isText = (cell: string): boolean => isLabel(cell) || /^[\p{Sc}%°]$/u.test(cell);
const isWhole = (cell = ''): boolean => /^-?\d+$/.test(cell);
const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);
const isDistinct = (keys: readonly string[]): boolean => new Set(keys).size === keys.length;
const countsFrom = (first: number, keys: readonly string[]): boolean => keys.every((key, k) => key === `${first + k}`);
const columnOf = (rows: readonly Row[], j: number): string[] => rows.map(({ cells }) => cells[j] ?? '');
/** R quotes the names of rows, and not the numbers. */
const hasQuotedName = ({ text }: Row): boolean => /^"\d[\d.]*".*[^"]$/.test(text.trim()) && !/","/.test(text);

/** The number of rows above the data. One that holds a number needs a mark that no row of data could have. */
export function headingCount(rows: readonly Row[], delimiter: string, place: string): number {
  const last = rows[rows.length - 1];
  const width = widthOf(last);
  const labels = last.cells.findLastIndex((cell, j) => j < width - 1 && isLabel(cell));
  const firstIndexed = rows.findLastIndex((row) => !isWhole(row.cells[0]) || widthOf(row) < width) + 1;
  const index = columnOf(rows.slice(firstIndexed), 0);
  const indexed = labels >= 0 || (index.length > 1 && countsFrom(0, index));
  const lastQuoted = rows.findLast(({ text }) => text.trim().endsWith('"'));
  function isHeading(row: Row, k: number): boolean {
    const [corner, ...names] = row.cells.slice(0, widthOf(row));
    // R quotes a header, whatever it holds.
    if (widthOf(row) === 0 || (row === lastQuoted && /^"\w*"/.test(row.text))) return true;
    const isBelowHeader = k > 0 && widthOf(rows[k - 1]) === width;
    if (!row.cells.some(isNumber)) {
      // Units, such as ",-,$", have no label where a row would.
      if (labels >= 0 && corner === '') return true;
      // Beside labels, a label with nothing but missing values is a row, unless it is a title or a header follows.
      const isRow = labels >= 0 && row.cells.length >= width && !row.cells.slice(labels + 1).some(isText);
      if (isRow && (names.length > 0 || isBelowHeader)) return false;
      return row.cells.some(isLabel);
    }
    // pandas has a row for each level of the columns, with an empty corner above the index.
    const hasCorner = last.cells[0] !== '' && (corner === '' || (isWord(corner) && isDate(last.cells[0])));
    const mayBeNames = k === 0 || names.every((name) => isWhole(name) || !isNumber(name));
    if (width > 1 && hasCorner && ((indexed && mayBeNames) || countsFrom(0, names))) return true;
    // Between spaces, an empty corner does not show.
    if (delimiter === ' ' && indexed && widthOf(row) < width && countsFrom(0, row.cells)) return true;
    if (!isWord(corner)) return false;
    if (delimiter !== ' ' && isBelowHeader && row.cells.length >= width) return false;
    if (labels >= 0 && widthOf(row) === width && names.slice(labels).every(isNumber)) return false;
    // Spaces split a title too. It has no two numbers side by side, and is not a row that is cut short.
    const hasRun = names.some((name, j) => isNumber(name) && isNumber(names[j + 1]));
    const isTitle = !hasRun && names.slice(labels + 1).some(isWord);
    const isBrief = labels < 0 && names.length === 1 && width > 2;
    if (delimiter === ' ' && (isBrief || (isTitle && (labels < 0 || names.length > width)))) return true;
    const cause = `the line that begins with ${quoted(corner)} may be a damaged row or a header`;
    const advice = `correct it, or name the file as { "file": …, "skipRows": ${rows[k + 1].line - 1} }`;
    throw new InputError(`${place}, line ${row.line}`, `${cause}; ${advice}`);
  }
  return rows.findIndex((row, k) => row === last || !isHeading(row, k));
}

/** The number of columns that surely name the rows. */
export function labelCount(headings: readonly Row[], rows: readonly Row[], isHeaded: boolean): number {
  const width = widthOf(rows[rows.length - 1]);
  // pandas and R leave the corner of the header empty, and pandas calls that "Unnamed: 0" once it has read it back.
  const names = headings.find((row) => widthOf(row) === width)?.cells.slice(0, width) ?? [];
  const corner = names.findIndex((name) => !/^(Unnamed: \d+(\.\d+)*)?$/.test(name));
  const unnamed = corner > 0 && names.slice(corner).every(Boolean) && rows[0].cells[corner - 1] !== '' ? corner : 0;
  let count = Math.max(unnamed, Number(rows.every(hasQuotedName)));
  for (let j = count; j < width - 1 && (isHeaded || rows.length > 1); j++) {
    const cells = columnOf(rows, j);
    const isNamed = INDEX_NAME.test(names[j] ?? '');
    if (!cells.some(isNumber) && (isNamed || (cells.some(isLabel) && cells.every(Boolean)))) count = j + 1;
    else if (!cells.every(isWhole)) break;
  }
  return count;
}

/** Whether whole numbers stand apart from the `rest`: they count from 0, are years, or are written unlike it. */
function standApart(keys: readonly string[], rest: readonly string[], isNamed = false): boolean {
  if (rest.length === 0 || !keys.every(isWhole)) return false;
  if (countsFrom(0, keys)) return isNamed || keys.length > 2 || rest.length > keys.length || !rest.every(isWhole);
  if (keys.every(isYear) && !rest.some(isYear)) return true;
  // A program that writes 4.0 would not write a datum as 7.
  if (!rest.some(isWhole)) return isNamed || keys.length > 2 || rest.some((cell) => /[.,]0+$/.test(cell));
  return isNamed && keys.length > 2 && countsFrom(1, keys);
}

/** Beside a column of words, nothing tells `country,2019,2020` from a row of data. */
export function headerDoubt([first, ...below]: readonly Row[], labels: number, header?: Row): Doubt[] {
  const [names, ...rest] = [first, ...below].map((row) =>
    row.cells.slice(labels, Math.min(widthOf(row), labels + SAMPLE)),
  );
  const lacksHeader = labels > 0 && isWord(first.cells[0]) && !(header && widthOf(header) === widthOf(first));
  if (below.length === 0 || !isDistinct(names) || !(lacksHeader || standApart(names, rest.flat()))) return [];
  const question = `the row ${names.slice(0, 3).join(', ')}${names.length > 3 ? ', …' : ''} may be data or a header`;
  return [{ line: first.line, question, layouts: [{ skipRows: first.line - 1 }, { skipRows: first.line }] }];
}

export function indexDoubt(rows: readonly Row[], labels: number, header?: Row): Doubt[] {
  const width = widthOf(rows[rows.length - 1]);
  if (width < labels + 2 || (rows.length < 2 && !header)) return [];
  const [keys, named] = [columnOf(rows, labels), header ? widthOf(header) : 0];
  const rest = rows.flatMap(({ cells }) => cells.slice(labels + 1, Math.min(width, labels + SAMPLE)));
  // Labels that tell the rows apart need no further level. R's write.table has no name for its index.
  const isComplete = labels > 0 && isDistinct(rows.map(({ cells }) => cells.slice(0, labels).join()));
  const name = (named === width && header?.cells[labels]) || '';
  const byName = INDEX_NAME.test(name) || (name === 'X' && countsFrom(1, keys));
  const byPlace = keys.every(isWhole) && (labels > 0 || (named > 1 && named === width - 1));
  if (!byName && (isComplete || !(byPlace || standApart(keys, rest, named > 0 && rows.length > 1)))) return [];
  const layouts = [{ skipColumns: labels }, { skipColumns: labels + 1 }] as const;
  return [{ line: rows[0].line, question: `column ${labels + 1} may be data or an index`, layouts }];
}
