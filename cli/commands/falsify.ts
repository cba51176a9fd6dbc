import type { Command } from 'commander';
import { InputError } from '../../src/formats/input-error.ts';
import type { FalsifyFlags } from '../falsify/report.ts';
import { command, count, wholeNumber } from '../flags.ts';
import { withSubjectFlags } from '../subject-flags.ts';
import { duration } from '../verify/flags.ts';

export const falsifyCommand = (): Command =>
  withSubjectFlags(
    command(
      'falsify',
      "search for a case where dropping one of the paper's assumptions breaks a conclusion",
      'riptrm falsify licq --seed 7',
    ),
  )
    .argument('[name]', 'the assumption to drop')
    .option('--problem <file>', 'search your own problem for assumptions that it violates')
    .option('--budget <time>', 'with --problem, go on from new starts for this long, such as 45s or 10m', duration)
    .option('--list', 'print the assumptions')
    .option('--all', 'search for each of them')
    .option('--seed <n>', 'the same seed gives the same case (default: 1)', wholeNumber)
    .option(
      '--tries <n>',
      'the most cases to generate for one assumption (default: 100; for a port, 12 on each manifold; for a problem, 24 starts)',
      count,
    )
    .action(async (name: string | undefined, flags: FalsifyFlags) => {
      const { problem } = flags;
      if (problem !== undefined)
        return (await import('../falsify/run-problem.ts')).runFalsifyProblem(name, problem, flags);
      if (flags.budget !== undefined) throw new InputError('--budget', 'it needs --problem; otherwise use --tries');
      return flags.port !== undefined || flags.module !== undefined
        ? (await import('../falsify/run-port.ts')).runFalsifyPort(name, flags)
        : (await import('../falsify/run-falsify.ts')).runFalsify(name, flags);
    });
