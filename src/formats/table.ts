// A matrix from a table of text. What is skipped is never something that might have been a number.
import { InputError } from './input-error.ts';
import { LIMITS, TOO_MANY_ENTRIES } from './limits.ts';
import type { Layout, Matrix } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { isNumber, splitTable, type Decide, type Row } from './table-cells.ts';
import { dataRows, isWord, widthOf } from './table-labels.ts';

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
  if (/\d[ij]\)?$/.test(cell)) return `${quoted(cell)} is complex; save the real and imaginary parts apart`;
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
  if (!rows.some(({ cells }) => cells.some((cell) => !isWord(cell))))
    throw new InputError(place, 'the file holds no numbers');
  const decimal = layout.decimal ?? decimalMark(rows, delimiter, place);
  // Empty columns at either side are padding, unless the header names them.
  const named = header && header.cells.filter((cell) => cell !== '').length > 1 && delimiter !== ' ' ? [header] : [];
  const from = [...named, ...rows].reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const padded = named.filter(({ cells }) => cells.length === rows[0].cells.length);
  const columns = Math.max(1, widthOf(rows[0]) - from, ...padded.map((row) => widthOf(row) - from));
  if (rows.length * columns > LIMITS.entries) {
    throw new InputError(place, TOO_MANY_ENTRIES);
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
