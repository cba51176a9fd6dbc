// `solve` at its defaults beside SLSQP and Ipopt, from the same starts, with all answers judged by the certificate.
import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { readJsonFile } from '../../cli/input/text-file.ts';
import { certify } from '../../oracles/certificate/certify.ts';
import { pythonWith } from '../../ports/testing/programs.ts';
import { packagePath } from '../../properties/package-path.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { quotients, toVector } from '../../src/linalg/vector.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import type { SolveEvent } from '../../src/solve/answer.ts';
import { solve } from '../../src/solve/solve.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { CURVED, flattened } from './curved.ts';
import { inOtherUnits } from './other-units.ts';
import { markdownTable, rounded } from './markdown.ts';
import { cpuSince, openSlsqp, type Outcome, type Slsqp } from './slsqp.ts';

const collectionSchema = z.array(z.object({ name: z.string(), optimum: z.number().nullish(), problem: z.unknown() }));

type Named = ProblemFile & { name: string; optimum?: number | null };

export const readCollection = (path: string): Named[] =>
  validate(collectionSchema, readJsonFile(path), path).map(({ name, optimum, problem }) => ({
    ...readProblem(problem, `${path}, ${name}`),
    name,
    optimum,
  }));

/** Relative. Published optima have as few as five digits. */
const SAME_VALUE = 1e-4;
/** SLSQP is dense: its time grows with the cube of this. */
const MOST_FOR_SLSQP = 300;
/** Timed runs of each problem, as for Ipopt, and runs of it in other units. */
const [REPEATS, DRAWS] = [3, 3];

interface Judged extends Outcome {
  readonly objective: number;
  readonly feasible: boolean;
  readonly certified: boolean;
}

function judged(problem: Problem, outcome: Outcome): Judged {
  try {
    const { objective, feasible, weakSecondOrder } = certify(problem, outcome);
    return {
      ...outcome,
      objective: objective ?? NaN,
      feasible: feasible === true,
      certified: weakSecondOrder === true,
    };
  } catch (error) {
    // The point is far off its manifold, or not finite.
    if (error instanceof InputError) return { ...outcome, objective: NaN, feasible: false, certified: false };
    throw error;
  }
}

/** Its iterations include those of the search for a start. */
async function bySolve({ problem, start }: { problem: Problem; start?: ProblemFile['start'] }): Promise<Judged> {
  let [iterations, evaluations] = [0, 0];
  const began = process.cpuUsage();
  const counted: Problem = { ...problem, evaluate: (x) => (evaluations++, problem.evaluate(x)) };
  const observe = ({ kind }: SolveEvent): void =>
    void (iterations += Number(kind === 'iteration' || kind === 'search'));
  const { x, y, status, reason } = await solve(counted, { start, observe });
  const seconds = cpuSince(began);
  const [success, message] = [status === 'converged', `${status}: ${reason}`];
  return judged(problem, { x: [...x], y: [...y], success, message, iterations, evaluations, seconds });
}

/** The least CPU time of the built package on each problem. The sources, as tsx loads them, take up to twice as long. */
async function warmSeconds(files: readonly Named[]): Promise<number[]> {
  const url = pathToFileURL(packagePath('dist', 'src', 'index.js')).href;
  const built = (await import(url)) as typeof import('../../src/index.ts');
  const problems = files.map((file) => built.compileProblem(file.selfContained()));
  const least = files.map(() => Infinity);
  // Until the compiler has seen every path through the solver, times are two to eight times as long.
  for (let round = 0; round < 3 * REPEATS; round++)
    for (const [k, problem] of problems.entries()) {
      const began = process.cpuUsage();
      await built.solve(problem, { start: files[k].start });
      if (round >= 2 * REPEATS) least[k] = Math.min(least[k], cpuSince(began));
    }
  return least;
}

/** Undefined without a Python that has CasADi. */
function byIpopt(path: string): Outcome[] | undefined {
  const python = process.env.CASADI_PYTHON ?? pythonWith('casadi');
  if (!python) return undefined;
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const words = ['-B', packagePath('scripts', 'bench', 'ipopt.py'), path];
  return JSON.parse(execFileSync(python, words, { env, encoding: 'utf8' })) as Outcome[];
}

/** Each problem again, with every variable, every constraint and the objective in another unit. */
async function benchUnits(files: readonly Named[], answers: readonly Judged[]): Promise<string> {
  const counts = { runs: 0, same: [] as string[], slow: [] as string[], wrong: [] as string[] };
  for (const [k, { name, problem, start }] of files.entries())
    for (let draw = 0; start && draw < DRAWS; draw++, counts.runs++) {
      const other = inOtherUnits({ problem, x: toVector(start.x) }, DRAWS * k + draw);
      const run = await bySolve({ problem: other.problem, start: { x: [...other.x] } });
      const back = judged(problem, { ...run, x: [...quotients(run.x, other.variables)], y: undefined });
      const { objective, success, iterations } = answers[k];
      const isSame = Math.abs(back.objective - objective) <= SAME_VALUE * Math.max(1, Math.abs(objective));
      if (!isSame || run.success !== success) counts.same.push(name);
      if (run.iterations > 2 * iterations) counts.slow.push(name);
      if (run.success && !back.certified) counts.wrong.push(name);
    }
  const listed = (names: string[]): string => [names.length, ...new Set(names)].join(', ');
  return markdownTable(
    ['runs in other units', 'another minimum or status', 'over twice the iterations', 'converged, and not certified'],
    [[counts.runs, ...[counts.same, counts.slow, counts.wrong].map(listed)]],
  );
}

async function bySlsqp(slsqp: Slsqp, { problem, start, name }: ProblemFile, flat = problem): Promise<Judged> {
  if (!start || flat.manifold.kind !== 'euclidean')
    throw new Error(`${name}: SLSQP needs a start, and a Euclidean space`);
  return judged(problem, await slsqp.solve(flat, toVector(start.x)));
}

async function benchCollection(path: string, slsqp: Slsqp): Promise<string> {
  const runs: { name: string; least: number; all: Judged[] }[] = [];
  const [files, ipopt] = [readCollection(path), byIpopt(path)];
  const seconds = await warmSeconds(files);
  for (const [k, file] of files.entries()) {
    const { name, optimum, problem } = file;
    const all = [
      { ...(await bySolve(file)), seconds: seconds[k] },
      await bySlsqp(slsqp, file),
      ...(ipopt ? [judged(problem, ipopt[k])] : []),
    ];
    // Some published values are wrong, in either direction: one that no solver comes near is still the mark.
    const found = all.filter(({ feasible }) => feasible).map(({ objective }) => objective);
    runs.push({ name, all, least: Math.min(optimum ?? Infinity, ...found) });
  }
  const atLeast = ({ feasible, objective }: Judged, least: number): boolean =>
    feasible && objective - least <= SAME_VALUE * Math.max(1, Math.abs(least));
  const solvers = ['`solve`', 'SLSQP', ...(ipopt ? ['Ipopt'] : [])];
  const totals = solvers.map((solver, k) => {
    const total = (part: (run: Judged, least: number) => number | boolean): number =>
      runs.reduce((sum, { all, least }) => sum + Number(part(all[k], least)), 0);
    return [
      solver,
      total(({ success }) => success),
      total(({ success, certified }) => success && !certified),
      total(({ certified }) => certified),
      total(atLeast),
      total(({ iterations }) => iterations),
      total(({ evaluations }) => evaluations),
      rounded(total(({ seconds }) => seconds)),
    ];
  });
  const misses = runs.flatMap(({ name, least, all }) =>
    all.flatMap((run, k) =>
      run.success && run.certified && atLeast(run, least)
        ? []
        : [
            [
              name,
              solvers[k],
              run.objective.toPrecision(7),
              least.toPrecision(7),
              run.certified ? 'yes' : 'no',
              run.message,
            ],
          ],
    ),
  );
  return [
    `${basename(path)}: ${runs.length} problems.`,
    markdownTable(
      [
        'solver',
        'converged',
        'of those, not certified',
        'certified',
        'at the least value',
        'iterations',
        'points',
        'CPU, s',
      ],
      totals,
    ),
    markdownTable(['problem', 'solver', 'objective', 'least value', 'certified', 'ending'], misses),
    await benchUnits(
      files,
      runs.map(({ all }) => all[0]),
    ),
  ].join('\n\n');
}

async function benchCurved(slsqp: Slsqp): Promise<string> {
  const cells = (run?: Judged): string[] =>
    run
      ? [
          run.objective.toPrecision(8),
          `${run.success ? 'converged' : run.message}, ${run.certified ? '' : 'not '}certified`,
          rounded(run.seconds),
        ]
      : ['', '', ''];
  const rows = [];
  for (const [name, create] of Object.entries(CURVED)) {
    const json = create();
    const file = readProblem(json, name);
    const flat = json.start.x.length <= MOST_FOR_SLSQP ? flattened(json) : undefined;
    const [ours, theirs] = [await bySolve(file), flat && (await bySlsqp(slsqp, file, readProblem(flat, name).problem))];
    rows.push([name, file.problem.equalities?.length ?? 0, ...cells(ours), ...cells(theirs)]);
  }
  return markdownTable(['problem', 'equalities', '`solve`', 'ending', 'CPU, s', 'SLSQP', 'ending', 'CPU, s'], rows);
}

/** Each collection is a JSON list of `{ name, optimum, problem }`. With none, the generated problems on curved manifolds. */
export async function benchConstrained(collections: readonly string[]): Promise<string> {
  const slsqp = openSlsqp();
  try {
    const tables = collections.length === 0 ? [await benchCurved(slsqp)] : [];
    for (const path of collections) tables.push(await benchCollection(path, slsqp));
    return tables.join('\n\n');
  } finally {
    slsqp.close();
  }
}
