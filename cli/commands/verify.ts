import type { Command } from 'commander';
import { command, count, repeated, wholeNumber } from '../flags.ts';
import type { VerifyFlags } from '../verify/run.ts';
import { withSubjectFlags } from '../subject-flags.ts';

export const verifyCommand = (): Command =>
  withSubjectFlags(
    command(
      'verify',
      'check the built-in solver, or a port, on generated cases and fixtures',
      'riptrm verify --port "python3 port.py" --only geometry/',
    )
      .option('--only <prefix>', 'run the laws whose id starts with this; may be repeated', repeated)
      .option('--seed <n>', 'the same seed gives the same cases (default: 1)', wholeNumber)
      .option('--runs <n>', 'cases for an ordinary law; costly ones take a share (default: 500)', count)
      .option('--known-failures <file>', 'failures that are reported and do not change the exit status'),
  ).action(async (flags: VerifyFlags) => (await import('../verify/run.ts')).runVerify(flags));
