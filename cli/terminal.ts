import picocolors from 'picocolors';
import { inert } from '../properties/text/inert.ts';

export { inert };

export const colours = picocolors.createColors(process.stdout.isTTY === true && !process.env.NO_COLOR);

// eslint-disable-next-line no-control-regex
const visibleLength = (text: string): number => [...text.replace(/\x1b\[\d+m/g, '')].length;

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

const PROGRESS_INTERVAL_MS = 100;

/** One line of progress on standard error, redrawn in place. Silent when piped or under NO_COLOR. */
export function progressLine(): { update(text: string): void; clear(): void } {
  const shown = process.stderr.isTTY === true && !process.env.NO_COLOR;
  let drawnAt = 0;
  return {
    update(text) {
      if (!shown || Date.now() - drawnAt < PROGRESS_INTERVAL_MS) return;
      drawnAt = Date.now();
      process.stderr.write(`\r\x1b[K${inert(text).slice(0, (process.stderr.columns || 80) - 1)}`);
    },
    clear() {
      if (drawnAt > 0) process.stderr.write('\r\x1b[K');
    },
  };
}
