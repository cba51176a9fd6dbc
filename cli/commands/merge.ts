import type { Command } from 'commander';
import { command } from '../flags.ts';
import type { MergeFlags } from '../merge/run-merge.ts';
import { withReportFlags } from '../reports/flags.ts';
import { knownFailuresOption } from '../verify/flags.ts';

export const mergeCommand = (): Command =>
  withReportFlags(
    command('merge', "join the reports of a campaign's shards", 'riptrm merge shard-*.json --html report.html'),
  )
    .argument('<report...>', 'files written by verify --json')
    .addOption(knownFailuresOption())
    .action(async (paths: string[], flags: MergeFlags) =>
      (await import('../merge/run-merge.ts')).runMerge(paths, flags),
    );
