import type { Command } from 'commander';
import { command } from '../flags.ts';
import type { ReplayFlags } from '../replay/run-replay.ts';
import { withReportFlags } from '../reports/flags.ts';
import { withSubjectFlags } from '../subject-flags.ts';

export const replayCommand = (): Command =>
  withSubjectFlags(
    withReportFlags(
      command(
        'replay',
        'run one saved counterexample again',
        'riptrm replay .riptrm/step-exact-optimal-exact-1a2b3c4d.json --port "python3 port.py"',
      ),
    ).argument('<file>', 'a counterexample saved by verify, audit or falsify'),
  ).action(async (path: string, flags: ReplayFlags) =>
    (await import('../replay/run-replay.ts')).runReplay(path, flags),
  );
