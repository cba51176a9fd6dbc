// A matrix from a table of text. What is skipped is never something that might have been a number.
import { InputError } from './input-error.ts';
import { grouped, LIMITS } from './limits.ts';
import type { Layout, Matrix } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { isMissing, isNumber, splitTable, type Decide, type Row } from './table-cells.ts';

/** A word, as opposed to a number, a damaged number or a missing one. */
const isLabel = (cell = ''): boolean => /\p{L}/u.test(cell) && !isMissing(cell) && !/^[-+−.]*\d|\d[.,]\d+$/.test(cell);

const widthOf = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== '') + 1;
const countsFrom = (first: number, cells: readonly string[]): boolean =>
  cells.every((cell, k) => cell === String(first + k));

/** Whether the first column names the rows: with words, or with the counting that pandas and R put under an empty corner. */
function hasRowLabels(rows: readonly Row[]): boolean {
  const corner = rows.findIndex(({ cells }) => cells[0] === '');
  const firstCells = rows.slice(corner + 1).map(({ cells }) => cells[0]);
  if (widthOf(rows[rows.length - 1]) < 2 || firstCells.length === 0) return false;
  if (firstCells.every(isLabel)) return corner >= 0 || firstCells.length > 1;
  const names = rows[corner]?.cells.slice(1);
  const header = names !== undefined && (names.every(isLabel) || countsFrom(0, names));
  return header && (countsFrom(0, firstCells) || countsFrom(1, firstCells));
}

/** Whether the last column holds words, and never a number. */
function hasRemarks(rows: readonly Row[]): boolean {
  const last = rows[rows.length - 1].cells.length - 1;
  const cells = rows.filter(({ cells }) => cells.some(isNumber)).map(({ cells }) => cells[last]);
  return last > 0 && cells.length > 1 && cells.every(isLabel);
}

/** Whether a row above the data is a title or a header. A row of the data's width with one odd cell is neither. */
function isHeading(row: Row, width: number, delimiter: string): boolean {
  const cells = row.cells.filter((cell) => cell !== '');
  if (cells.length === 0) return true;
  if (width > 1 && !cells.some(isNumber)) return cells.some(isLabel);
  if (!isLabel(cells[0])) return false;
  const words = cells.filter((cell) => !isNumber(cell)).length;
  // "ca. 1.5 2 3" is a damaged row and "Table 1" a title, although spaces split both.
  return delimiter === ' ' ? words > 1 || cells.length < width : words === cells.length || cells.length !== width;
}

function dataRows(
  all: Row[],
  delimiter: string,
  layout: Layout,
  decide: Decide,
): { rows: Row[]; header?: Row; labels: number } {
  const labels = layout.skipColumns ?? (hasRowLabels(all) ? 1 : 0);
  const end = hasRemarks(all) ? all[all.length - 1].cells.length - 1 : undefined;
  const rows = all.map(({ line, cells }) => ({ line, cells: cells.slice(labels, end) }));
  if (layout.skipRows !== undefined) return { rows, labels };
  const width = rows[rows.length - 1].cells.filter((cell) => cell !== '').length;
  let first = rows.findIndex((row) => !isHeading(row, width, delimiter));
  if (first < 0) return { rows: rows.slice(-1), labels };
  // pandas numbers the columns 0, 1, 2, … unless told otherwise.
  if (countsFrom(0, rows[first].cells) && first + 1 < rows.length) {
    const unlikeData = width > 1 && rows[first + 1].cells.some((cell) => /[.,]/.test(cell));
    if ((labels > 0 && all[first].cells[0] === '') || (unlikeData && decide('numbered header', rows[first].line)))
      first++;
  }
  return { rows: rows.slice(first), header: rows[first - 1], labels };
}

function decimalMark(rows: readonly Row[], delimiter: string, place: string): string {
  const hasComma = (cell: string): boolean => cell.includes(',') && isNumber(cell);
  const row = rows.find(({ cells }) => cells.some(hasComma));
  if (!row) return '.';
  const mayBeThousands = (cell: string): boolean => !hasComma(cell) || /^[-+−]?[1-9]\d{0,2},\d{3}$/.test(cell);
  if (delimiter === ';' || !rows.every(({ cells }) => cells.every(mayBeThousands))) return ',';
  const cause = `the comma in ${quoted(row.cells.find(hasComma) ?? '')} may mark decimals or thousands`;
  throw new InputError(
    `${place}, line ${row.line}`,
    `${cause}; set "decimal": ",", or save without thousands separators`,
  );
}

function describeCell(cell: string, decimal: string): string {
  if (cell === '') return 'the cell is empty';
  if (/^[-+−]?\d{1,3}([.,'\s]\d{3})+([.,]\d+)?$/.test(cell)) {
    return `${quoted(cell)} has a thousands separator or the wrong decimal mark; save the numbers plainly`;
  }
  if (isNumber(cell) && !cell.includes(decimal === '.' ? ',' : '.'))
    return `${quoted(cell)} is too large for double precision`;
  if (isNumber(cell)) return `${quoted(cell)} does not use the file's decimal mark, "${decimal}"`;
  return `${quoted(cell)} is not a finite number`;
}

function valueOf(cell: string, decimal: string): number {
  if (!isNumber(cell) || cell.includes(decimal === '.' ? ',' : '.')) return NaN;
  const plain = Number(cell);
  return Number.isNaN(plain) ? Number(cell.replace(',', '.').replace(/d/i, 'e').replaceAll('−', '-')) : plain;
}

/** The numbers of a table separated by commas, semicolons, tabs or spaces, below any title and header. */
export function parseTable(text: string, place: string, layout: Layout = {}, decide: Decide = () => false): Matrix {
  const { rows: all, delimiter } = splitTable(text, place, layout, decide);
  const { rows, header, labels } = dataRows(all, delimiter, layout, decide);
  if (!rows.some(({ cells }) => cells.some((cell) => !isLabel(cell))))
    throw new InputError(place, 'the file holds no numbers');
  const decimal = layout.decimal ?? decimalMark(rows, delimiter, place);
  // Empty columns at either side are padding, unless the header names them.
  const named = header && header.cells.filter((cell) => cell !== '').length > 1 && delimiter !== ' ' ? [header] : [];
  const from = [...named, ...rows].reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const padded = named.filter(({ cells }) => cells.length === rows[0].cells.length);
  const columns = Math.max(1, widthOf(rows[0]) - from, ...padded.map((row) => widthOf(row) - from));
  if (rows.length * columns > LIMITS.entries) {
    throw new InputError(place, `more than the limit of ${grouped(LIMITS.entries)} entries`);
  }
  const entries = new Float64Array(rows.length * columns);
  rows.forEach((row, i) => {
    const cells = row.cells.slice(from, Math.max(widthOf(row), from + columns));
    const values = cells.map((cell) => valueOf(cell, decimal));
    const j = values.findIndex((value) => !Number.isFinite(value));
    if (j >= 0) {
      const column = labels + from + j + 1;
      throw new InputError(`${place}, line ${row.line}, column ${column}`, describeCell(cells[j], decimal));
    }
    if (values.length !== columns) {
      const cause = `${plural(values.length, 'number')}, but line ${rows[0].line} has ${columns}`;
      const advice = delimiter === ',' ? '; decimal commas need semicolons between the columns' : '';
      throw new InputError(`${place}, line ${row.line}`, cause + (text.includes('.') ? '' : advice));
    }
    entries.set(values, i * columns);
  });
  return { rows: rows.length, columns, entries };
}
