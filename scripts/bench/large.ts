// `riptrm solve` at its defaults on problems of real sizes, beside NumPy and Pymanopt.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { python, pythonWith } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { median } from '../../src/experiments/median.ts';
import { firstIterate } from '../../src/experiments/rivals/method.ts';
import type { SolutionFile } from '../../src/formats/certificate.ts';
import { grouped } from '../../src/formats/limits.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import { kktResidual } from '../../src/riptrm/iterate.ts';
import { DEFAULT_OPTIONS } from '../../src/riptrm/options.ts';
import { measure } from './command.ts';
import { markdownTable, rounded } from './markdown.ts';
import { BENCH_PROBLEMS } from './problems.ts';

const { tolerance } = DEFAULT_OPTIONS;
const RUNS = 5;
/** For how long one process solves a problem over and over. */
const SECONDS = 1;
const ONE_THREAD = { OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
/** The solve may take this many times NumPy's. */
const SOLVE_TARGET = { dense: 2, sparse: 1 };
const commandTarget = (numpySeconds: number): number => 10 * numpySeconds + 2;
const MEGABYTES_TARGET = 1000;
const SPARSE = /^max-cut|^synchronisation/;

interface PeerRun {
  readonly times: number[];
  readonly residual: number;
  readonly objective: number;
}

const runScript = (program: string, ...args: string[]): unknown =>
  JSON.parse(
    execFileSync(program, ['-B', packagePath('scripts', 'bench', 'large.py'), ...args], {
      env: { ...process.env, ...ONE_THREAD },
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    }),
  );

/** A peer's answer is judged on our own statement of the problem, which checks that it solved the same one. */
function runPeer(program: string, solver: string, path: string, { problem }: ProblemFile): PeerRun | undefined {
  const found = runScript(program, solver, path, `${tolerance}`, `${solver === 'numpy' ? SECONDS : 0}`);
  const run = found as { x: number[]; y: number[]; times: number[] } | null;
  if (!run) return undefined;
  const iterate = firstIterate(problem, run);
  return { times: run.times, residual: kktResidual(iterate), objective: iterate.values.objective };
}

const converged = ({ residual }: PeerRun): boolean => residual <= 2 * tolerance;
const describe = (run: PeerRun | undefined): string =>
  !run
    ? ''
    : converged(run)
      ? rounded(run.times[0])
      : `over ${rounded(run.times[0])} (${run.residual.toExponential(0)})`;
const verdict = (met: boolean): string => (met ? 'met' : '**missed**');

function solveAgain(path: string): number[] {
  const words = [packagePath('scripts', 'bench', 'solve-again.mjs'), path, `${SECONDS}`];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8' })) as number[];
}

function rowsFor(name: string, folder: string, pymanopt: string | undefined): string[][] {
  const [json, path] = [BENCH_PROBLEMS[name](), join(folder, `${name}.json`)];
  writeFileSync(path, JSON.stringify(json));
  const file = readProblem(json, name);
  // They take turns, since a machine's speed drifts.
  const runs = Array.from({ length: RUNS }, () => ({
    numpy: runPeer(python(), 'numpy', path, file) as PeerRun,
    again: solveAgain(path),
    ours: measure<SolutionFile>('solve', path),
  }));
  const [{ numpy, ours }] = runs;
  const { objective, certificate } = ours.result;
  if (!converged(numpy)) throw new Error(`NumPy's answer to ${name} has residual ${numpy.residual}`);
  const middle = (of: (run: (typeof runs)[number]) => number): number => median(runs.map(of));
  // Other work on the machine only ever adds time.
  const least = (of: (run: (typeof runs)[number]) => number | number[]): number => Math.min(...runs.flatMap(of));
  const first = [least((run) => run.numpy.times[0]), least((run) => run.ours.result.seconds)];
  const repeated = [least((run) => run.numpy.times), least((run) => run.again)];
  const allowedInAll = commandTarget(first[0]);
  const [whole, megabytes] = [middle((run) => run.ours.seconds), middle((run) => run.ours.megabytes)];
  const allowed = SOLVE_TARGET[SPARSE.test(name) ? 'sparse' : 'dense'];
  const certified = certificate.weakSecondOrder === true;
  return [
    [
      name,
      grouped(json.start.x.length),
      ...[...repeated, ...first].map((seconds) => rounded(seconds)),
      describe(pymanopt ? runPeer(pymanopt, 'pymanopt', path, file) : undefined),
      (((objective ?? NaN) - numpy.objective) / Math.abs(numpy.objective)).toExponential(0),
    ],
    [
      name,
      ...[repeated, first].map(
        ([theirs, own]) => `${rounded(own / theirs)} of ${allowed}: ${verdict(own <= allowed * theirs)}`,
      ),
      `${rounded(whole)} of ${rounded(allowedInAll)}: ${verdict(certified && whole <= allowedInAll)}`,
      `${Math.round(megabytes)} of ${MEGABYTES_TARGET}: ${verdict(certified && megabytes < MEGABYTES_TARGET)}`,
      certified ? 'yes' : `${certificate.weakSecondOrder ?? 'undecided'}`,
    ],
  ];
}

export function benchLarge(): string {
  const folder = mkdtempSync(join(tmpdir(), 'riptrm-bench-'));
  const [pymanopt, rows] = [pythonWith('pymanopt'), [] as string[][][]];
  try {
    for (const name of Object.keys(BENCH_PROBLEMS)) rows.push(rowsFor(name, folder, pymanopt));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const headers = [
    [
      'seconds to solve',
      'coordinates',
      'NumPy, repeated',
      'ours, repeated',
      'NumPy, first',
      'ours, first',
      'Pymanopt, first',
      'objective less NumPy’s, relative',
    ],
    [
      'against the targets',
      'repeated solve, in NumPy’s times',
      'first solve',
      'whole command, seconds',
      'peak MB',
      'wSOSP',
    ],
  ];
  const tables = headers.map((header, k) =>
    markdownTable(
      header,
      rows.map((row) => row[k]),
    ),
  );
  return [`NumPy runs on ${runScript(python(), 'blas')}, with one thread.`, ...tables].join('\n\n');
}
