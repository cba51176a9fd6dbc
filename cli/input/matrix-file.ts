import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { isMatrixMarket, parseMatrixMarket } from '../../src/formats/matrix-market.ts';
import { describeData, toData, type Data, type Layout, type MatrixLoader } from '../../src/formats/matrix.ts';
import { isOctaveText, octaveVariables } from '../../src/formats/octave-text.ts';
import { readVariable, type Variable } from '../../src/formats/stored-array.ts';
import type { Doubt } from '../../src/formats/table-labels.ts';
import { parseTable } from '../../src/formats/table.ts';
import { noteInput } from '../file-uses.ts';
import { isMatlab4, isMatlab5, matlab4Variables, matlab5Variables } from './arrays/matlab.ts';
import { npyVariables, npzVariables } from './arrays/numpy.ts';
import { decodeText, readBytes } from './text-file.ts';

/** What a matrix or point file holds: arrays that state their shapes, or else text. */
type Contents = Variable[] | string;

/** Its first bytes decide, never its name. */
export function readContents(path: string): Contents {
  noteInput(path);
  const bytes = readBytes(path);
  const start = bytes.toString('latin1', 0, 6);
  if (start === '\x93NUMPY') return npyVariables(bytes);
  if (start.startsWith('PK\x03\x04')) return npzVariables(bytes, path);
  if (isMatlab5(bytes)) return matlab5Variables(bytes, path);
  if (isMatlab4(bytes)) return matlab4Variables(bytes, path);
  const text = decodeText(bytes, path);
  if (isMatrixMarket(text)) return [{ name: '', read: () => parseMatrixMarket(text, path) }];
  return isOctaveText(text) ? octaveVariables(text, path) : text;
}

/** Whether the first thing after any comments opens a list or an object. */
export const looksLikeJson = (text: string): boolean =>
  /^\s*([[{]|\/\*)/.test(text.slice(0, 10_000).replace(/^[ \t]*(\/\/|#|%|```).*/gm, ''));

function parseData(contents: Contents, path: string, layout: Layout): { matrix: Data; doubts?: Doubt[] } {
  const formats = 'NumPy, MATLAB, Octave or Matrix Market';
  if (typeof contents !== 'string') {
    if (!layout.skipRows && !layout.skipColumns) return { matrix: readVariable(contents, path, layout.variable) };
    throw new InputError(path, `a file of ${formats} has no labels to skip; index the matrix in the expression`);
  }
  if (layout.variable !== undefined) throw new InputError(path, `"variable" is for a file of ${formats}`);
  if (looksLikeJson(contents)) return { matrix: toData(parseJson(contents, path), path, []) };
  return parseTable(contents, path, layout);
}

export type MatrixFiles = { load: MatrixLoader; own: (layout?: Layout) => Data };

/** Each doubt doubles the readings to try. With more than this in one problem, the user is asked at once. */
const MOST_DOUBTS = 6;

function outcomeOf<Result>(action: () => Result): { result: Result } | { error: InputError } {
  try {
    return { result: action() };
  } catch (error) {
    if (error instanceof InputError) return { error };
    throw error;
  }
}

/**
 * Runs `read` on the matrix files beside the file at `path`. A reading of a table is taken if it skips no number and
 * `read` refuses every other: [2 1; 1 3] in `x' * A * x` is no column of decimals. Otherwise the user is asked.
 * `own` is the matrix in that file itself, whose `contents` are given if they have been read already.
 */
export function withMatrixFiles<Result>(
  path: string,
  read: (files: MatrixFiles) => Result,
  contents?: Contents,
): Result {
  const files = new Map(contents === undefined ? [] : [[path, contents]]);
  const parsed = new Map<string, ReturnType<typeof parseData>>();
  const doubts = new Map<Doubt, { path: string; layout: Layout }>();

  function parse(path: string, layout: Layout) {
    const [key, content] = [JSON.stringify([path, layout]), files.get(path) ?? readContents(path)];
    files.set(path, content);
    const found = parsed.get(key) ?? parseData(content, path, layout);
    parsed.set(key, found);
    return found;
  }

  /** The keys that choose the second reading on the doubts that are `taken`, and the first on the rest. */
  const keysFor = (own: readonly Doubt[], taken: readonly Doubt[]): Layout =>
    own.reduce((keys, doubt) => ({ ...keys, ...doubt.layouts[Number(taken.includes(doubt))] }), {});

  function attempt(taken: readonly Doubt[]): Result {
    function matrixAt(path: string, layout: Layout): Data {
      const { matrix, doubts: own = [] } = parse(path, layout);
      for (const doubt of own) doubts.set(doubt, { path, layout });
      if (!own.some((doubt) => taken.includes(doubt))) return matrix;
      return parse(path, { ...layout, ...keysFor(own, taken) }).matrix;
    }
    const load: MatrixLoader = ({ file, ...layout }) => {
      const relative = file.replaceAll('\\', '/');
      return matrixAt(isAbsolute(relative) ? relative : join(dirname(path), relative), layout);
    };
    return read({ load, own: (layout = {}) => matrixAt(path, layout) });
  }

  function question(taken: readonly Doubt[], { path, layout }: { path: string; layout: Layout }): InputError {
    const { doubts: own = [] } = parse(path, layout);
    const choices = [[], taken].map((chosen) => {
      const keys = { ...layout, ...keysFor(own, chosen) };
      const written = Object.entries(keys).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`);
      return `{ "file": …, ${written.join(', ')} } for ${describeData(parse(path, keys).matrix)}`;
    });
    const cause = own.flatMap((doubt) => (taken.includes(doubt) ? doubt.question : [])).join(', and ');
    return new InputError(`${path}, line ${taken[0].line}`, `${cause}; name the file as ${choices.join(', or as ')}`);
  }

  let outcome = outcomeOf(() => attempt([]));
  const choices: Doubt[][] = [[]];
  for (const [doubt, file] of doubts) {
    if (choices.length >= 2 ** MOST_DOUBTS) throw question([doubt], file);
    for (const taken of choices.map((earlier) => [doubt, ...earlier])) {
      choices.push(taken);
      const other = outcomeOf(() => attempt(taken));
      if ('error' in other) continue;
      if ('result' in outcome || !taken.every(({ mayBeTaken }) => mayBeTaken)) throw question(taken, file);
      outcome = other;
    }
  }
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}
