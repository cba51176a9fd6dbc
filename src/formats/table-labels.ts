// Which rows and columns of a table are labels, and which are data.
import type { Layout } from './matrix.ts';
import { isDate, isMissing, isNumber, type Decide, type Row } from './table-cells.ts';

/** Text, as opposed to a number, a damaged number or a missing one. */
export const isWord = (cell = ''): boolean =>
  /\p{L}/u.test(cell) && !isMissing(cell) && !/^[-+−.(]*\d|\d[.,]\d+$/.test(cell);
const isLabel = (cell = ''): boolean => isWord(cell) || isDate(cell);
const isWhole = (cell = ''): boolean => /^\d+$/.test(cell);
const isInteger = (cell: string): boolean => /^-?\d+$/.test(cell);
const isDistinct = (keys: readonly string[]): boolean => new Set(keys).size === keys.length;
const countsFrom = (first: number, cells: readonly string[]): boolean =>
  cells.every((cell, k) => cell === String(first + k));

export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
const columnOf = (rows: readonly Row[], j: number): string[] => rows.map(({ cells }) => cells[j] ?? '');
const tellsApart = (rows: readonly Row[], end: number): boolean =>
  isDistinct(rows.map(({ cells }) => cells.slice(0, end).join()));
const cut = (rows: readonly Row[], from: number, to?: number): Row[] =>
  rows.map((row) => ({ ...row, cells: row.cells.slice(from, to) }));
/** R quotes the names of rows, and not the numbers. */
const hasQuotedName = ({ text }: Row): boolean => /^"\d[\d.]*".*[^"]$/.test(text.trim()) && !/","/.test(text);

/** Without a last column that holds words, and never a number. */
function withoutRemarks(rows: Row[]): Row[] {
  const last = rows[rows.length - 1].cells.length - 1;
  const cells = rows.filter(({ cells }) => cells.some(isNumber)).map(({ cells }) => cells[last]);
  return last > 0 && cells.length > 1 && cells.every(isWord) ? cut(rows, 0, last) : rows;
}

/** Whether a row above the data is a title or a header. A row of the data's width with one odd cell is neither. */
function isHeading(row: Row, width: number, delimiter: string): boolean {
  const cells = row.cells.filter(Boolean);
  if (cells.length === 0) return true;
  if (width > 1 && !cells.some(isNumber)) return cells.some(isLabel);
  if (!isWord(cells[0])) return false;
  const words = cells.filter((cell) => !isNumber(cell)).length;
  // "ca. 1.5 2 3" is a damaged row and "Table 1" a title, although spaces split both.
  return delimiter === ' ' ? words > 1 || cells.length < width : words === cells.length || cells.length !== width;
}

/** The number of rows that are surely above the data. A header may hold numbers, if something else marks it. */
function headingCount(rows: readonly Row[], delimiter: string): number {
  const last = rows[rows.length - 1];
  const width = last.cells.filter(Boolean).length;
  const labelled = width > 1 && isLabel(last.cells.find((cell) => !isWhole(cell)));
  const index = columnOf(rows.slice(rows.findLastIndex(({ cells }) => !isWhole(cells[0])) + 1), 0);
  const indexed = labelled || (index.length > 1 && countsFrom(0, index));
  const lastQuoted = rows.findLast(({ text }) => text.trim().endsWith('"'));
  const isAbove = (row: Row, k: number): boolean => {
    // R quotes a header, whatever it holds.
    if (row === lastQuoted && /^"\w*"/.test(row.text)) return true;
    // pandas has a row for each level of the columns. Its first cell is empty or a name, unlike those of the index.
    const [corner, ...names] = row.cells;
    const hasCorner =
      width > 1 && last.cells[0] !== '' && (corner === '' || (isWord(corner) && !isWord(last.cells[0])));
    const mayBeNames = k === 0 || names.every((name) => isWhole(name) || !isNumber(name));
    if (hasCorner && ((indexed && mayBeNames) || countsFrom(0, names))) return true;
    const isRecord = labelled && widthOf(row) === widthOf(last) && isNumber(row.cells[widthOf(row) - 1]);
    return !isRecord && isHeading(row, width - Number(labelled && !isLabel(corner)), delimiter);
  };
  return rows.findIndex((row, k) => row === last || !isAbove(row, k));
}

/** The number of columns that surely name the rows. */
function labelCount(headings: readonly Row[], rows: readonly Row[]): number {
  const width = widthOf(rows[rows.length - 1]);
  // A row of totals below numbered or dated rows is to be refused, not read.
  if (/^(total|sum)$/i.test(rows[rows.length - 1].cells[0]) && !isWord(rows[0].cells[0])) return 0;
  // pandas and R leave the corner of the header empty, and pandas calls that "Unnamed: 0" once it has read it back.
  const names = headings.find((row) => widthOf(row) === width)?.cells.slice(0, width) ?? [];
  const corner = names.findIndex((name) => !/^(Unnamed: \d+(\.\d+)*)?$/.test(name));
  const unnamed = corner > 0 && names.slice(corner).every(Boolean) && rows[0].cells[corner - 1] !== '' ? corner : 0;
  let count = Math.max(unnamed, Number(rows.every(hasQuotedName)));
  for (let j = count; j < width - 1 && rows.length + headings.length > 1; j++) {
    const cells = columnOf(rows, j);
    if (cells.every(isLabel)) count = j + 1;
    else if (!cells.every(isWhole)) break;
  }
  return count;
}

/**
 * The signs that distinct whole numbers are labels for the `rest`. Each alone is common in a plain matrix,
 * as in [0 1; 1 0] and [1 0.5; 2 0.5], so it takes three to stop and ask.
 */
function signsOfLabels(keys: readonly string[], rest: readonly Row[]): number {
  const counting = countsFrom(0, keys) ? 2 : Number(keys.length > 2 && countsFrom(1, keys));
  const allDecimal = rest.every(({ cells }) => cells.every((cell) => !isInteger(cell)));
  // A program that writes 4.0 would not write a datum as 7.
  const marksWhole = allDecimal && rest.some(({ cells }) => cells.some((cell) => /[.,]0+$/.test(cell)));
  return counting + Number(keys.length > 2) + 2 * Number(allDecimal) + Number(marksWhole);
}
const ENOUGH_SIGNS = 3;
const MOST_LEVELS = 3;
const INDEX_NAME = /^((\w+_)?id|idx|index|level_\d+|row|key|name|\.\.\.\d+)$/i;

/** Whether the first row, which holds numbers, is to be taken for the names of the columns. */
function isNumberedHeader([first, ...below]: readonly Row[], labels: number, decide: Decide): boolean {
  const names = first.cells.slice(labels).filter(Boolean);
  // A corner above an index may hide names of any kind. Anything else among numbers is a damaged row.
  const [corner, ...others] = first.cells;
  const isCorner = corner === '' || (isWord(corner) && others.every(isWhole));
  const hasCorner = labels === 0 && isCorner && columnOf(below, 0).every(isWhole);
  if (
    below.length === 0 ||
    !isDistinct(names) ||
    !(hasCorner || first.cells.slice(labels, widthOf(first)).every(isWhole))
  )
    return false;
  const numbered = countsFrom(0, names);
  const rest = cut(below, labels);
  const whole = !hasCorner && widthOf(first) === widthOf(below[0]);
  const signs = signsOfLabels(names, rest) + Number(numbered) + (INDEX_NAME.test(first.cells[0]) ? ENOUGH_SIGNS : 0);
  // One row below says little, unless its decimals set it apart from 0, 1, ….
  const apart = names.length > 1 && numbered && rest[0].cells.some((cell) => /[.,]/.test(cell));
  return decide({
    line: first.line,
    question: `the row ${names.slice(0, 3).join(', ')}${names.length > 3 ? ', …' : ''} may be data or a header`,
    layouts: [{ skipRows: first.line - 1 }, { skipRows: first.line }],
    likely: apart || (whole ? below.length > 1 && signs >= ENOUGH_SIGNS : numbered),
  });
}

/** Where an index of whole numbers would end: it has as many levels as it takes to tell the rows apart. */
function levelsEnd(rows: readonly Row[], labels: number, least: number): number {
  const most = Math.min(labels + MOST_LEVELS, widthOf(rows[rows.length - 1]) - 1);
  for (let end = labels + 1; end <= most && columnOf(rows, end - 1).every(isInteger); end++)
    if (end >= least && tellsApart(rows, end)) return end;
  return Math.max(labels + 1, least);
}

/** The number of columns of labels, with those that hold numbers and are to be taken for an index. */
function indexCount(header: Row | undefined, rows: readonly Row[], labels: number, decide: Decide): number {
  const width = widthOf(rows[rows.length - 1]);
  const first = columnOf(rows, labels);
  // Without a header, a column of numbers is an index only if all are whole.
  if (width < labels + 2 || (!header && first.some(isNumber) && !first.every(isInteger))) return labels;
  const named = header && header.line + 1 === rows[0].line ? widthOf(header) : 0;
  const name = (named === width && header?.cells[labels]) || '';
  // X is what R calls the index that it has read back.
  const byName = INDEX_NAME.test(name) || (name === 'X' && countsFrom(1, first));
  // R's write.table has no name for the index, so that its header is short.
  const unnamed = named > 1 && named < width && width - named <= MOST_LEVELS ? width - named : 0;
  const end = byName ? labels + 1 : levelsEnd(rows, labels, unnamed);
  const keys = columnOf(rows, end - 1);
  // Labels that tell the rows apart need no further level, and labels that do not are short of one.
  const needed = labels === 0 ? 0 : tellsApart(rows, labels) ? -2 : 2;
  const fromHeader = Number(named > 0) + 2 * Number(end === unnamed);
  const signs = signsOfLabels(keys, cut(rows, end)) + fromHeader + needed - Number(!tellsApart(rows, end));
  const isComplete = labels > 0 && header?.cells[labels - 1] === '';
  const taken = decide({
    line: rows[0].line,
    question: `${end > labels + 1 ? `columns ${labels + 1} to` : 'column'} ${end} may be data or an index`,
    layouts: [{ skipColumns: labels }, { skipColumns: end }],
    likely: byName || (keys.every(isInteger) && !isComplete && rows.length > 1 && signs >= ENOUGH_SIGNS),
  });
  if (!taken) return labels;
  return byName ? indexCount(header, rows, end, decide) : end;
}

/** The rows of data and the header above them, both without the columns of labels, and the number of those. */
export function dataRows(
  table: Row[],
  delimiter: string,
  { skipRows, skipColumns }: Layout,
  decide: Decide,
): { rows: Row[]; header?: Row; labels: number } {
  const all = withoutRemarks(table);
  let first = skipRows === undefined ? headingCount(all, delimiter) : 0;
  const sure = () => skipColumns ?? labelCount(all.slice(0, first), all.slice(first));
  if (skipRows === undefined && isNumberedHeader(all.slice(first), sure(), decide)) first++;
  const labels = skipColumns ?? indexCount(all[first - 1], all.slice(first), sure(), decide);
  return { rows: cut(all.slice(first), labels), header: cut(all.slice(0, first), labels).at(-1), labels };
}
