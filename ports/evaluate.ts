// Answers a port's `evaluate` requests, from the callbacks of the problem that it is solving.
import type { Differentiable } from '../src/functions/polynomial.ts';
import type { SolverRequest } from '../properties/subject/solver.ts';
import { isRecord } from '../src/formats/strict.ts';
import { unitVector } from '../src/linalg/vector.ts';

/** JSON-RPC 2.0, section 5.1. */
const INVALID_PARAMS = -32602;

class InvalidParams extends Error {}

/** MATLAB and Octave write a list of one number as the number. */
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

/** A solver may well ask about a point that has overflowed, which JSON writes with null or a name. */
function readVector(value: unknown, name: string, size: number): number[] {
  const list = listOf(value);
  const isNumber = (entry: unknown) =>
    typeof entry === 'number' || entry === null || /^(NaN|-?Infinity)$/.test(entry as string);
  if (list.length !== size || !list.every(isNumber))
    throw new InvalidParams(`"${name}" must be a flat list of ${size} numbers`);
  return list.map((entry) => Number(entry ?? NaN));
}

function resultOf({ problem, x: { length } }: SolverRequest, params: Record<string, unknown>): object {
  const x = readVector(params.x, 'x', length);
  const v = listOf(params.v ?? []).length === 0 ? undefined : readVector(params.v, 'v', length);
  const all = [problem.objective, ...problem.constraints];
  const each = <Value>(name: string, of: (f: Differentiable) => Value): Value[] | undefined =>
    (params[name] ?? undefined) === undefined
      ? undefined
      : listOf(params[name]).map((k) => {
          const f = all[k as number]?.callback === k ? all[k as number] : all.find(({ callback }) => callback === k);
          if (!f) throw new InvalidParams(`"${name}" holds ${JSON.stringify(k)}, which is no callback of this problem`);
          return of(f);
        });
  return {
    values: each('values', (f) => f.value(x)),
    gradients: each('gradients', (f) => f.gradient(x)),
    hessians: each('hessians', (f) => (v ? f.hessian(x, v) : x.map((_, k) => f.hessian(x, unitVector(length, k))))),
  };
}

/** The `result` or the `error` of the response. */
export function evaluate(request: SolverRequest, params: unknown): object {
  try {
    return { result: resultOf(request, isRecord(params) ? params : {}) };
  } catch (error) {
    if (!(error instanceof InvalidParams)) throw error;
    return { error: { code: INVALID_PARAMS, message: `evaluate: ${error.message}` } };
  }
}
