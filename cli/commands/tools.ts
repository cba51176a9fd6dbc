// The commands that work on a problem, or on the paper. Each loads its work only when it runs.
import { Argument, InvalidArgumentError, type Command } from 'commander';
import { EXPERIMENT_NAMES, SOLVER_NAMES } from '../../src/experiments/names.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { STEP_NAMES } from '../../src/riptrm/options.ts';
import { between, count, duration, positiveNumber, repeated, wholeNumber } from '../flags.ts';
import { choice, command, definingCommand, withSubjectFlags } from '../flags.ts';

export const certifyCommand = (): Command =>
  definingCommand('certify', 'test a point for optimality', 'riptrm certify problem.json point.json')
    .argument('<problem>', 'a problem file')
    .argument('<point>', 'a point file, a solution, or a table of coordinates')
    .option('--tolerance <x>', 'bound on the KKT residual (default: 1e-6, plus what rounding explains)', positiveNumber)
    .option('--time-limit <seconds>', 'stop after this long, with the verdicts so far', positiveNumber)
    .action(async (path, point, flags) => (await import('../certify/run-certify.ts')).runCertify(path, point, flags));

export const solveCommand = (): Command =>
  command('solve', 'solve a problem, and certify the answer', 'riptrm solve problem.json --trace run.jsonl')
    .argument('<problem>', 'a problem file')
    .addOption(choice('--step <name>', 'how subproblems are solved (default: hybrid)', STEP_NAMES))
    .option('--tolerance <x>', 'bound on the KKT residual (default: 1e-8)', positiveNumber)
    .option('--start <file>', "a point file to start from, in place of the problem's own start")
    .option('--max-iterations <n>', 'the most trust-region iterations (default: 5000)', count)
    .option('--time-limit <seconds>', 'stop after this long, with the best point and verdicts so far', positiveNumber)
    .option('--polish', "refine the answer by Newton's method on its active constraints")
    .option('--trace <file>', 'record the run for riptrm audit')
    .action(async (path, flags) => (await import('../solve/run-solve.ts')).runSolve(path, flags));

export function falsifyCommand(): Command {
  const summary = "find which of the paper's assumptions your problem or solver violates, and what then fails";
  const tries = 'default: 100; with --port, 12 on each manifold; with --problem, 24 starts';
  return withSubjectFlags(command('falsify', summary, 'riptrm falsify licq --seed 7'))
    .argument('[name]', 'one assumption, from those that --list prints')
    .option('--problem <file>', 'search your own problem for assumptions that it violates')
    .option('--budget <time>', 'with --problem, go on from new starts for this long, such as 45s or 10m', duration)
    .option('--list', 'print the assumptions')
    .option('--all', 'find a counterexample for each assumption')
    .option('--seed <n>', 'the same seed gives the same case (default: 1)', wholeNumber)
    .option('--tries <n>', `the most cases to generate for one assumption (${tries})`, count)
    .action(async (name, flags) => {
      if (flags.problem !== undefined)
        return (await import('../falsify/run-problem.ts')).runFalsifyProblem(name, flags.problem, flags);
      if (flags.budget !== undefined) throw new InputError('--budget', 'it needs --problem; otherwise use --tries');
      return flags.port !== undefined || flags.module !== undefined
        ? (await import('../falsify/run-port.ts')).runFalsifyPort(name, flags)
        : (await import('../falsify/run-falsify.ts')).runFalsify(name, flags);
    });
}

function solverList(name: string, earlier?: string[]): string[] {
  if ((SOLVER_NAMES as readonly string[]).includes(name)) return repeated(name, earlier);
  throw new InvalidArgumentError(`Expected one of ${SOLVER_NAMES.join(', ')}.`);
}

/** Up to fifty times the paper's number, which only stops a slip from running for days. */
const startCount = between(1, 1000);
/** The largest generated matrix takes 200 MB. */
const pcaSize = between(2, 5000);

export function compareCommand(): Command {
  const example = 'riptrm compare problem.json --port "python3 port.py" --solver riptrm-tcg';
  return command('compare', 'run solvers side by side, on problem files or generated problems', example)
    .argument('[problem...]', 'problem files; without any, problems are generated')
    .option('--port <command>', 'the command that starts your program, as for verify; may be repeated', repeated)
    .option('--module <file>', 'a module whose default export is a Subject; may be repeated', repeated)
    .option('--solver <name>', `may be repeated (default, without --port: ${SOLVER_NAMES.join(', ')})`, solverList)
    .option('--problems <n>', 'how many problems to generate', startCount, 12)
    .option('--seed <n>', 'the seed of the generated problems', wholeNumber, 1)
    .option('--tolerance <x>', "the tolerance of each solver (default: the file's, or 1e-8)", positiveNumber)
    .option('--seconds, --solve-timeout <s>', 'the time for each run (default: 30)', positiveNumber)
    .option('--start-timeout <s>', 'the time for your program to start (default: 60)', positiveNumber)
    .action(async (paths, flags) => (await import('../compare/run-compare.ts')).runCompare(paths, flags));
}

export function experimentCommand(): Command {
  const example = 'riptrm experiment stable-system --solver riptrm-tcg --solver rsqo --starts 5';
  const losses = ['squared', 'unsquared'];
  const kinds = ['grassmann', 'stiefel'];
  return command('experiment', 'run an experiment of the paper, and draw its plots', example)
    .addArgument(new Argument('<name>', 'which experiment').choices(EXPERIMENT_NAMES))
    .option('--data <dir>', "a folder of the authors' CSV files; without it, an instance is generated")
    .option('--solver <name>', `may be repeated (default: all of ${SOLVER_NAMES.join(', ')})`, solverList)
    .option('--starts <n>', 'use the first n starts (default: all in the data, or 20 for stable-system)', startCount)
    .option('--start <name>', 'use this start, such as a; may be repeated', repeated)
    .option('--seconds <s>', 'the time for each run (default: 4, or 60 above 200 dimensions)', positiveNumber)
    .option('--tolerance <x>', 'end a run at this KKT residual', positiveNumber, 1e-14)
    .option('--seed <n>', 'the seed of a generated instance (default: 1)', wholeNumber)
    .addOption(choice('--objective <form>', "stable-system: the authors' code's (default) or the paper's", losses))
    .addOption(choice('--manifold <kind>', 'rosenbrock: grassmann as published (default), or stiefel', kinds))
    .option('--size <n>', 'nonnegative-pca: the dimension of a generated instance (default: 50)', pcaSize)
    .action(async (name, flags) => (await import('../experiment/run-experiment.ts')).runExperiment(name, flags));
}
