import type { Command } from 'commander';
import { initCommand } from './init.ts';

/** Each command loads its heavy parts only when it runs. */
export const COMMANDS: (() => Command)[] = [initCommand];
