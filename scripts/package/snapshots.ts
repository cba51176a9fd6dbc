import { readFileSync } from 'node:fs';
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

/** Whether a line has only gained choices, a last optional parameter, or optional fields in an inline type. */
function extend(line: string, earlier: string): boolean {
  if (line.startsWith(`${earlier}, `) || line.replace(/, _\d+\?: [^,()]*(?=\) =>)/, '') === earlier) return true;
  if (line.replace(/(?<=\(_0: \w+) \| \w+(?=\) =>)/, '') === earlier) return true;
  const isNew = (field: string): boolean => !earlier.includes(field.replace(/^; /, '').replace(/; $/, ''));
  const unlessNew = (field: string): string => (isNew(field) ? '' : field);
  return (
    line.replace(/; \w+\?: [^;{}]*(?=;| \})/g, unlessNew).replace(/(?<=\{ )\w+\?: [^;{}]*; /g, unlessNew) === earlier
  );
}

/** A snapshot never loses a line, so one whose type has grown stays above its successor. */
function keepingEarlierForms(text: string, stored: string): string {
  const lines = text.split('\n');
  const gone = [...new Set(stored.split('\n'))].filter((line) => !lines.includes(line));
  return lines.flatMap((line) => [...gone.filter((earlier) => extend(line, earlier)), line]).join('\n');
}

/** What users' code, scripts and stored files depend on, by the file that records it. */
export const SNAPSHOTS: Record<string, () => string> = {
  'api.txt': () => keepingEarlierForms(describeApi(), readFileSync(snapshotPath('api.txt'), 'utf8')),
  'commands.txt': () =>
    keepingEarlierForms(
      sortedLines(COMMANDS.map((create) => describeCommand(create()))),
      readFileSync(snapshotPath('commands.txt'), 'utf8'),
    ),
  'laws.txt': () => sortedLines(LAWS.map(({ id }) => id)),
};

export const snapshotPath = (name: string): string => packagePath('scripts', 'package', 'snapshots', name);
