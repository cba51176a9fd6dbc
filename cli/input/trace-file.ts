import type { Declared } from '../../src/formats/declared.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { parseJson } from '../../src/formats/json.ts';
import { optionsSchema } from '../../src/formats/options.ts';
import { readCoordinates, type Point, type PointShape } from '../../src/formats/point.ts';
import { likelyMeant } from '../../src/formats/spelling.ts';
import { isRecord } from '../../src/formats/strict.ts';
import { runResultSchema, TRACE_FORMAT, traceHeaderSchema, traceRecordSchema } from '../../src/formats/trace.ts';
import { readProblem } from '../../src/problems/compile.ts';
import { ambientSize } from '../../src/registry/index.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { RunResult, TraceRecord } from '../../src/riptrm/trace.ts';
import { withMatrixFiles, type MatrixFiles } from './matrix-file.ts';
import { readLines } from './text-file.ts';

export type TraceEntry = { line: number; record: TraceRecord } | { line: number; result: RunResult };

export interface OpenTrace extends Partial<Declared> {
  readonly problem: Problem;
  /** The header's problem as JSON that needs no other file. */
  readonly source: unknown;
  readonly start?: Point;
  readonly options: Partial<SolverOptions>;
  /** Read as they are asked for, once. */
  readonly entries: AsyncIterable<TraceEntry>;
}

interface JsonLine {
  readonly line: number;
  readonly place: string;
  readonly value: Record<string, unknown>;
}

function parseLine(text: string, path: string, line: number): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Slower, but it allows comments and says what is wrong.
    return parseJson(text.trimEnd().replace(/,$/, ''), path, line);
  }
}

async function* jsonLines(path: string): AsyncGenerator<JsonLine, void, void> {
  for await (const { line, text } of readLines(path)) {
    const place = `${path}, line ${line}`;
    if (/^\s*[{[]\s*$/.test(text)) throw new InputError(place, 'a trace has one whole JSON object on each line');
    const value = parseLine(text, path, line);
    if (value === undefined) continue;
    if (!isRecord(value)) throw new InputError(place, 'expected a JSON object');
    yield { line, place, value };
  }
}

/** A solver may record options of its own, but a misspelt one would have its run judged by the default. */
function refuseMisspeltOptions(options: object, place: string): void {
  const known = Object.keys(optionsSchema.shape);
  for (const key of Object.keys(options).filter((key) => !known.includes(key))) {
    const meant = likelyMeant(key, known);
    if (meant === undefined || meant in options) continue;
    throw new InputError(place, `field "options": unknown key "${key}"; did you mean "${meant}"?`);
  }
}

/** The record with any nested point or vector made flat. */
function flattened(value: unknown, shape: PointShape, place: string): unknown {
  if (!isRecord(value)) return value;
  for (const field of ['x', 'd', 'trial']) {
    const written = value[field];
    const nested = isRecord(written) || (Array.isArray(written) && written.some(Array.isArray));
    if (nested) value[field] = [...readCoordinates(written, shape, { place }, [field])];
  }
  return value;
}

async function* readEntries(lines: AsyncIterable<JsonLine>, problem: Problem): AsyncGenerator<TraceEntry> {
  const size = ambientSize(problem.manifold);
  const recordSchema = traceRecordSchema(size, problem.constraintCount);
  const resultSchema = runResultSchema(size, problem.constraintCount);
  let resultLine: number | undefined;
  for await (const { line, place, value } of lines) {
    if (resultLine !== undefined) throw new InputError(place, `nothing may follow the result on line ${resultLine}`);
    if ('result' in value) {
      resultLine = line;
      const inResult = `${place}, in "result"`;
      yield { line, result: validate(resultSchema, flattened(value.result, problem, inResult), inResult) };
    } else yield { line, record: validate(recordSchema, flattened(value, problem, place), place) };
  }
}

/** Reads a trace's header, and streams the rest in constant memory. */
export async function openTrace(path: string): Promise<OpenTrace> {
  const lines = jsonLines(path);
  try {
    const first = await lines.next();
    if (first.done) throw new InputError(path, `the file is empty; expected a ${TRACE_FORMAT} header`);
    const { place, value } = first.value;
    const { problem: json, options, ownRules, constraints } = validate(traceHeaderSchema, value, place);
    refuseMisspeltOptions(value.options ?? {}, place);
    const read = ({ load }: MatrixFiles) => readProblem(json, `${place}, in "problem"`, load);
    const { problem, start, selfContained } = withMatrixFiles(path, read);
    const entries = readEntries(lines, problem);
    return { problem, source: selfContained(), start, options, ownRules, constraints, entries };
  } catch (error) {
    await lines.return();
    throw error;
  }
}
