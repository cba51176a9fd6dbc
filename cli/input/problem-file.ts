import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { readPoint, type Point, type PointShape } from '../../src/formats/point.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import { readJsonFile } from './json-file.ts';
import { looksLikeJson, withMatrixFiles } from './matrix-file.ts';
import { readTextFile } from './text-file.ts';

export function readProblemFile(path: string): ProblemFile {
  const json = readJsonFile(path);
  return withMatrixFiles(path, ({ load }) => readProblem(json, path, load));
}

/** A point as JSON, or its coordinates alone as a table. */
export function readPointFile(path: string, shape: PointShape): Point {
  const text = readTextFile(path);
  if (text.trim() === '') throw new InputError(path, 'the file is empty');
  return withMatrixFiles(
    path,
    ({ load, own }) => {
      if (looksLikeJson(text)) return readPoint(parseJson(text, path), shape, { place: path, load });
      const { rows, columns, entries } = own();
      return readPoint(rows === 1 || columns === 1 ? entries : toRows(entries, rows), shape, { place: path });
    },
    text,
  );
}
