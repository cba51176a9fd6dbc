import type { Command } from 'commander';
import { COMMANDS } from '../../cli/commands/index.ts';
import { LAWS } from '../../properties/laws.ts';
import { packagePath } from '../../properties/package-path.ts';
import { describeApi } from './api.ts';

const withChoices = (usage: string, choices?: readonly string[]): string =>
  choices ? `${usage}: ${choices.join(', ')}` : usage;

function describeCommand(command: Command): string {
  const operands = command.registeredArguments.map((operand) => {
    const name = operand.name() + (operand.variadic ? '...' : '');
    return withChoices(operand.required ? `<${name}>` : `[${name}]`, operand.argChoices);
  });
  const flags = command.options.map(({ flags, argChoices }) => withChoices(flags, argChoices));
  return [command.name(), ...operands, ...flags.sort()].join('\n  ');
}

const sortedLines = (lines: string[]): string => `${lines.sort().join('\n')}\n`;

/** What users' code, scripts and stored files depend on, by the file that records it. */
export const SNAPSHOTS: Record<string, () => string> = {
  'api.txt': describeApi,
  'commands.txt': () => sortedLines(COMMANDS.map((create) => describeCommand(create()))),
  'laws.txt': () => sortedLines(LAWS.map(({ id }) => id)),
};

export const snapshotPath = (name: string): string => packagePath('scripts', 'package', 'snapshots', name);
