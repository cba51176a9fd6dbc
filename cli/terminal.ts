import { stripVTControlCharacters } from 'node:util';
import picocolors from 'picocolors';
import { inert } from '../properties/text/inert.ts';

export { inert };

/** Foreign text that may not begin a line of its own, where it could pass for ours. */
export const oneLine = (text: string): string => inert(text).replace(/\s*\n\s*/g, ' ');

export const takesEscapes = ({ isTTY }: NodeJS.WriteStream): boolean =>
  isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

export const colours = picocolors.createColors(takesEscapes(process.stdout));

/** Lines of at most `width` characters, broken at spaces. A longer word has a line of its own. */
export const wrapLines = (text: string, width: number): string[] =>
  text.replace(/\s+/g, ' ').match(new RegExp(`\\S.{0,${Math.max(0, width - 2)}}\\S(?= |$)|\\S+`, 'gu')) ?? [];

const visibleLength = (text: string): number => [...stripVTControlCharacters(text)].length;

/** Rows in aligned columns. The columns whose indices are listed are aligned right. */
export function table(rows: readonly (readonly string[])[], right: readonly number[] = []): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, j) => (widths[j] = Math.max(widths[j] ?? 0, visibleLength(cell))));
  const pad = (cell: string, j: number): string => {
    const gap = ' '.repeat(widths[j] - visibleLength(cell));
    return right.includes(j) ? gap + cell : cell + gap;
  };
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

/** Between two updates of progress. Plain ones stay on the screen or in the log, so they are rare. */
const PROGRESS_MS = { inPlace: 100, plainTerminal: 5000, piped: 60_000 };

/** Progress on standard error: one line redrawn in place or, when piped or under NO_COLOR, a plain line now and then. */
export function progressLine(stream: NodeJS.WriteStream = process.stderr) {
  const inPlace = takesEscapes(stream);
  const interval = PROGRESS_MS[inPlace ? 'inPlace' : stream.isTTY ? 'plainTerminal' : 'piped'];
  let drawnAt = inPlace ? 0 : Date.now();
  let showing = false;
  return {
    update(text: string): void {
      if (Date.now() - drawnAt < interval) return;
      drawnAt = Date.now();
      showing = inPlace;
      stream.write(inPlace ? `\r\x1b[K${oneLine(text).slice(0, (stream.columns || 80) - 1)}` : `${oneLine(text)}\n`);
    },
    clear(): void {
      if (showing) stream.write('\r\x1b[K');
      showing = false;
    },
  };
}
