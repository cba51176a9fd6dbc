// What the running command reads and writes, so that no output replaces an input or another output.
import { existsSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../src/formats/input-error.ts';
import { targetOf } from './draft.ts';
import { attempt } from './file-error.ts';
import { print, requireWritable, STANDARD_OUTPUT, writeFile } from './output.ts';
import { oneLine } from './terminal.ts';

/** The options and arguments of every command, by what they do with the file that they name. */
const OUTPUTS = ['json', 'junit', 'markdown', 'html', 'log', 'trace'];
const INPUTS = ['problem', 'start', 'module', 'define', 'knownFailures'];
const INPUT_ARGUMENTS = ['problem', 'point', 'trace', 'file', 'report'];

/** `folder` is the one that `experiment --data` names. */
let uses: { inputs: Set<string>; outputs: { option: string; path: string }[]; folder?: string } | undefined;

/**
 * The same for every spelling of a file, and every link to it. A device or a pipe has none: nothing replaces it. Nor
 * has a path that cannot be followed: reading or writing it will name the cause.
 */
const identityOf = (path: string): string | undefined =>
  attempt(() => {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (stats) return stats.isFile() ? `${stats.dev}:${stats.ino || targetOf(path)}` : undefined;
    return ['win32', 'darwin'].includes(process.platform) ? targetOf(path).toLowerCase() : targetOf(path);
  });

const destinationOf = (path: string): string | undefined => (path === STANDARD_OUTPUT ? path : identityOf(path));

/** An output's identity changes when it is written, so none is kept. */
const outputAt = (identity?: string) => uses?.outputs.find(({ path }) => identity && destinationOf(path) === identity);

/** Whether it is a new one. */
function addInput(path: string): boolean {
  const identity = identityOf(path);
  if (!uses || identity === undefined || uses.inputs.has(identity)) return false;
  const output = outputAt(identity);
  if (output)
    throw new InputError(`--${output.option} ${output.path}`, `that is already an input of this command, ${path}`);
  uses.inputs.add(identity);
  return true;
}

/** Why a file may not be written, if so. */
export function clashAt(path: string): string | undefined {
  const identity = destinationOf(path);
  if (identity && uses?.inputs.has(identity)) return 'that is already an input of this command';
  const output = outputAt(identity);
  return output && `that is already where --${output.option} writes`;
}

/** The files among the words of a port's command, such as its script. */
const filesIn = (command = ''): string[] =>
  [...command.matchAll(/"([^"]*)"|'([^']*)'|[^\s"';&|<>=]+/g)]
    .map(([word, double, single]) => double ?? single ?? word)
    .filter((word) => existsSync(word));

function noteUses(command: Command): void {
  const flags = command.opts<Record<string, string | undefined>>();
  uses = { inputs: new Set(), outputs: [], folder: flags.data };
  for (const option of OUTPUTS) {
    const path = flags[option];
    if (path === undefined) continue;
    if (path === '') throw new InputError(`--${option}`, 'the file name is empty');
    if (path !== STANDARD_OUTPUT) requireWritable(path);
    const clash = clashAt(path);
    if (clash) throw new InputError(`--${option} ${path}`, clash);
    uses.outputs.push({ option, path });
  }
  const named: unknown[] = [
    ...command.registeredArguments.flatMap((argument, k) =>
      INPUT_ARGUMENTS.includes(argument.name()) ? command.processedArgs[k] : [],
    ),
    ...INPUTS.flatMap((option) => flags[option]),
    ...[flags.port].flat().flatMap((port) => filesIn(port)),
  ];
  for (const path of named) if (typeof path === 'string') addInput(path);
}

/** Refuses, before any work is done, an output that could not be written or would replace something. */
export const withFileChecks = (command: Command): Command =>
  command.hook('preAction', noteUses).hook('postAction', () => void (uses = undefined));

/**
 * To be called before a data file is read. A problem or a trace may name any file, and its numbers then go into traces
 * and counterexamples, so the user is told of each that the command line does not name.
 */
export function noteInput(path: string): void {
  if (!uses || !addInput(path) || !existsSync(path)) return;
  if (uses.folder !== undefined && resolve(dirname(path)) === resolve(uses.folder)) return;
  const real = targetOf(path);
  const isPlain = real === resolve(path) || real === targetOf('.') + sep + path;
  const text = `Reading ${path}${isPlain ? '' : `, which is ${relative('.', real)}`}`;
  print({ json: outputAt(STANDARD_OUTPUT)?.path }, oneLine(text));
}

/** Writes a file whose name the user did not choose. */
export function writeGenerated(path: string, text: string): void {
  const clash = clashAt(path);
  if (clash) throw new InputError(path, `cannot write it: ${clash}. Name another folder with --out.`);
  writeFile(path, text);
}
