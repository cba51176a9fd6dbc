// `solve` at its defaults beside SLSQP, from the same starts, with both answers judged by the certificate.
import { basename } from 'node:path';
import { z } from 'zod';
import { readJsonFile } from '../../cli/input/json-file.ts';
import { certify } from '../../oracles/certificate/certify.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { toVector } from '../../src/linalg/vector.ts';
import { readProblem, type ProblemFile } from '../../src/problems/compile.ts';
import { solve } from '../../src/solve/solve.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { CURVED, flattened } from './curved.ts';
import { markdownTable, rounded } from './markdown.ts';
import { cpuSince, openSlsqp, type Outcome, type Slsqp } from './slsqp.ts';

const collectionSchema = z.array(z.object({ name: z.string(), optimum: z.number().nullish(), problem: z.unknown() }));

export const readCollection = (path: string): (ProblemFile & { name: string; optimum?: number | null })[] =>
  validate(collectionSchema, readJsonFile(path), path).map(({ name, optimum, problem }) => ({
    ...readProblem(problem, `${path}, ${name}`),
    name,
    optimum,
  }));

/** Relative. Published optima have as few as five digits. */
const SAME_VALUE = 1e-4;
/** SLSQP is dense: its time grows with the cube of this. */
const MOST_FOR_SLSQP = 300;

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

async function bySolve({ problem, start }: ProblemFile): Promise<Judged> {
  let iterations = 0;
  const began = process.cpuUsage();
  const { x, y, status, reason } = await solve(problem, {
    start,
    observe: ({ kind }) => (iterations += Number(kind === 'iteration')),
  });
  const [success, message] = [status === 'converged', `${status}: ${reason}`];
  return judged(problem, { x: [...x], y: [...y], success, message, iterations, seconds: cpuSince(began) });
}

async function bySlsqp(slsqp: Slsqp, { problem, start, name }: ProblemFile, flat = problem): Promise<Judged> {
  if (!start || flat.manifold.kind !== 'euclidean')
    throw new Error(`${name}: SLSQP needs a start, and a Euclidean space`);
  return judged(problem, await slsqp.solve(flat, toVector(start.x)));
}

async function benchCollection(path: string, slsqp: Slsqp): Promise<string> {
  const runs: { name: string; least: number; both: Judged[] }[] = [];
  for (const file of readCollection(path)) {
    const { name, optimum } = file;
    const both = [await bySolve(file), await bySlsqp(slsqp, file)];
    // Some published values are wrong, in either direction: one that neither solver comes near is still the mark.
    const found = both.filter(({ feasible }) => feasible).map(({ objective }) => objective);
    runs.push({ name, both, least: Math.min(optimum ?? Infinity, ...found) });
  }
  const atLeast = ({ feasible, objective }: Judged, least: number): boolean =>
    feasible && objective - least <= SAME_VALUE * Math.max(1, Math.abs(least));
  const solvers = ['`solve`', 'SLSQP'];
  const totals = solvers.map((solver, k) => {
    const total = (part: (run: Judged, least: number) => number | boolean): number =>
      runs.reduce((sum, { both, least }) => sum + Number(part(both[k], least)), 0);
    return [
      solver,
      total(({ success }) => success),
      total(({ success, certified }) => success && !certified),
      total(({ certified }) => certified),
      total(atLeast),
      total(({ iterations }) => iterations),
      rounded(total(({ seconds }) => seconds)),
    ];
  });
  const misses = runs.flatMap(({ name, least, both }) =>
    both.flatMap((run, k) =>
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
      ['solver', 'converged', 'of those, not certified', 'certified', 'at the least value', 'iterations', 'CPU, s'],
      totals,
    ),
    markdownTable(['problem', 'solver', 'objective', 'least value', 'certified', 'ending'], misses),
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
