import type { Command } from 'commander';

/** Each command loads its heavy parts only when it runs. */
export const COMMANDS: (() => Command)[] = [];
