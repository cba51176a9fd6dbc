import type { Command } from 'commander';
import type { MergeFlags } from '../merge/run-merge.ts';
import { reportCommand } from '../reports/flags.ts';
import { knownFailuresOption } from '../verify/flags.ts';

export const mergeCommand = (): Command =>
  reportCommand('merge', "join the reports of a campaign's shards", 'riptrm merge shard-*.json --html report.html')
    .argument('<report...>', 'files written by verify --json')
    .addOption(knownFailuresOption())
    .action(async (paths: string[], flags: MergeFlags) =>
      (await import('../merge/run-merge.ts')).runMerge(paths, flags),
    );
