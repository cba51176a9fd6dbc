// `riptrm solve` at its defaults on problems of real sizes, beside NumPy and Pymanopt.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { python, pythonWith } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { median } from '../../src/experiments/quantile.ts';
import { firstIterate } from '../../src/experiments/rivals/method.ts';
import type { SolutionFile } from '../../src/formats/certificate.ts';
import { grouped } from '../../src/formats/limits.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import { solve } from '../../src/problems/solve.ts';
import { kktResidual } from '../../src/solver/iterate.ts';
import { DEFAULT_OPTIONS } from '../../src/solver/options.ts';
import { measure } from './command.ts';
import { markdownTable, rounded } from './markdown.ts';
import { BENCH_PROBLEMS } from './problems.ts';

const { tolerance } = DEFAULT_OPTIONS;
const RUNS = 3;
const ONE_THREAD = { OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
/** The solve may take this many times NumPy's. */
const SOLVE_TARGET = { dense: 2, sparse: 1 };
const commandTarget = (numpySeconds: number): number => 10 * numpySeconds + 2;
const MEGABYTES_TARGET = 1000;
const SPARSE = /^max-cut|^synchronisation/;

interface PeerRun {
  readonly seconds: number;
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
  const run = runScript(program, solver, path, `${tolerance}`) as { x: number[]; y: number[]; seconds: number } | null;
  if (!run) return undefined;
  const iterate = firstIterate(problem, run);
  return { seconds: run.seconds, residual: kktResidual(iterate), objective: iterate.values.objective };
}

const converged = ({ residual }: PeerRun): boolean => residual <= 2 * tolerance;
const describe = (run: PeerRun | undefined): string =>
  !run ? '' : converged(run) ? rounded(run.seconds) : `over ${rounded(run.seconds)} (${run.residual.toExponential(0)})`;
const verdict = (met: boolean): string => (met ? 'met' : '**missed**');

/** The last of a few solves in this process, by when V8 has compiled what they run. */
async function warmSeconds({ problem, start }: ProblemFile, coldSeconds: number): Promise<number> {
  let began = 0;
  for (let run = 0; run < (coldSeconds < 1 ? 5 : 2); run++) {
    began = performance.now();
    await solve(problem, { start });
  }
  return (performance.now() - began) / 1000;
}

async function rowsFor(name: string, folder: string, pymanopt: string | undefined): Promise<string[][]> {
  const [json, path] = [BENCH_PROBLEMS[name](), join(folder, `${name}.json`)];
  writeFileSync(path, JSON.stringify(json));
  const file = readProblem(json, name);
  // They take turns, since a machine's speed drifts.
  const runs = Array.from({ length: RUNS }, () => ({
    numpy: runPeer(python(), 'numpy', path, file) as PeerRun,
    ours: measure<SolutionFile>('solve', path),
  }));
  const [{ numpy, ours }] = runs;
  const { objective, certificate } = ours.result;
  if (!converged(numpy)) throw new Error(`NumPy's answer to ${name} has residual ${numpy.residual}`);
  const middle = (of: (run: (typeof runs)[number]) => number): number => median(runs.map(of));
  const [theirs, solving] = [middle((run) => run.numpy.seconds), middle((run) => run.ours.result.seconds)];
  const [whole, megabytes] = [middle((run) => run.ours.seconds), middle((run) => run.ours.megabytes)];
  const allowed = SOLVE_TARGET[SPARSE.test(name) ? 'sparse' : 'dense'];
  const certified = certificate.weakSecondOrder === true;
  return [
    [
      name,
      grouped(json.start.x.length),
      rounded(theirs),
      describe(pymanopt ? runPeer(pymanopt, 'pymanopt', path, file) : undefined),
      rounded(solving),
      rounded(await warmSeconds(file, solving)),
      (((objective ?? NaN) - numpy.objective) / Math.abs(numpy.objective)).toExponential(0),
    ],
    [
      name,
      `${rounded(solving / theirs)} of ${allowed}: ${verdict(solving <= allowed * theirs)}`,
      `${rounded(whole)} of ${rounded(commandTarget(theirs))}: ${verdict(certified && whole <= commandTarget(theirs))}`,
      `${Math.round(megabytes)} of ${MEGABYTES_TARGET}: ${verdict(certified && megabytes < MEGABYTES_TARGET)}`,
      certified ? 'yes' : `${certificate.weakSecondOrder ?? 'undecided'}`,
    ],
  ];
}

export async function benchLarge(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'riptrm-bench-'));
  const [pymanopt, rows] = [pythonWith('pymanopt'), [] as string[][][]];
  try {
    for (const name of Object.keys(BENCH_PROBLEMS)) rows.push(await rowsFor(name, folder, pymanopt));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const headers = [
    [
      'seconds to solve',
      'coordinates',
      'NumPy',
      'Pymanopt',
      '`riptrm solve`',
      'once compiled',
      'objective less NumPy’s, relative',
    ],
    ['against the targets', 'solve, in NumPy’s times', 'whole command, seconds', 'peak MB', 'wSOSP'],
  ];
  const tables = headers.map((header, k) =>
    markdownTable(
      header,
      rows.map((row) => row[k]),
    ),
  );
  return [`NumPy runs on ${runScript(python(), 'blas')}, with one thread.`, ...tables].join('\n\n');
}
