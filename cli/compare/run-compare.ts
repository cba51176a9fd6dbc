import { join } from 'node:path';
import { DEFAULT_PORT_LIMITS } from '../../ports/limits.ts';
import { withoutSecrets } from '../../ports/secrets.ts';
import type { Context } from '../../properties/subject/context.ts';
import type { Subject } from '../../properties/subject/subject.ts';
import { SOLVER_NAMES, type SolverName } from '../../src/experiments/names.ts';
import { EXIT } from '../exit-status.ts';
import { writeGenerated } from '../file-uses.ts';
import { openSubject } from '../open-subject.ts';
import { emitJson, print, toJson, type OutputFlags } from '../output.ts';
import { oneLine } from '../terminal.ts';
import { generateProblems, readCase } from './cases.ts';
import { portSolver } from './port.ts';
import { drawProfiles, LEGEND, solverTable, toCsv } from './report.ts';
import { rowsOf, type Row } from './rows.ts';
import { namedSolver, runEach, stepOf } from './runs.ts';

type RunFlags = { problems: number; seed: number; tolerance?: number; solveTimeout?: number };
type SolverFlags = { solver?: readonly SolverName[]; port?: string[]; module?: string[] };

export async function runCompare(files: string[], given: OutputFlags & RunFlags & SolverFlags): Promise<void> {
  const { port = [], module = [], solver = port.length + module.length > 0 ? [] : SOLVER_NAMES, ...flags } = given;
  const { problems, seed, tolerance, solveTimeout = DEFAULT_PORT_LIMITS.solveSeconds } = flags;
  const cases = [...new Set(files)].map((path) => readCase(path, tolerance));
  const sources = [...port.map((port) => ({ port })), ...module.map((module) => ({ module }))];
  const ports = sources.map((source) => openSubject({ ...flags, ...source }) as Subject);
  const solvers = [...new Set(solver)].map((name) => namedSolver(name, solveTimeout));
  // Paths can agree only under one step, so the built-in solvers' come first.
  const steps = [...solvers.flatMap(({ name }) => stepOf(name) ?? []), 'tcg' as const];
  const [names, contexts] = [[...port.map((command) => withoutSecrets(command)), ...module], [] as Context[]];
  for (const [k, subject] of ports.entries()) {
    const { name, solve, context } = await portSolver(subject, names[k], steps);
    solvers.push({ name: solvers.some((other) => other.name === name) ? `${name} (${k + 1})` : name, solve });
    if (context) contexts.push(context);
  }
  for (const problem of files.length > 0 ? [] : generateProblems(contexts, solver.every(stepOf), problems, seed)) {
    const path = join(flags.out, `generated-${seed}-${cases.length + 1}.json`);
    writeGenerated(path, toJson(problem));
    cases.push({ ...readCase(path, tolerance), isGenerated: true });
  }

  const rows: Row[] = [];
  for await (const { posed, runs } of runEach(cases, solvers)) {
    const own = rowsOf(posed, runs);
    const notes = own.flatMap(({ solver, note }) => (note ? oneLine(`  ${solver}: ${note}`) : []));
    print(flags, [oneLine(posed.name), solverTable(own), ...notes, ''].join('\n'));
    rows.push(...own);
  }
  await Promise.all(ports.map((subject) => subject.close?.()));
  if (cases.length > 1) print(flags, `Counts and medians over ${cases.length} problems\n${solverTable(rows)}\n`);
  const [csv, profiles] = [join(flags.out, 'comparison.csv'), join(flags.out, 'comparison-profiles.svg')];
  // The results go out first, so that an unwritable folder cannot lose them.
  emitJson(flags, { format: 'riptrm-comparison/1', runs: rows, csv, profiles });
  writeGenerated(csv, toCsv(rows));
  writeGenerated(profiles, drawProfiles(rows));
  print(flags, LEGEND);
  print(flags, oneLine(`The runs are in ${csv}, and the performance profiles in ${profiles}.`));
  if (contexts.length < ports.length || rows.every(({ seconds }) => seconds === null))
    process.exitCode = EXIT.nothingJudged;
}
