// Readers of a subject's answers. They use no schema, because one for each length would be built for every answer.
import type { PolynomialProblem } from '../../src/formats/problem.ts';
import { isRecord } from '../../src/formats/strict.ts';
import { toList } from '../../src/linalg/vector.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import { STATUSES, type Status, type TraceRecord } from '../../src/riptrm/trace.ts';
import { SOLVER_STATUSES, type SolverRequest, type SolverResult } from './solver.ts';

/** What came back is no answer. */
export class Malformed extends Error {}

export class NotFinite extends Malformed {
  /** The index of the trace's record that holds the number, if one does. */
  record?: number;
}

/** A run that claims no success, shows no trace, and ends at no finite point. */
export class Diverged extends Malformed {}

/** Cut to keep the message within a line. */
const brief = (value: unknown): string =>
  typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing').slice(0, 60);

/** MATLAB and Octave write a list of one number as the number. */
export function readNumbers(value: unknown, length: number, name = 'result', record?: number): number[] {
  const list = ArrayBuffer.isView(value) ? toList(value as Float64Array) : typeof value === 'number' ? [value] : value;
  if (!Array.isArray(list))
    throw new Malformed(`${name} is ${brief(value)}, not ${length === 1 ? 'a number' : 'an array of numbers'}`);
  const bad = list.findIndex((entry) => !Number.isFinite(entry));
  if (bad >= 0) {
    const place = length === 1 && list.length === 1 ? name : `${name}[${bad}]`;
    throw Object.assign(new NotFinite(`${place} is ${brief(list[bad])}, not a finite number`), { record });
  }
  if (list.length !== length) throw new Malformed(`${name} has ${list.length} numbers, not ${length}`);
  return list.slice() as number[];
}

function readFields(value: unknown, name = 'result'): Record<string, unknown> {
  if (!isRecord(value)) throw new Malformed(`${name} is ${brief(value)}, not an object`);
  return value;
}

/** A problem, with a strictly feasible point and its multipliers. */
export type AtIterate = { problem: PolynomialProblem; x: number[]; y: number[] };

export function readBarrier(
  value: unknown,
  { x, y }: AtIterate & { mu: number; d: number[] },
): { merit?: number; c?: number[]; Hd?: number[]; dy?: number[] } {
  const given = readFields(value);
  const read = (field: string, length: number) =>
    given[field] === undefined ? undefined : readNumbers(given[field], length, `result.${field}`);
  return { merit: read('merit', 1)?.[0], c: read('c', x.length), Hd: read('Hd', x.length), dy: read('dy', y.length) };
}

/** JSON has null for such a number, and a module's server its name. */
const hasNonFinite = (value: unknown): boolean =>
  Array.isArray(value) || ArrayBuffer.isView(value)
    ? Array.from(value as unknown[]).some((entry) => hasNonFinite(entry))
    : value === null || /^(NaN|-?Infinity)$/.test(String(value as number));

/** With no constraints y may be left out, and so may μ. */
const omissible = ({ y }: AtIterate): Record<string, unknown> => (y.length === 0 ? { y: [], mu: 0 } : {});

function readRecord(value: unknown, k: number, request: AtIterate): TraceRecord {
  const [name, n, m] = [`result.trace[${k}]`, request.x.length, request.y.length];
  const given = readFields(value, name);
  const read = (field: string, length: number) =>
    readNumbers(given[field] ?? omissible(request)[field], length, `${name}.${field}`, k);
  const [[mu], [radius]] = [read('mu', 1), read('radius', 1)];
  return { mu, radius, x: read('x', n), y: read('y', m), d: read('d', n), trial: read('trial', n) };
}

function readStatus<Known extends string>({ status }: Record<string, unknown>, known: readonly Known[]): Known {
  if (known.includes(status as Known)) return status as Known;
  throw new Malformed(`result.status is ${brief(status)}, not one of ${known.join(', ')}`);
}

/** Short of a success, x may be anything: where it is no point it reads as NaN, and what goes with it is left out. */
export function readSolverResult(value: unknown, request: SolverRequest): SolverResult {
  const given = readFields(value);
  const status = readStatus(given, SOLVER_STATUSES);
  const [n, m] = [request.x.length, request.problem.constraints.length];
  // MATLAB and Octave write an empty field as an empty list.
  const isAbsent = (field: unknown): boolean => (Object(field ?? []) as unknown[]).length === 0;
  function ifValid<Part>(field: unknown, read: () => Part): Part | undefined {
    try {
      return isAbsent(field) ? undefined : read();
    } catch (error) {
      if (status === 'converged') throw error;
      return undefined;
    }
  }
  const numbers = (field: unknown, length: number, name: string) =>
    ifValid(field, () => readNumbers(field, length, `result.${name}`));
  const readIterate = (iterate: unknown, k: number) => {
    const { x, y } = readFields(iterate, `result.iterates[${k}]`);
    return { x: readNumbers(x, n, `result.iterates[${k}].x`), y: numbers(y, m, `iterates[${k}].y`) };
  };
  return {
    status,
    x: status === 'converged' ? readNumbers(given.x, n, 'result.x') : (numbers(given.x, n, 'x') ?? Array(n).fill(NaN)),
    y: numbers(given.y, m, 'y'),
    value: numbers(given.value, 1, 'value')?.[0],
    iterations: numbers(given.iterations, 1, 'iterations')?.[0],
    iterates: ifValid(given.iterates, () => [given.iterates].flat().map(readIterate)),
  };
}

export function readRun(
  value: unknown,
  request: AtIterate & { options: SolverOptions },
): { x: number[]; y: number[]; status: Status; trace?: TraceRecord[] } {
  const given = readFields(value);
  const status = readStatus(given, STATUSES);
  const isTraced = given.trace !== undefined && given.trace !== null;
  if (status !== 'converged' && !isTraced && hasNonFinite([given.x, given.y ?? []]))
    throw new Diverged(`it ends with the status "${status}", and an x or y that is not finite`);
  const x = readNumbers(given.x, request.x.length, 'result.x');
  const y = readNumbers(given.y ?? omissible(request).y, request.y.length, 'result.y');
  if (!isTraced) return { x, y, status };
  // MATLAB and Octave write a list of one record as the record.
  return { x, y, status, trace: [given.trace].flat().map((record, k) => readRecord(record, k, request)) };
}
