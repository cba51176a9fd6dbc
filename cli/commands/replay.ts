import type { Command } from 'commander';
import type { ReplayFlags } from '../replay/run-replay.ts';
import { reportCommand } from '../reports/flags.ts';
import { withSubjectFlags } from '../subject-flags.ts';

const EXAMPLE = 'riptrm replay .riptrm/step-exact-optimal-exact-1a2b3c4d.json --port "python3 port.py"';

export const replayCommand = (): Command =>
  withSubjectFlags(reportCommand('replay', 'run one saved counterexample again', EXAMPLE))
    .argument('<file>', 'a counterexample saved by verify, audit or falsify')
    .action(async (path: string, flags: ReplayFlags) =>
      (await import('../replay/run-replay.ts')).runReplay(path, flags),
    );
