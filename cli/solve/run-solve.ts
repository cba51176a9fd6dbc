import { undecidedCertificate } from '../../oracles/certificate/certify.ts';
import { toleranceForAnswer } from '../../oracles/certificate/thresholds.ts';
import {
  brief,
  finiteOrNull,
  SOLUTION_FORMAT,
  type Certificate,
  type SolutionFile,
} from '../../src/formats/certificate.ts';
import { refuseEqualities } from '../../src/formats/equalities.ts';
import { InputError } from '../../src/formats/input-error.ts';
import type { Point } from '../../src/formats/point.ts';
import { plural } from '../../src/formats/spelling.ts';
import { TRACE_FORMAT } from '../../src/formats/trace.ts';
import type { ProblemFile } from '../../src/problems/compile.ts';
import { ontoManifold } from '../../src/registry/nearest-point.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import type { SolveEvent } from '../../src/solve/answer.ts';
import { EXIT } from '../exit-status.ts';
import { readPointFile, readProblemFile } from '../input/problem-file.ts';
import { print, type OutputFlags } from '../output.ts';
import { describeCertificate, describeProblem, describeVector, MOST_SHOWN } from '../reports/certificate-text.ts';
import { progressLine } from '../terminal.ts';
import { AnswerFile } from './answer-file.ts';
import { certifyWithin } from './certify-within.ts';
import { GRACE_SECONDS, solveWithin } from './solve-within.ts';
import { TraceWriter } from './trace-writer.ts';

export interface SolveFlags extends OutputFlags {
  readonly step?: StepName;
  readonly tolerance?: number;
  readonly start?: string;
  readonly maxIterations?: number;
  readonly timeLimit?: number;
  readonly trace?: string;
  readonly polish?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM'];
const UNFINISHED = 'The command ended before the certificate was made: run riptrm certify on this file.';

/** An earlier solution may be the start, so multipliers that have reached zero are replaced, not refused. */
function readStart(path: string, { problem }: ProblemFile): Point {
  const { x, y } = readPointFile(path, problem);
  return {
    x: [...ontoManifold(problem.manifold, x, `${path}: field "x"`)],
    y: y?.every((value, i) => value > 0 || problem.equalities?.includes(i)) ? y : undefined,
  };
}

/** Runs the solver with progress on the terminal, a trace on disk, and Ctrl-C as a request to stop. */
async function solveAndRecord(
  file: ProblemFile,
  path: string,
  flags: SolveFlags,
  signal: AbortSignal,
  trace?: TraceWriter,
) {
  const start = flags.start === undefined ? file.start : readStart(flags.start, file);
  const progress = progressLine();
  let iterations = 0;
  function observe(event: SolveEvent): void {
    if (event.kind === 'search') progress.update(`searching for a start: least constraint ${brief(event.margin)}`);
    else if (event.kind === 'begin') {
      progress.clear();
      if (event.searched)
        print(flags, `Found a strictly feasible start${start ? ', since the given one is not' : ''}.`);
      if (trace && event.withEqualBounds) {
        print(flags, 'No trace is written: equal bounds are an equality, and riptrm audit cannot judge such a run.');
        trace = undefined;
      }
      trace?.begin({
        format: TRACE_FORMAT,
        problem: file.selfContained(event.start),
        options: event.options,
        ...event.declared,
      });
    } else if (event.kind === 'iteration') {
      const { objective, residual, iteration } = event;
      const figures = `objective ${objective.toPrecision(10)}  residual ${brief(residual)}  μ ${brief(iteration.after.mu)}`;
      progress.update(`iteration ${++iterations}  ${figures}`);
      trace?.write(event.record());
    } else
      trace?.write({ result: { x: [...event.solution.x], y: [...event.solution.y], status: event.solution.status } });
  }

  const { step, tolerance, maxIterations, timeLimit, polish } = flags;
  const given = Object.entries({ step, tolerance, maxIterations }).filter(([, value]) => value !== undefined);
  try {
    const options = { ...file.options, ...Object.fromEntries(given) };
    const answer = await solveWithin(file.problem, {
      ...options,
      start,
      timeLimit,
      polish,
      observe,
      signal,
      place: path,
    });
    if (trace?.finish() === false) print(flags, 'No trace was written, because the solver never began.');
    return answer;
  } finally {
    progress.clear();
    trace?.discard();
  }
}

function certifyAnswer(
  { problem, options }: ProblemFile,
  answer: Point,
  flags: SolveFlags,
  seconds: number,
): Certificate {
  const tolerance = toleranceForAnswer(flags.tolerance ?? options.tolerance);
  try {
    return certifyWithin(problem, answer, { tolerance }, seconds);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // An unbounded run may end where double precision no longer holds the point on its manifold.
    return { ...undecidedCertificate(problem, answer), reason: 'Rounding has taken the point off its manifold.' };
  }
}

export async function runSolve(path: string, flags: SolveFlags): Promise<void> {
  const trace = flags.trace === undefined ? undefined : new TraceWriter(flags.trace);
  const file = readProblemFile(path);
  const { problem } = file;
  if (flags.trace !== undefined)
    refuseEqualities(problem, path, 'riptrm audit cannot judge a run on a level set, so leave out --trace');
  print(flags, describeProblem(file, path));
  const began = performance.now();
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  // Once only: a second Ctrl-C ends the process at once.
  for (const signal of SIGNALS) process.once(signal, interrupt);
  // A terminal that closes sends this twice, and is not asking for haste.
  process.on('SIGHUP', interrupt);
  const { status, reason, iterations, cut, ...answer } = await solveAndRecord(
    file,
    path,
    flags,
    interruption.signal,
    trace,
  );
  const seconds = (performance.now() - began) / 1000;
  const [x, y] = [[...answer.x], [...answer.y]];
  const ending = status === 'converged' ? 'Converged' : `Stopped (${status})`;
  print(flags, `${ending} after ${plural(iterations, 'iteration')} and ${seconds.toFixed(2)} s: ${reason}.`);

  const [objective, residual] = [finiteOrNull(answer.objective), finiteOrNull(answer.residual)];
  const solution: SolutionFile = {
    format: SOLUTION_FORMAT,
    status,
    reason,
    x,
    y,
    objective,
    residual,
    iterations,
    seconds,
    certificate: { ...undecidedCertificate(problem, { x, y }), reason: UNFINISHED },
  };
  if (x.length <= MOST_SHOWN) print(flags, describeVector('x', x, problem));
  const output = new AnswerFile(path, solution, flags);
  // The answer goes first, so that nothing which befalls the certificate can lose it.
  if (!output.isStream) {
    output.write(solution);
    // No handler can run during the certificate, so one is left only to hold a signal back until a stream has the answer.
    process.off('SIGTERM', interrupt);
  }

  const left = interruption.signal.aborted ? 0 : (flags.timeLimit ?? Infinity) - (performance.now() - began) / 1000;
  const certificate = cut
    ? { ...solution.certificate, reason: 'There was no time for a certificate.' }
    : certifyAnswer(file, { x, y }, flags, Math.max(left, GRACE_SECONDS));
  output.write({ ...solution, certificate });
  for (const signal of [...SIGNALS, 'SIGHUP']) process.off(signal, interrupt);
  print(flags, `\n${describeCertificate(certificate, problem)}`);
  if (certificate.kkt && (status === 'stalled' || status === 'limit')) {
    print(flags, 'The tolerance may be below what rounding allows for this problem: try a larger --tolerance.');
  }
  const failure = output.failure ?? trace?.failure;
  if (failure) throw failure;
  process.exitCode = status === 'converged' && certificate.weakSecondOrder !== false ? EXIT.holds : EXIT.violation;
}
