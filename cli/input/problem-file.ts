import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { denseMatrix } from '../../src/formats/matrix.ts';
import { readPoint, type Point, type PointShape } from '../../src/formats/point.ts';
import { toRows } from '../../src/linalg/matrix.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import { readJsonFile } from './text-file.ts';
import { looksLikeJson, readContents, withMatrixFiles, type MatrixFiles } from './matrix-file.ts';
import { savedPoint, savedProblem } from './saved-problem.ts';

export function readProblemFile(path: string): ProblemFile {
  const json = savedProblem(readJsonFile(path), path);
  return withMatrixFiles(path, ({ load }) => readProblem(json, path, load));
}

/** A point as JSON or as saved variables, or its coordinates alone in any matrix file. */
export function readPointFile(path: string, shape: PointShape): Point {
  const contents = readContents(path);
  if (typeof contents === 'string' && contents.trim() === '') throw new InputError(path, 'the file is empty');
  function read({ load, own }: MatrixFiles): Point {
    if (typeof contents !== 'string' && contents.length > 1) {
      const byName = Object.fromEntries(contents.map(({ name }) => [name, { file: path, variable: name }]));
      return readPoint(byName, shape, { place: path, load: ({ variable }) => own({ variable }) });
    }
    const isJson = typeof contents === 'string' && looksLikeJson(contents);
    if (isJson) return readPoint(savedPoint(parseJson(contents, path), path), shape, { place: path, load });
    const data = own();
    const { rows, columns, entries } = denseMatrix(data, path);
    const isFlat = rows === 1 || columns === 1 || 'items' in data;
    return readPoint(isFlat ? entries : toRows(entries, rows), shape, { place: path });
  }
  return withMatrixFiles(path, read, contents);
}
