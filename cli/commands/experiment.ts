import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import { EXPERIMENT_NAMES, SOLVER_NAMES, type ExperimentName } from '../../src/experiments/names.ts';
import type { ExperimentFlags } from '../experiment/flags.ts';
import { command, count, positiveNumber, repeated, wholeNumber } from '../flags.ts';

function solverList(name: string, earlier?: string[]): string[] {
  if ((SOLVER_NAMES as readonly string[]).includes(name)) return repeated(name, earlier);
  throw new InvalidArgumentError(`Expected one of ${SOLVER_NAMES.join(', ')}.`);
}

export const experimentCommand = (): Command =>
  command(
    'experiment',
    'run an experiment of the paper, and draw its plots',
    'riptrm experiment stable-system --solver riptrm-tcg --solver rsqo --starts 5',
  )
    .addArgument(new Argument('<name>').choices(EXPERIMENT_NAMES))
    .option('--data <dir>', "a folder of the authors' CSV files; without it, an instance is generated")
    .option('--solver <name>', `may be repeated (default: all of ${SOLVER_NAMES.join(', ')})`, solverList)
    .option('--starts <n>', 'use the first n starts (default: all in the data, or 20 for stable-system)', count)
    .option('--start <name>', 'use this start, such as a; may be repeated', repeated)
    .option('--seconds <s>', 'the time for each run (default: 4, or 60 above 200 dimensions)', positiveNumber)
    .option('--tolerance <x>', 'end a run at this KKT residual', positiveNumber, 1e-14)
    .option('--seed <n>', 'of a generated instance (default: 1)', wholeNumber)
    .addOption(
      new Option('--objective <form>', "stable-system: the authors' code's (default) or the paper's text's").choices([
        'squared',
        'unsquared',
      ]),
    )
    .addOption(
      new Option('--manifold <kind>', 'rosenbrock: as published (default), or well defined').choices([
        'grassmann',
        'stiefel',
      ]),
    )
    .option('--size <n>', 'nonnegative-pca: the dimension of a generated instance (default: 50)', count)
    .action(async (name: ExperimentName, flags: ExperimentFlags) => {
      const { runExperiment } = await import('../experiment/run-experiment.ts');
      runExperiment(name, flags);
    });
