import { dataAsJson, type Data, type MatrixLoader } from '../formats/matrix.ts';
import { readData, readPoint, type Point, type Source } from '../formats/point.ts';
import { problemFileSchema, writtenFactors } from '../formats/problem-file.ts';
import { plural } from '../formats/spelling.ts';
import { fieldError, validate } from '../formats/input-error.ts';
import { isRecord } from '../formats/strict.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import type { SolverOptions } from '../riptrm/options.ts';
import { assembleProblem, type NamedProblem } from './assemble.ts';
import type { Names } from './scope.ts';

export interface ProblemFile {
  readonly name?: string;
  readonly problem: NamedProblem;
  readonly start?: Point;
  readonly options: Partial<SolverOptions>;
  readonly data: Readonly<Record<string, Data>>;
  /** The file's JSON with the matrices that it names written in, and `start` in place of its own. */
  selfContained(start?: Point): unknown;
}

interface WrittenNames {
  readonly manifold: unknown;
  readonly variables?: readonly string[];
  readonly data?: Readonly<Record<string, unknown>>;
}

/** The variables' names, from `variables` or from each factor's `name`, and the data as matrices. */
export function readNames(written: WrittenNames, manifold: ManifoldSpec, source: Source): Names {
  const factors = writtenFactors(written.manifold, manifold, source.place);
  const own = factors.map(({ name }) => name);
  const named = own.some((name) => name !== undefined);
  if (named && !own.every((name) => typeof name === 'string')) {
    throw fieldError(source.place, ['manifold'], 'give every factor a "name" in quotes, or none');
  }
  if (named && written.variables && written.variables.join() !== own.join()) {
    throw fieldError(source.place, ['variables'], 'these differ from the names in "manifold"');
  }
  const data = Object.entries(written.data ?? {}).map(
    ([name, value]) => [name, readData(value, source, ['data', name])] as const,
  );
  const names = named ? (own as string[]) : written.variables;
  if (names && names.length !== factors.length) {
    const cause = `expected ${plural(factors.length, 'name')}, one for each factor, found ${names.length}`;
    throw fieldError(source.place, ['variables'], cause);
  }
  const copies = factors.map((factor) => factor.copies);
  const variables = names?.flatMap((name, k) =>
    copies[k] ? Array.from({ length: copies[k] }, (_, copy) => `${name}[${copy}]`) : name,
  );
  return { manifold, variables, copies, data: Object.fromEntries(data) };
}

/** Everything in the JSON of a problem file. `load` reads the matrix files that it names. */
export function readProblem(json: unknown, place: string, load?: MatrixLoader): ProblemFile {
  if (!isRecord(json))
    throw fieldError(place, [], 'expected a problem: an object with "format", "manifold" and "objective"');
  const { name, start, options = {}, constraints = [], ...file } = validate(problemFileSchema, json, place);
  const names = readNames({ ...file, manifold: json.manifold }, file.manifold, { place, load });
  const problem = assembleProblem({ ...file, ...names, constraints }, place);
  const point = start === undefined ? undefined : readPoint(start, problem, { place, load }, ['start']);
  function selfContained(start = point): unknown {
    const data = Object.entries(names.data).map(([name, value]) => [name, dataAsJson(value)]);
    return { ...(json as object), constraints, data: file.data && Object.fromEntries(data), start };
  }
  return { name, problem, start: point, options, data: names.data, selfContained };
}

/** A problem from the JSON of a self-contained problem file. Errors name `place`. */
export const compileProblem = (json: unknown, place = 'problem'): NamedProblem => readProblem(json, place).problem;
