import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import {
  denseMatrix,
  describeData,
  toData,
  type Data,
  type Layout,
  type Matrix,
  type MatrixLoader,
} from '../../src/formats/matrix.ts';
import { readVariable } from '../../src/formats/stored-array.ts';
import type { Decide, Doubt } from '../../src/formats/table-cells.ts';
import { parseTable } from '../../src/formats/table.ts';
import { readContents, type Contents } from './contents.ts';

/** Whether the first thing after any comments opens a list or an object. */
export const looksLikeJson = (text: string): boolean =>
  /^[[{]|^\/\*/.test(
    text
      .slice(0, 10_000)
      .replace(/^[ \t]*(\/\/|#|%|```).*/gm, '')
      .trimStart(),
  );

function parseData({ text, variables }: Contents, path: string, layout: Layout, decide: Decide): Data {
  const isTable = text !== '' && Boolean(layout.skipRows || layout.skipColumns);
  if (variables && !isTable) {
    const stray = (['skipRows', 'skipColumns'] as const).find((key) => layout[key]);
    if (stray) throw new InputError(path, `"${stray}" is for a table of text; index the matrix in the expression`);
    return readVariable(variables, path, layout.variable);
  }
  if (layout.variable !== undefined)
    throw new InputError(path, '"variable" is for a file from NumPy, MATLAB or Octave');
  return looksLikeJson(text) ? toData(parseJson(text, path), path, []) : parseTable(text, path, layout, decide);
}

/** Each doubt doubles the readings to try. Past this many, the user is asked. */
const MOST_READINGS = 1024;
/** The readings to try for a hint when none that is likely fits. */
const MOST_HINTS = 64;
/** The readings that one message offers. */
const MOST_NAMED = 4;

interface FileDoubt extends Doubt {
  readonly path: string;
  /** The file with its layout. */
  readonly source: string;
}

interface Reading<Result> {
  /** The doubts on which it leaves the plain reading. */
  readonly taken: readonly FileDoubt[];
  readonly shapes: Map<string, string>;
  readonly outcome: { result: Result } | { error: InputError };
}

/** Names the readings of the first file in which they differ, and the keys that choose each. */
function question<Result>(readings: readonly Reading<Result>[]): InputError {
  const differing = readings
    .flatMap(({ taken }) => taken)
    .filter((doubt) => readings.some(({ taken }) => !taken.includes(doubt)));
  const [{ path, line, source }] = differing;
  const doubts = [...new Set(differing)].filter((doubt) => doubt.source === source);
  const choices = readings
    .filter(({ shapes }) => shapes.has(source))
    .map(({ taken, shapes }) => {
      const plain = doubts.map(({ layouts }) => layouts[0]).reverse();
      const other = doubts.filter((doubt) => taken.includes(doubt)).map(({ layouts }) => layouts[1]);
      const keys = Object.entries(Object.assign({}, ...plain, ...other) as Layout);
      return `{ "file": …, ${keys.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`).join(', ')} } for ${shapes.get(source)}`;
    });
  const cause = doubts.map((doubt) => doubt.question).join(', and ');
  return new InputError(
    `${path}, line ${line}`,
    `${cause}; name the file as ${[...new Set(choices)].join(', or as ')}`,
  );
}

/**
 * Runs `read` for each way of reading the ambiguous tables that it loads, from beside the file at `path`.
 * The shapes that a problem needs usually leave one; where they leave two, the user has to choose.
 * `own` is the matrix in that file itself, whose `contents` are given if they have been read already.
 */
export function withMatrixFiles<Result>(
  path: string,
  read: (files: { load: MatrixLoader; own: (layout?: Layout) => Data }) => Result,
  contents?: Contents,
): Result {
  const files = new Map(contents && [[path, contents]]);
  const matrices = new Map<string, Data>();
  const doubts = new Map<string, FileDoubt>();

  function attempt(taken: readonly FileDoubt[]): Reading<Result> {
    const shapes = new Map<string, string>();
    function matrixAt(path: string, layout: Layout): Data {
      const source = JSON.stringify([path, layout]);
      const decide: Decide = (doubt) => {
        const key = JSON.stringify([source, doubt.layouts, doubt.likely]);
        const known = doubts.get(key) ?? { ...doubt, path, source };
        doubts.set(key, known);
        return taken.includes(known);
      };
      const content = files.get(path) ?? readContents(path);
      files.set(path, content);
      const key = JSON.stringify([source, taken.filter((doubt) => doubt.source === source)]);
      const matrix = matrices.get(key) ?? parseData(content, path, layout, decide);
      matrices.set(key, matrix);
      shapes.set(source, describeData(matrix));
      return matrix;
    }
    const load: MatrixLoader = ({ file, ...layout }) => {
      const relative = file.replaceAll('\\', '/');
      return matrixAt(isAbsolute(relative) ? relative : join(dirname(path), relative), layout);
    };
    try {
      return { taken, shapes, outcome: { result: read({ load, own: (layout = {}) => matrixAt(path, layout) }) } };
    } catch (error) {
      if (error instanceof InputError) return { taken, shapes, outcome: { error } };
      throw error;
    }
  }

  const plain = attempt([]);
  /** Every reading that differs from the plain one on doubts that are `open`, after that one. */
  function* readings(open: (doubt: Doubt) => boolean): Generator<Reading<Result>> {
    const tried = [plain];
    yield plain;
    for (const doubt of doubts.values()) {
      for (const earlier of open(doubt) ? [...tried] : []) {
        const next = attempt([...earlier.taken, doubt]);
        // A doubt that does not arise beside those taken earlier changes nothing.
        if ([...next.shapes].join() === [...earlier.shapes].join() && next.shapes.has(doubt.source)) continue;
        tried.push(next);
        yield next;
      }
    }
  }

  const fits: Reading<Result>[] = [];
  let count = 0;
  for (const next of readings(({ likely }) => likely)) {
    if (++count > MOST_READINGS) throw question([plain, next]);
    if ('result' in next.outcome && fits.push(next) === MOST_NAMED) break;
  }
  if (fits.length > 1) throw question(fits);
  const { outcome } = fits[0] ?? plain;
  if ('result' in outcome) return outcome.result;
  count = 0;
  for (const next of readings(() => true)) {
    if ('result' in next.outcome) outcome.error.message += `\n${question([plain, next]).message}`;
    if ('result' in next.outcome || ++count > MOST_HINTS) break;
  }
  throw outcome.error;
}

/** The matrix in a file of any format. `use` throws for a shape that does not fit. */
export const readMatrixFile = <Result>(path: string, use: (matrix: Matrix) => Result): Result =>
  withMatrixFiles(path, ({ own }) => use(denseMatrix(own(), path)));
