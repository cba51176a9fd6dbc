// From the text of a matrix file to rows of cells.
import { parse } from 'csv-parse/sync';
import { InputError } from './input-error.ts';
import type { Layout } from './matrix.ts';

interface Line {
  readonly line: number;
  readonly text: string;
}

export interface Row extends Line {
  readonly cells: string[];
}

/** A way in which one file can be read as two matrices. */
export interface Doubt {
  readonly line: number;
  readonly question: string;
  /** The keys that choose the plain reading, and those that choose the other. */
  readonly layouts: readonly [Layout, Layout];
  /** Whether the other reading competes with the plain one, or is only worth a hint when that fails. */
  readonly likely: boolean;
}
/** Whether to take the other reading. */
export type Decide = (doubt: Doubt) => boolean;

const NUMBER = /^[-+−]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+−]?\d+)?$/i;
const MISSING = /^([-+−]?(nan|inf|infinity|∞)|n\/?a|null|none|[-?.]|#[A-Z/0]+[!?]|#N\/A|#NV)$/i;
/** Days, months, quarters and times of day, as in the index of a time series. */
const DATE = /^(\d{4}([-/]\d\d?){1,2}|\d\d?[-./]\d\d?[-./]\d{2,4}|\d{4}Q\d|\d\d?(?=:\d\d))([ T]?\d*:[-+:.\dZ]+)?$/;
const TRUTH: Record<string, string> = { TRUE: '1', True: '1', FALSE: '0', False: '0' };

export const isDate = (cell: string): boolean => DATE.test(cell);
export const isNumber = (cell: string): boolean => NUMBER.test(cell);
/** What programs write where a number is lacking. It is never taken for a title or a comment. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

const isComment = (text: string): boolean =>
  /^\s*(#|%|\/\/|```)/.test(text) && !isMissing(text.trim().split(/[,;\s]/, 1)[0]);

/** Without the separators that end a row in MATLAB, or pad it in Excel. */
function trimmed(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s,;]/.test(text[end - 1])) end--;
  return text.slice(0, end).trim();
}

/** Judged from the last line, because titles and headers come first. */
function detectDelimiter(lines: readonly Line[], decimal: Layout['decimal'], decide: Decide): string {
  const last = lines[lines.length - 1];
  const sample = trimmed(last.text.replace(/"[^"]*"| \d\d:\d\d/g, '0'));
  // Tabs and spaces may only pad the columns of a comma-separated file.
  const mark = [';', '|'].find((mark) => sample.includes(mark));
  if (mark) return mark;
  if (/,\s|\s,/.test(sample)) return ',';
  if (sample.includes('\t')) return /[\d.] +[-+\d.]/.test(sample) ? ' ' : '\t';
  if (sample.includes(' ') && (!sample.includes(',') || sample.split(/ +/).every(isNumber))) return ' ';
  // Octave's -ascii puts a scalar below a matrix, and the error should say that the rows differ.
  if (isNumber(sample) && /^\s\S+e\S+\s+\S+e/.test(lines[0].text)) return ' ';
  // One column of decimal commas looks like two columns of whole numbers.
  const numeric = lines.filter(({ text }) => /^\s*[-+−]?\.?\d/.test(text));
  const oneColumn = numeric.every(({ text }) => isNumber(trimmed(text)) && !text.includes('.'));
  const withComma = numeric.find(({ text }) => trimmed(text).includes(','));
  if (oneColumn && withComma && decimal !== '.') {
    const certain = decimal === ',' || numeric.some(({ text }) => /,0\d|\d,\d+[eE]|-0,/.test(text));
    const namesTwo = /^[^,]*,[^\s,][^,]*$/.test(lines[lines.indexOf(numeric[0]) - 1]?.text ?? '');
    const question = 'the comma may separate two columns or mark decimals';
    const layouts = [{ decimal: '.' }, { decimal: ',' }] as const;
    if (certain || decide({ line: withComma.line, question, layouts, likely: !namesTwo })) return ';';
  }
  return !sample.includes(',') && last.text.includes(';') ? ';' : ',';
}

function splitLine({ line, text }: Line, delimiter: string, place: string): string[] {
  const spaced = delimiter === ' ';
  const content = spaced ? trimmed(text).replace(/[ \t]+/g, ' ') : text.trimEnd().replace(/;$/, '');
  if (!content.includes('"')) return content.split(delimiter).map((cell) => cell.trim());
  try {
    const [cells = []] = parse(content, { delimiter, relax_quotes: true, trim: !spaced && delimiter !== '\t' });
    return cells.map((cell) => cell.trim());
  } catch {
    throw new InputError(`${place}, line ${line}`, 'a quote is not closed');
  }
}

/** The rows that hold anything, and what separates their cells. */
export function splitTable(
  text: string,
  place: string,
  layout: Layout,
  decide: Decide,
): { rows: Row[]; delimiter: string } {
  if (text.startsWith('%%MatrixMarket')) throw new InputError(place, 'it is a Matrix Market file; save it as CSV');
  const declared = /^"?sep=(.)"?$/im.exec(text.slice(0, 20))?.[1];
  // In a column of plain numbers, pandas writes a missing one as "".
  const marksMissing = text.includes('""') && !/"[^"\n]/.test(text);
  const lines = text
    .split('\n')
    .map((text, k) => ({ line: k + 1, text }))
    .slice(layout.skipRows ?? (declared ? 1 : 0))
    .filter(({ text }) => (/[^\s,;"]/.test(text) || (text === '""' && marksMissing)) && !isComment(text));
  if (lines.length === 0) throw new InputError(place, 'the file holds no numbers');
  const delimiter = layout.delimiter ?? declared ?? detectDelimiter(lines, layout.decimal, decide);
  const rows = lines.map((line) => ({ ...line, cells: splitLine(line, delimiter, place) }));
  const gap = rows.find(({ text }) => text === '""');
  if (gap) throw new InputError(`${place}, line ${gap.line}`, 'the cell is empty');
  // Beside numbers, truth values are remarks. Alone they are a matrix of ones and zeros.
  const { cells } = rows[rows.length - 1];
  if (cells.slice(cells.length > 1 ? 1 : 0).every((cell) => Object.hasOwn(TRUTH, cell)))
    for (const { cells } of rows) cells.forEach((cell, j) => Object.hasOwn(TRUTH, cell) && (cells[j] = TRUTH[cell]));
  return { rows, delimiter };
}
