import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { toMatrix, type Layout, type Matrix, type MatrixLoader } from '../../src/formats/matrix.ts';
import type { Decide, Doubt } from '../../src/formats/table-cells.ts';
import { parseTable } from '../../src/formats/table.ts';
import { readTextFile } from './text-file.ts';

/** Whether the first thing after any comments opens a list or an object. */
export const looksLikeJson = (text: string): boolean =>
  /^[[{]|^\/\*/.test(
    text
      .slice(0, 10_000)
      .replace(/^[ \t]*(\/\/|#|%|```).*/gm, '')
      .trimStart(),
  );

export function parseMatrix(text: string, path: string, layout: Layout = {}, decide?: Decide): Matrix {
  return looksLikeJson(text) ? toMatrix(parseJson(text, path), path, []) : parseTable(text, path, layout, decide);
}

/** A table of numbers as any program saves it, or a JSON list of rows. */
export const readMatrixFile = (path: string): Matrix => parseMatrix(readTextFile(path), path);

const QUESTIONS: Record<Doubt, string> = {
  'lone comma':
    'the comma may separate two columns or mark decimals; name the file as { "file": …, "decimal": "," } or "."',
  'numbered header': 'the row 0, 1, … may be a header or data; name the file as { "file": …, "skipRows": 1 } or 0',
};

export interface Reading {
  /** For files named in the file at hand. */
  readonly load: MatrixLoader;
  /** For the file at hand. */
  readonly decide: Decide;
}

/**
 * Runs `read` for each way of reading the ambiguous matrix files that it meets.
 * The shapes that a problem needs usually leave one; where they leave two, the user has to choose.
 */
export function withMatrixFiles<Result>(path: string, read: (reading: Reading) => Result): Result {
  const doubts = new Map<Doubt, string>();
  function attempt(unusual: readonly Doubt[]): { result: Result } | { error: InputError } {
    const decideFor =
      (file: string): Decide =>
      (doubt, line) => {
        if (!doubts.has(doubt)) doubts.set(doubt, `${file}, line ${line}`);
        return unusual.includes(doubt);
      };
    const load: MatrixLoader = ({ file, ...layout }) => {
      const relative = file.replaceAll('\\', '/');
      const full = isAbsolute(relative) ? relative : join(dirname(path), relative);
      return parseMatrix(readTextFile(full), full, layout, decideFor(full));
    };
    try {
      return { result: read({ load, decide: decideFor(path) }) };
    } catch (error) {
      if (error instanceof InputError) return { error };
      throw error;
    }
  }
  const attempts = [attempt([])];
  for (const doubt of doubts.keys()) {
    const next = attempt([doubt]);
    if ('result' in next && attempts.some((earlier) => 'result' in earlier))
      throw new InputError(doubts.get(doubt) ?? path, QUESTIONS[doubt]);
    attempts.push(next);
  }
  const chosen = attempts.find((outcome) => 'result' in outcome) ?? attempts[0];
  if ('error' in chosen) throw chosen.error;
  return chosen.result;
}
