import { appendFileSync, writeFileSync } from 'node:fs';
import { TRACE_FORMAT } from '../../src/formats/trace.ts';
import type { SolverOptions } from '../../src/riptrm/options.ts';
import type { Status, TraceRecord } from '../../src/riptrm/trace.ts';
import type { Answers, Requests } from '../subject/subject.ts';

type List = ArrayLike<number>;
type Result = { x: List; y: List; status: Status };

/** Call it once in each inner iteration, with the state as it began, the step, and trial = R_x(d). */
export type Recorder = (iteration: { mu: number; radius: number; x: List; y: List; d: List; trial: List }) => void;

/** Copies, so that a solver may go on to change its arrays in place. */
function copied({ mu, radius, x, y, d, trial }: Parameters<Recorder>[0]): TraceRecord {
  return { mu, radius, x: Array.from(x), y: Array.from(y), d: Array.from(d), trial: Array.from(trial) };
}

/** A Subject's `solve`, which returns what the solver records as its trace. */
export function traced(solve: (request: Requests['solve'], record: Recorder) => Result | Promise<Result>) {
  return async (request: Requests['solve']): Promise<Answers<List>['solve']> => {
    const trace: TraceRecord[] = [];
    const { x, y, status } = await solve(request, (iteration) => trace.push(copied(iteration)));
    return { x, y, status, trace };
  };
}

export interface TraceFile {
  readonly record: Recorder;
  /** Optional: with it the last step and the final answer are judged too. */
  finish(result: Result): void;
}

/**
 * Begins a trace for `riptrm audit`. Each line is written at once, so a solver that dies leaves a readable file.
 *
 * @param problem The JSON of a problem file.
 * @param options Those that differ from the defaults.
 * @param ownRules As in a Subject's description.
 */
export function beginTrace(
  path: string,
  problem: object,
  options: Partial<SolverOptions> = {},
  ownRules?: readonly string[],
): TraceFile {
  const line = (value: object): string =>
    `${JSON.stringify(value, (_, entry) => (ArrayBuffer.isView(entry) ? Array.from(entry as Float64Array) : entry))}\n`;
  writeFileSync(path, line({ format: TRACE_FORMAT, problem, options, ownRules }));
  return {
    record: (iteration) => appendFileSync(path, line(copied(iteration))),
    finish: ({ x, y, status }) => appendFileSync(path, line({ result: { x, y, status } })),
  };
}
