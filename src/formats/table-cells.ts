// From the text of a matrix file to rows of cells.
import { parse } from 'csv-parse/sync';
import { InputError } from './input-error.ts';
import type { Layout } from './matrix.ts';

export interface Row {
  readonly line: number;
  readonly cells: string[];
}

/** A way in which one file can be read as two matrices. */
export type Doubt = 'lone comma' | 'numbered header';
/** Whether to take the less usual reading. */
export type Decide = (doubt: Doubt, line: number) => boolean;

interface Line {
  readonly line: number;
  readonly text: string;
}

const NUMBER = /^[-+−]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+−]?\d+)?$/i;
const MISSING = /^([-+−]?(nan|inf|infinity|∞)|n\/?a|null|none|[-?.]|#[A-Z/0]+[!?]|#N\/A|#NV)$/i;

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
  const sample = trimmed(last.text.replace(/"[^"]*"/g, '0'));
  // Tabs and spaces may only pad the columns of a comma-separated file.
  const mark = [';', '|'].find((mark) => sample.includes(mark));
  if (mark) return mark;
  if (/,\s|\s,/.test(sample)) return ',';
  if (sample.includes('\t')) return /[\d.] +[-+\d.]/.test(sample) ? ' ' : '\t';
  if (sample.includes(' ') && (!sample.includes(',') || sample.split(/ +/).every(isNumber))) return ' ';
  // One column of decimal commas looks like two columns of whole numbers.
  const numeric = lines.filter(({ text }) => /^\s*[-+−]?\.?\d/.test(text));
  const oneColumn = numeric.every(({ text }) => isNumber(trimmed(text)) && !text.includes('.'));
  const withComma = numeric.find(({ text }) => trimmed(text).includes(','));
  if (oneColumn && withComma && decimal !== '.') {
    const certain = decimal === ',' || numeric.some(({ text }) => /,0\d|\d,\d+[eE]|-0,/.test(text));
    if (certain || decide('lone comma', withComma.line)) return ';';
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
  const lines = text
    .split('\n')
    .map((text, k) => ({ line: k + 1, text }))
    .slice(layout.skipRows ?? (declared ? 1 : 0))
    .filter(({ text }) => /[^\s,;"]/.test(text) && !isComment(text));
  if (lines.length === 0) throw new InputError(place, 'the file holds no numbers');
  const delimiter = layout.delimiter ?? declared ?? detectDelimiter(lines, layout.decimal, decide);
  return { rows: lines.map((line) => ({ line: line.line, cells: splitLine(line, delimiter, place) })), delimiter };
}
