import { concatenate, toList, type Vector } from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import { ambientSize, factorsOf, manifoldName, shapeOf } from '../registry/index.ts';
import { fieldError, formatPath, validate, type Path } from './input-error.ts';
import { denseMatrix, isList, looksSparse, matrixFileSchema, toData } from './matrix.ts';
import type { Data, Matrix, MatrixLike, MatrixLoader } from './matrix.ts';
import { plural, quoted } from './spelling.ts';
import { isRecord, unknownKey } from './strict.ts';

/** Flat coordinates, a matrix's rows, a list with an entry for each factor, or the factors by name. */
export type PointLike = MatrixLike | readonly PointLike[] | { readonly [variable: string]: MatrixLike };

export interface Point {
  readonly x: number[];
  readonly y?: number[];
}

/** What a point has to fit. */
export interface PointShape {
  readonly manifold: ManifoldSpec;
  readonly constraintCount: number;
  /** The factors' names, if they have any. */
  readonly variables?: readonly string[];
}

export interface Source {
  readonly place: string;
  /** Absent where no other file may be named. */
  readonly load?: MatrixLoader;
}

/** Solvers write much else beside a point, which is ignored. These keys may have been meant as `x` or `y`. */
const RESEMBLES_X = /^\s*x.?\s*$|^\s*(point|x_?(opt|star))/i;
const RESEMBLES_Y = /^\s*y.?\s*$|^\s*(lam|mult|dual|lagr|y_?(opt|star))/i;

const namesFile = (value: unknown): boolean => typeof value === 'string' || (isRecord(value) && 'file' in value);

/** Numbers written in place, or in the file that `value` names. */
export function readData(value: unknown, { place, load }: Source, path: Path): Data {
  const isPath = typeof value === 'string' && !Number.isFinite(Number(value));
  if (looksSparse(value) || (!isPath && !(load && isRecord(value)))) return toData(value, place, path);
  if (!load) throw fieldError(place, path, 'expected numbers: no file can be read from here');
  const reference = typeof value === 'string' ? { file: value } : value;
  return load(validate(matrixFileSchema, reference, `${place}: field "${formatPath(path)}"`));
}

/** A list of matrices gives the factors of a product, one after another. */
function readMatrix(value: unknown, source: Source, path: Path): Matrix {
  const data = readData(value, source, path);
  if ('items' in data) return { rows: data.items.length, columns: 1, entries: data.items };
  return denseMatrix(data, source.place, path);
}

const isFlat = ({ rows, columns }: Matrix): boolean => rows <= 1 || columns <= 1;
const describe = (found: Matrix): string =>
  isFlat(found) ? plural(found.entries.length, 'number') : `${found.rows} rows of ${found.columns}`;

/** A list of lists is a list of factors, unless it is the flat coordinates as one row or one column. */
function listsFactors(value: unknown, manifold: ManifoldSpec): value is ArrayLike<unknown> {
  const isNested = (entry: unknown): boolean => typeof entry === 'string' || isList(entry) || isRecord(entry);
  if (!isList(value) || !Array.from(value).some(isNested)) return false;
  return manifold.kind === 'product' && [manifold.factors.length, factorsOf(manifold).length].includes(value.length);
}

function coordinates(value: unknown, manifold: ManifoldSpec, source: Source, path: Path): Vector {
  if (manifold.kind === 'product' && listsFactors(value, manifold)) {
    const parts =
      value.length === manifold.factors.length ? manifold.factors : factorsOf(manifold).map(({ spec }) => spec);
    return concatenate(parts.map((part, k) => coordinates(value[k], part, source, [...path, k])));
  }
  const size = ambientSize(manifold);
  const [rows, columns] = manifold.kind === 'product' ? [size, 1] : shapeOf(manifold);
  const found = readMatrix(value, source, path);
  if (found.entries.length === size && (isFlat(found) || found.rows === rows)) return found.entries;
  let wanted = plural(size, 'number');
  if (manifold.kind === 'product') wanted += `, or an entry for each of ${plural(manifold.factors.length, 'factor')},`;
  else if (rows > 1 && columns > 1) wanted = `${rows} rows of ${columns}, or ${wanted},`;
  const advice = !isFlat(found) && found.rows === columns && found.columns === rows ? '; it may be transposed' : '';
  const cause = `expected ${wanted} for ${manifoldName(manifold)}, found ${describe(found)}${advice}`;
  throw fieldError(source.place, path, cause);
}

/** The variable that a factor belongs to: R for R[7]. */
export const variableOf = (factorName: string): string => factorName.replace(/\[\d+\]$/, '');

/** Each variable's manifold, which for a list is the product of its copies. */
function variablesOf({ manifold, variables = [] }: PointShape): Map<string, ManifoldSpec> {
  const [found, factors] = [new Map<string, ManifoldSpec>(), factorsOf(manifold)];
  variables.forEach((name, k) => {
    const [{ spec }, list] = [factors[k], found.get(variableOf(name))];
    if (list?.kind === 'product') list.factors.push(spec);
    else found.set(variableOf(name), name === variableOf(name) ? spec : { kind: 'product', factors: [spec] });
  });
  return found;
}

function byName(parts: Record<string, unknown>, shape: PointShape, source: Source, path: Path): Vector {
  const manifolds = variablesOf(shape);
  const variables = [...manifolds.keys()];
  const missing = variables.find((name) => parts[name] === undefined);
  const stray = Object.keys(parts).find((key) => !variables.includes(key));
  if (missing !== undefined && stray !== undefined) throw fieldError(source.place, path, unknownKey(stray, variables));
  if (missing !== undefined) throw fieldError(source.place, [...path, missing], 'missing');
  return concatenate([...manifolds].map(([name, spec]) => coordinates(parts[name], spec, source, [...path, name])));
}

/** Flat coordinates from any way of writing a point or a tangent vector. */
export function readCoordinates(value: unknown, shape: PointShape, source: Source, path: Path): Vector {
  if (!isRecord(value) || namesFile(value) || !shape.variables) return coordinates(value, shape.manifold, source, path);
  return byName(value, shape, source, path);
}

function multipliers(value: unknown, count: number, source: Source, path: Path): number[] {
  const found = readMatrix(value, source, path);
  if (isFlat(found) && found.entries.length === count) return [...found.entries];
  const cause = `expected ${plural(count, 'number')}, one for each constraint, found ${describe(found)}`;
  throw fieldError(source.place, path, cause);
}

/** `{ x, y }` with `y` optional, the variables by name, or the coordinates alone. */
export function readPoint(value: unknown, shape: PointShape, source: Source, path: Path = []): Point {
  if (!isRecord(value)) return { x: toList(coordinates(value, shape.manifold, source, path)) };
  const variables = [...variablesOf(shape).keys()];
  for (const [meant, pattern] of Object.entries({ x: RESEMBLES_X, y: RESEMBLES_Y })) {
    const slip = Object.keys(value).find((key) => pattern.test(key) && !variables.includes(key));
    if (slip === undefined || meant in value) continue;
    throw fieldError(source.place, path, `unknown key ${quoted(slip)}; did you mean "${meant}"?`);
  }
  // With a variable named x, that key holds the whole point unless the other variables stand beside it.
  const isOther = (name: string): boolean => name !== 'x' && name !== 'y' && name in value;
  const named =
    variables.some(isOther) || (variables.join() === 'x,y' && 'y' in value && isFactor(value.x, shape, source));
  if (!named && value.x === undefined) throw fieldError(source.place, [...path, 'x'], 'missing');
  const x = toList(
    named ? byName(value, shape, source, path) : readCoordinates(value.x, shape, source, [...path, 'x']),
  );
  const absent = value.y === undefined || value.y === null || (isList(value.y) && value.y.length === 0);
  if (absent || (named && variables.includes('y'))) return { x };
  return { x, y: multipliers(value.y, shape.constraintCount, source, [...path, 'y']) };
}

/** Whether `value` has just the numbers of the first variable. */
function isFactor(value: unknown, shape: PointShape, source: Source): boolean {
  const count = namesFile(value) ? readMatrix(value, source, ['x']).entries.length : [value].flat(Infinity).length;
  return (namesFile(value) || !isRecord(value)) && count === ambientSize([...variablesOf(shape).values()][0]);
}
