// Serves a module's Subject as a port. In a process of its own it may print, hang or exit, and still be judged.
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { tsImport } from 'tsx/esm/api';
import type { Differentiable } from '../src/functions/polynomial.ts';
import { withCode, type SolverRequest } from '../properties/subject/solver.ts';
import {
  describeWithMethods,
  isNotImplemented,
  messageOf,
  NOT_IMPLEMENTED,
  NotImplemented,
  type Subject,
} from '../properties/subject/subject.ts';
import { readLine, writeLine } from './blocking-lines.ts';

/** JSON-RPC 2.0, section 5.1. */
const [PARSE_ERROR, INVALID_REQUEST, SERVER_ERROR] = [-32700, -32600, -32000];

process.stdout.write = process.stderr.write.bind(process.stderr);

const isSubject = (value: unknown): value is Subject =>
  typeof (value as Partial<Subject> | undefined)?.describe === 'function';

async function importSubject(path: string): Promise<Subject> {
  let exports: { default?: { default?: unknown }; subject?: unknown };
  try {
    exports = await tsImport(pathToFileURL(resolve(path)).href, import.meta.url);
  } catch (error) {
    throw new Error(`cannot load it: ${messageOf(error)}`, { cause: error });
  }
  // Outside an ES package the module is compiled to CommonJS, which wraps its default export once more.
  const subject = [exports.default, exports.default?.default, exports.subject].find(isSubject);
  if (!subject) throw new Error('its default export is not a Subject: it has no describe method');
  return subject;
}

function plain(_: string, value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

let evaluations = 0;

/** One list of an `evaluate` request, for one callback. */
function evaluate(list: string, k: number, x: ArrayLike<number>, v?: ArrayLike<number>): number[] {
  const params = { x, v, [list]: [k] };
  writeLine(JSON.stringify({ jsonrpc: '2.0', id: `e${++evaluations}`, method: 'evaluate', params }, plain));
  const { result, error } = JSON.parse(readLine() ?? process.exit()) as {
    result: Record<string, (number | null)[]>;
    error?: Error;
  };
  if (error) throw new Error(error.message);
  return result[list].flat().map((entry) => entry ?? NaN);
}

const callback = (k: number): Differentiable => ({
  value: (x) => evaluate('values', k, x)[0],
  gradient: (x) => evaluate('gradients', k, x),
  hessian: (x, v) => evaluate('hessians', k, x, v),
});

let subject: Subject | undefined;
let isSolver: boolean | undefined;

async function answer(method: keyof Subject, params: unknown): Promise<unknown> {
  subject ??= await importSubject(process.argv[2]);
  if (method === 'describe') return (await describeWithMethods(subject)) ?? null;
  const call = subject[method] as ((params: unknown) => unknown) | undefined;
  if (!call) throw new NotImplemented('not implemented');
  if (method === 'solve' && (isSolver ??= Boolean((await subject.describe()).accepts)))
    params = { ...(params as object), problem: withCode((params as SolverRequest).problem, callback) };
  return (await call.call(subject, params)) ?? null;
}

const response = (id: unknown, outcome: object): string => JSON.stringify({ jsonrpc: '2.0', id, ...outcome }, plain);
const refusal = (id: unknown, code: number, message: string): string => response(id, { error: { code, message } });

async function responseTo(line: string): Promise<string> {
  let request: { id?: unknown; method?: unknown; params?: unknown } | null;
  try {
    request = JSON.parse(line) as typeof request;
  } catch {
    return refusal(null, PARSE_ERROR, 'not JSON');
  }
  const { id, method, params } = request ?? {};
  if (id === undefined || typeof method !== 'string')
    return refusal(null, INVALID_REQUEST, 'not a request with an id and a method');
  try {
    return response(id, { result: await answer(method as keyof Subject, params) });
  } catch (error) {
    return refusal(id, isNotImplemented(error) ? NOT_IMPLEMENTED : SERVER_ERROR, messageOf(error));
  }
}

for (let line = readLine(); line !== undefined; line = readLine()) {
  if (line.trim() !== '') writeLine(await responseTo(line));
  // Whatever the module has left to print or do gets its turn before the next wait.
  await setImmediate();
}
await subject?.close?.();
