/** A Markdown table with padded columns, as Prettier leaves it. */
export function markdownTable(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, j) => Math.max(3, ...cells.map((row) => row[j].length)));
  const [first, ...rest] = cells.map((row) => row.map((cell, j) => cell.padEnd(widths[j])));
  return [first, widths.map((width) => '-'.repeat(width)), ...rest].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** Two significant digits, and no exponent. */
export const rounded = (value: number): string => String(Number(value.toPrecision(2)));
