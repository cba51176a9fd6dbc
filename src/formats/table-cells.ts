// From the text of a table to rows of cells.
import { createRequire } from 'node:module';
import { once } from '../once.ts';
import { InputError } from './input-error.ts';
import { LIMITS, TOO_MANY_ENTRIES } from './limits.ts';
import { countMatches, linesOf, type Line } from './lines.ts';

export interface Row extends Line {
  readonly cells: string[];
}

/** Most files have no quote, and loading the parser takes as long as solving a small problem. */
const csv = once(() => createRequire(import.meta.url)('csv-parse/sync') as typeof import('csv-parse/sync'));

const NUMBER = /^[-+−]?(\d+([.,]\d*)?|[.,]\d+)([ed][-+−]?\d+)?$/i;
/** With a spreadsheet's errors in any language, such as #N/D and #¡VALOR!, which are otherwise taken for comments. */
const MISSING = /^([-+−]?(nan|inf|infinity|∞)|n\/?a|null|none|[-?.]|#[\p{L}¡¿\ufffd/0]+[!?]|#[^\s/]\/[^\s/]|#NV)$/iu;
/** Days, months, quarters and times of day, as in the index of a time series. */
const DATE = /^(\d{4}([-/]\d\d?){1,2}|\d\d?[-./]\d\d?[-./]\d{2,4}|\d{4}Q\d|\d\d?(?=:\d\d))([ T]?\d*:[-+:.\dZ]+)?$/;
/** A row with an open quote is parsed again with each further line, so this bounds the time that one stray takes. */
const MOST_LINES_IN_A_ROW = 100;

export const isDate = (cell = ''): boolean => DATE.test(cell);
export const isNumber = (cell = ''): boolean => NUMBER.test(cell);
/** Text, as opposed to a number, a damaged number or a missing one. U+FFFD is a letter of a legacy code page. */
export const isWord = (cell = ''): boolean =>
  /\p{L}|^\ufffd\D*$/u.test(cell) && !MISSING.test(cell) && !/^[-+−.(]*\d|\d[.,]\d+$/.test(cell);
/** A spreadsheet writes ##### for a number that is too wide for its cell. */
export const isComment = (text: string): boolean =>
  /^\s*(#(?!#+[,;\t])|%|\/\/|```)/.test(text) && !MISSING.test(text.trim().split(/[,;\s]/, 1)[0]);
export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/** Without the separators that end a row in MATLAB, or pad it in Excel. */
export function trimmed(text: string): string {
  let end = text.length;
  while (end > 0 && /[\s,;]/.test(text[end - 1])) end--;
  return text.slice(0, end).trim();
}

/** Judged from the last line, because titles and headers come first. */
export function delimiterOf(text: string): string {
  let last = '';
  for (let end = text.length; end > 0 && (!/[^\s,;"]/.test(last) || isComment(last)); end -= last.length + 1)
    last = text.slice(text.lastIndexOf('\n', end - 1) + 1, end);
  const sample = trimmed(last.replace(/"[^"]*"| \d\d:\d\d/g, '0'));
  const mark = [';', '|'].find((mark) => sample.includes(mark));
  if (mark) return mark;
  // Tabs and spaces may only pad the columns of a comma-separated file.
  if (/,\s|\s,/.test(sample)) return ',';
  if (sample.includes('\t')) return /(^|\t)[-+.\de]+ +[-+\d.]/i.test(sample) ? ' ' : '\t';
  if (sample.includes(' ') && (!sample.includes(',') || sample.split(/ +/, 100).every(isNumber))) return ' ';
  // A last row that is cut short is to be reported as that.
  if (isNumber(sample) && /\.\d\S* +[-+]?\d\S*\n.*\s*$/.test(text.slice(-200)) && !text.includes(',')) return ' ';
  return !sample.includes(',') && last.includes(';') ? ';' : ',';
}

/** Undefined if a quote is still open. A row of several lines is held to the standard, lest it swallow others. */
function quotedCells(text: string, delimiter: string): string[] | undefined {
  try {
    const trim = delimiter !== ' ' && delimiter !== '\t';
    return csv().parse(text, { delimiter, record_delimiter: '\n', relax_quotes: !text.includes('\n'), trim })[0];
  } catch (error) {
    if (error instanceof csv().CsvError) return undefined;
    throw error;
  }
}

/** Every row below the first `skipped` lines, but for blank lines. A comment is a row too, since it may be one. */
export function* rowsOf(whole: string, delimiter: string, skipped: number, place: string): Generator<Row, void, void> {
  function content(text: string): string {
    if (delimiter === ' ') return trimmed(text).replace(/\s{2,}|\t/g, ' ');
    // MATLAB ends a row with a semicolon.
    return /[ ;]/.test(text.slice(-1)) ? text.replace(delimiter === ';' ? / +$/ : /;? *$/, '') : text;
  }
  const lines = linesOf(whole);
  for (const { line, text } of lines) {
    if (line <= skipped || (text.trim() === '' && !(delimiter === '\t' && text.includes('\t')))) continue;
    if (text.length > LIMITS.entries && countMatches(text, /[,;|\t]| +/g, 2 * LIMITS.entries) > LIMITS.entries)
      throw new InputError(`${place}, line ${line}`, TOO_MANY_ENTRIES);
    let record = content(text);
    // With no quote there is nothing to parse, and splitting is several times as fast.
    let cells = record.includes('"') ? quotedCells(record, delimiter) : record.split(delimiter);
    if (!cells && isComment(text)) cells = record.split(delimiter);
    for (let count = 1; !cells; count++) {
      const next = lines.next();
      if (next.done || count === MOST_LINES_IN_A_ROW)
        throw new InputError(`${place}, line ${line}`, 'a quote is not closed');
      cells = quotedCells((record += `\n${content(next.value.text)}`), delimiter);
    }
    for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim();
    yield { line, text, cells };
  }
}
