import picocolors from 'picocolors';

export const colours = picocolors.createColors(process.stdout.isTTY === true && !process.env.NO_COLOR);

/** Text from a port or a file, with its control characters spelled out so that it cannot drive the terminal. */
export function inert(text: string): string {
  // eslint-disable-next-line no-control-regex
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}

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
