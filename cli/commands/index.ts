import type { Command } from 'commander';
import { certifyCommand } from './certify.ts';
import { initCommand } from './init.ts';
import { solveCommand } from './solve.ts';

/** Each command loads its heavy parts only when it runs. */
export const COMMANDS: (() => Command)[] = [solveCommand, certifyCommand, initCommand];
