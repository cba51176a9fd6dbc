import type { Command } from 'commander';
import { certifyCommand } from './certify.ts';
import { experimentCommand } from './experiment.ts';
import { falsifyCommand } from './falsify.ts';
import { initCommand } from './init.ts';
import { solveCommand } from './solve.ts';
import { auditCommand } from './audit.ts';
import { listCommand } from './list.ts';
import { mergeCommand } from './merge.ts';
import { replayCommand } from './replay.ts';
import { verifyCommand } from './verify.ts';
import { withDefinitions } from '../flags.ts';

/** Each command loads its heavy parts only when it runs. */
export const COMMANDS: (() => Command)[] = [
  ...[verifyCommand, auditCommand, replayCommand, mergeCommand, certifyCommand].map(
    (create) => () => withDefinitions(create()),
  ),
  listCommand,
  solveCommand,
  falsifyCommand,
  experimentCommand,
  initCommand,
];
