import type { Command } from 'commander';
import { count, repeated, wholeNumber } from '../flags.ts';
import { reportCommand } from '../reports/flags.ts';
import { withSubjectFlags } from '../subject-flags.ts';
import { duration, jobCount, knownFailuresOption, shard, type VerifyFlags } from '../verify/flags.ts';

const EXAMPLE = 'riptrm verify --port "python3 port.py" --only geometry/ --html report.html';

export const verifyCommand = (): Command =>
  withSubjectFlags(
    reportCommand('verify', 'check the built-in solver, or a port, on generated cases and fixtures', EXAMPLE)
      .option('--only <prefix>', 'run the laws whose id starts with this; may be repeated', repeated)
      .option('--require <prefix>', 'fail unless these laws are judged; may be repeated', repeated)
      .option('--seed <n>', 'the same seed gives the same cases (default: 1)', wholeNumber)
      .option('--runs <n>', 'cases for an ordinary law; costly ones take a share (default: 500)', count)
      .option('--jobs <n>', 'copies of the subject that work at once (default: one for each core)', jobCount)
      .option('--budget <time>', 'go on generating cases for this long, such as 45s, 10m or 2h', duration)
      .option('--shard <i/n>', 'do one of n shares of the work; riptrm merge joins their reports', shard)
      .option('--log <file>', "record every request, response and line of the port's log")
      .addOption(knownFailuresOption()),
  ).action(async (flags: VerifyFlags) => (await import('../verify/run-verify.ts')).runVerify(flags));
