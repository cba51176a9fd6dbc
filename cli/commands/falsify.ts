import type { Command } from 'commander';
import type { FalsifyFlags } from '../falsify/run-falsify.ts';
import { command, count, wholeNumber } from '../flags.ts';
import { withSubjectFlags, type SubjectFlags } from '../subject-flags.ts';

export const falsifyCommand = (): Command =>
  withSubjectFlags(
    command(
      'falsify',
      "search for a case where dropping one of the paper's assumptions breaks a conclusion",
      'riptrm falsify licq --seed 7',
    ),
  )
    .argument('[name]', 'the assumption to drop')
    .option('--list', 'print the assumptions')
    .option('--all', 'search for each of them')
    .option('--seed <n>', 'the same seed gives the same case (default: 1)', wholeNumber)
    .option(
      '--tries <n>',
      'the most cases to generate for one assumption (default: 100; for a port, 12 on each manifold)',
      count,
    )
    .action(async (name: string | undefined, flags: FalsifyFlags & SubjectFlags) =>
      flags.port !== undefined || flags.module !== undefined
        ? (await import('../falsify/run-port.ts')).runFalsifyPort(name, flags)
        : (await import('../falsify/run-falsify.ts')).runFalsify(name, flags),
    );
