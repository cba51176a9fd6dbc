import { readFileSync } from 'node:fs';
import { packagePath } from '../../properties/package-path.ts';

export interface Block {
  readonly language: string;
  /** The file that the page means the reader to save it as. */
  readonly title?: string;
  readonly text: string;
}

/** The fenced blocks of a page under docs/. */
export function blocksOf(page: string): Block[] {
  const blocks = readFileSync(packagePath('docs', page), 'utf8').matchAll(/^```(\w*)(?: title=(\S+))?\n([^]*?)^```/gm);
  return [...blocks].map(([, language, title, text]) => ({ language, title, text }));
}

/** A line of output as a page shows it: any spacing, and … for anything. */
export const pattern = (line: string): RegExp =>
  new RegExp(
    line
      .trim()
      .replace(/[^\w\s…]/g, '\\$&')
      .replace(/\s+/g, '\\s+')
      .replaceAll('…', '.*'),
  );
