// A matrix from a table of text. The first rows give the layout, and the others are read one at a time.
import { InputError } from './input-error.ts';
import { LIMITS, TOO_MANY_ENTRIES } from './limits.ts';
import { countMatches, linesOf } from './lines.ts';
import type { Layout, Matrix } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { delimiterOf, isComment, isNumber, isWord, rowsOf, trimmed, widthOf, type Row } from './table-cells.ts';
import { headerDoubt, headingCount, indexDoubt, labelCount, type Doubt } from './table-labels.ts';

const TRUTH = new Map(Object.entries({ TRUE: '1', True: '1', true: '1', FALSE: '0', False: '0', false: '0' }));
/** The layout is judged from this many rows with numbers, or from fewer long ones, since these are held as text. */
const HEAD = { rows: 100, characters: 200_000 };
/** The delimiter of a single column. */
const NONE = '\0';
/** Blank lines between two lone numbers, which is how a spreadsheet saves the empty cells of a single column. */
const GAP = /^( *[-+−.\d]\S* *\n)(\s*\n)(?= *[-+−.\d])/gm;

/** One column of decimal commas looks like two of whole numbers. It is `sure` if it cannot be those. */
function decimalCommas(whole: string, skipped: number): { line: number; sure: boolean } | undefined {
  let [first, above, padded, scientific] = [0, '', false, false];
  const digits = new Set<number>();
  for (const { line, text } of whole.includes(',') ? linesOf(whole) : []) {
    if (line <= skipped || isComment(text) || text.trim() === '') continue;
    if (!/^\s*[-+−]?\.?\d/.test(text)) {
      if (digits.size === 0) above = text;
      continue;
    }
    if (!isNumber(trimmed(text)) || text.includes('.')) return undefined;
    const [, fraction = ''] = trimmed(text).split(',');
    digits.add(fraction.length);
    padded ||= /^0\d/.test(fraction);
    scientific ||= /^(\d{2,}e[-+]\d\d|\d{5,}e)/i.test(fraction);
    if (fraction) first ||= line;
  }
  if (!first || /^[^,]*,[^\s,][^,]*$/.test(above)) return undefined;
  // Whole numbers that are padded with zeros all have one length, and no program writes 25e+06.
  return { line: first, sure: digits.has(0) || scientific || (padded && digits.size > 1) };
}

function describeCell(cell: string, decimal?: string): string {
  if (cell === '') return 'the cell is empty';
  if (/\d[ij]\)?$/.test(cell)) return `${quoted(cell)} is complex; save the real and imaginary parts apart`;
  if (/^[-+−]?\d{1,3}([.,'\s]\d{3})+([.,]\d+)?$/.test(cell))
    return `${quoted(cell)} has a thousands separator or the wrong decimal mark; save the numbers plainly`;
  if (TRUTH.has(cell)) return `${quoted(cell)} is not a number; set "truthValues": "read" to take it as 1 or 0`;
  if (!isNumber(cell)) return `${quoted(cell)} is not a finite number`;
  if (!cell.includes(decimal === ',' ? '.' : ',')) return `${quoted(cell)} is too large for double precision`;
  return `${quoted(cell)} does not use the file's decimal mark, "${decimal}"`;
}

/** Reads cells with one decimal mark, which the first that has one sets. `finish` refuses a mark that is in doubt. */
function numberReader(place: string, delimiter: string, given: Layout['decimal']) {
  let decimal = given;
  // Files have semicolons where the comma marks decimals, so there it is the point that may group thousands.
  const grouping = delimiter === ';' ? '.' : ',';
  let isSure = given !== undefined;
  let first: { line: number; cell: string } | undefined;
  function read(cell: string, line: number, column: number): number {
    const mark = cell.includes('.') ? '.' : cell.includes(',') ? ',' : undefined;
    let value = isNumber(cell) && (!mark || mark === (decimal ??= mark)) ? Number(cell) : Infinity;
    if (Number.isNaN(value)) value = Number(cell.replace(',', '.').replace(/d/i, 'e').replaceAll('−', '-'));
    if (!Number.isFinite(value))
      throw new InputError(`${place}, line ${line}, column ${column}`, describeCell(cell, decimal));
    if (mark === grouping) first ??= { line, cell };
    isSure ||= mark === grouping && !/^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
    return value;
  }
  function finish(): void {
    if (isSure || !first) return;
    const cause = `the ${grouping === ',' ? 'comma' : 'point'} in ${quoted(first.cell)} may mark decimals or thousands`;
    const advice = `set "decimal": "${grouping}", or save without thousands separators`;
    throw new InputError(`${place}, line ${first.line}`, `${cause}; ${advice}`);
  }
  return { read, finish };
}

/** Where the numbers stand, from the first rows. */
function locate(head: readonly Row[], delimiter: string, layout: Layout, place: string) {
  const hasNumber = ({ cells }: Row): boolean => cells.some((cell) => isNumber(cell) || TRUTH.has(cell));
  const bare = head.filter(({ text }) => !isComment(text));
  // Where rows have names, "% fat" is one.
  const { cells: model = [] } = bare.findLast(hasNumber) ?? bare.at(-1) ?? {};
  const isNamed = ({ cells }: Row): boolean =>
    model.length > 1 && isWord(model[0] || model[1]) && cells.length === model.length && /^%/.test(cells[0]);
  const uncommented = head.filter((row) => !isComment(row.text) || (isNamed(row) && hasNumber(row)));
  const last = uncommented.findLast(hasNumber) ?? uncommented.findLast(({ cells }) => /^[^"]*\d/.test(cells[0]));
  if (!last || (!hasNumber(last) && isWord(last.cells[0]))) throw new InputError(place, 'the file holds no numbers');
  // Beside numbers, truth values may be remarks. Alone they are a matrix of ones and zeros.
  const truth =
    layout.truthValues === 'read' || last.cells.slice(last.cells.length > 1 ? 1 : 0).every((cell) => TRUTH.has(cell));
  const [numeric, end] = [uncommented.filter(hasNumber), last.cells.length - 1];
  const remarks =
    !truth &&
    end > 0 &&
    (numeric.length > 1 || Boolean(layout.skipRows)) &&
    numeric.every(({ cells }) => isWord(cells[end]));
  const plain = (row: Row): Row => {
    if (truth) return { ...row, cells: row.cells.map((cell) => TRUTH.get(cell) ?? cell) };
    return remarks && widthOf(row) <= end + 1 && !isNumber(row.cells[end])
      ? { ...row, cells: row.cells.slice(0, end) }
      : row;
  };
  const all = uncommented.slice(0, uncommented.indexOf(last) + 1).map(plain);
  const count = layout.skipRows === undefined ? headingCount(all, delimiter, place) : 0;
  const [headings, rows] = [all.slice(0, count), all.slice(count)].map((part) => part.filter(widthOf));
  if (rows.length === 0) throw new InputError(place, 'the file holds no numbers');
  const labels = layout.skipColumns ?? labelCount(headings, rows, count > 0 || Boolean(layout.skipRows));
  const header = headings.at(-1);
  // Empty columns at either side are padding, unless the header names them.
  const named = header && header.cells.filter(Boolean).length > 1 && delimiter !== ' ' ? [header] : [];
  const starts = [...named, ...rows].map(({ cells }) => cells.findIndex((cell, j) => j >= labels && cell !== ''));
  const from = Math.min(...starts.filter((j) => j >= 0), Math.max(labels, widthOf(rows[0]) - 1));
  const to = Math.max(from + 1, widthOf(rows[0]), ...named.map(widthOf).filter((n) => n <= rows[0].cells.length));
  const doubts = [
    ...(layout.skipRows === undefined ? headerDoubt(rows, labels, header) : []),
    ...(layout.skipColumns === undefined ? indexDoubt(rows, labels, header) : []),
  ];
  if (!truth && !layout.truthValues && last.cells.slice(layout.skipColumns).some((cell) => TRUTH.has(cell))) {
    const layouts = [{ truthValues: 'skip' }, { truthValues: 'read' }] as const;
    doubts.push({ line: rows[0].line, question: 'the truth values may be remarks or data', layouts });
  }
  const above = { line: header?.line ?? 0, isHeader: header && widthOf(header) === to };
  return { first: rows[0], above, labels, from, to, plain, doubts };
}

function* chain<Item>(...parts: Iterable<Item>[]): Generator<Item, void, void> {
  for (const part of parts) yield* part;
}

/** The numbers of a table, below any title and header, and the other ways to read it that `layout` leaves open. */
export function parseTable(text: string, place: string, layout: Layout = {}): { matrix: Matrix; doubts: Doubt[] } {
  if (layout.blankLines === 'zero') text = text.replace(GAP, (_, above, gap) => above + gap.replaceAll('\n', '0\n'));
  const declared = /^"?sep=(.)"?$/im.exec(text.slice(0, 20))?.[1];
  const skipped = layout.skipRows ?? (declared ? 1 : 0);
  const stated = layout.delimiter ?? declared;
  let delimiter = stated ?? delimiterOf(text);
  const commas = !stated && delimiter === ',' && layout.decimal !== '.' ? decimalCommas(text, skipped) : undefined;
  if (commas && (commas.sure || layout.decimal)) delimiter = NONE;

  const [source, head]: [Generator<Row, void, void>, Row[]] = [rowsOf(text, delimiter, skipped, place), []];
  for (let count = 0, size = 0; count < HEAD.rows && (count < 3 || size < HEAD.characters);) {
    const { value: row } = source.next();
    if (!row || head.push(row) > HEAD.characters) break;
    if (isComment(row.text) || !row.cells.some((cell) => isNumber(cell) || TRUTH.has(cell))) continue;
    [count, size] = [count + 1, size + row.text.length];
  }
  const { first, above, labels, from, to, plain, doubts } = locate(head, delimiter, layout, place);
  if (commas && delimiter !== NONE) {
    const question = 'the comma may separate two columns or mark decimals';
    // 3,1e+06 is how %g writes two columns, so a shape that needs one is no proof.
    const mayBeTaken = !/,\de/i.test(text);
    doubts.unshift({ line: commas.line, question, layouts: [{ decimal: '.' }, { decimal: ',' }], mayBeTaken });
  }
  const gapAt = !layout.blankLines && (to === 1 || commas) ? text.search(GAP) : -1;
  if (gapAt >= 0) {
    const [line, question] = [countMatches(text.slice(0, gapAt), /\n/g, Infinity) + 2, 'the line may be an empty cell'];
    doubts.push({ line, question, layouts: [{ blankLines: 'skip' }, { blankLines: 'zero' }] });
  }
  const spaced = head.find(({ text }) => /^[^,"]*\S +[-+−]?\d+,\d+\s*$/.test(text));
  if (spaced && !stated && delimiter === ',' && !above.isHeader) {
    const question = 'the comma may end a label or mark decimals';
    doubts.unshift({ line: spaced.line, question, layouts: [{ delimiter: ',' }, { delimiter: ' ' }] });
  }

  // Each row has a line of its own with a digit or a truth value in it, so their number bounds the memory.
  const columns = to - from;
  const lines = countMatches(text, /^(?![ \t]*(?:#|%|\/\/))[^\n\dTF]*[\dTF]/gim, LIMITS.entries + first.line);
  if ((lines - first.line + 1) * columns > LIMITS.entries) throw new InputError(place, TOO_MANY_ENTRIES);
  const labelledAsComments = labels > 0 ? countMatches(text, /^[ \t]*%/gm, LIMITS.entries) : 0;
  const entries = new Float64Array(Math.min(LIMITS.entries, (lines + labelledAsComments) * columns));

  const numbers = numberReader(place, delimiter, layout.decimal);
  const hasNames = labels > 0 && !isNumber(first.cells[0]);
  let [filled, gap] = [0, 0];
  for (const written of chain(head, source)) {
    if (written.line <= above.line) continue;
    const row = plain(written);
    const { line, cells } = row;
    const width = widthOf(row);
    if (isComment(row.text)) {
      const isFull = cells.filter((cell) => isNumber(cell)).length >= columns;
      const mayBeRow = isFull || (delimiter !== ' ' && cells.length === to && !cells.slice(from).every(isWord));
      if (!hasNames || cells.length < to || !mayBeRow) continue;
      // No program that writes % for a comment labels its rows.
      if (!cells[0].startsWith('%'))
        throw new InputError(`${place}, line ${line}`, 'this may be a comment or a row; delete it, or quote its label');
    } else if (width === 0 && !(to === 1 && row.text === '""')) {
      // Rows of empty cells pad a spreadsheet. Within the data, they are how pandas writes a row of NaN.
      if (cells.length >= to && (filled > 0 || above.isHeader)) gap ||= line;
      continue;
    }
    if (gap) throw new InputError(`${place}, line ${gap}`, 'every cell is empty; fill the row, or delete it');
    if (labels > 0 && !layout.skipColumns && filled > 0 && /^(total|sum)$/i.test(cells[0]))
      throw new InputError(
        `${place}, line ${line}`,
        `this may be a row of totals; delete it, or set "skipColumns": ${labels} to keep it`,
      );
    if (filled + columns > LIMITS.entries) throw new InputError(place, TOO_MANY_ENTRIES);
    const start = from > labels && cells.slice(labels, from).some(Boolean) ? labels : from;
    const end = Math.max(width, Math.min(to, cells.length));
    for (let j = start; j < end; j++) entries[filled + j - start] = numbers.read(cells[j], line, j + 1);
    if (end !== to || start !== from) {
      const cause = `${plural(Math.max(0, end - start), 'number')}, but line ${first.line} has ${columns}`;
      const advice = delimiter === ',' && !text.includes('.') ? '; decimal commas need semicolons between columns' : '';
      throw new InputError(`${place}, line ${line}`, cause + advice);
    }
    filled += columns;
  }
  numbers.finish();
  return {
    matrix: { rows: filled / columns, columns, entries: filled < entries.length ? entries.slice(0, filled) : entries },
    doubts,
  };
}
