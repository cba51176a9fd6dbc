// What the running command reads and writes, so that no output replaces an input or another output.
import { existsSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../src/formats/input-error.ts';
import { targetOf } from './draft.ts';
import { print, requireWritable, STANDARD_OUTPUT, writeFile } from './output.ts';
import { oneLine } from './terminal.ts';

/** The options and arguments of every command, by what they do with the file that they name. */
const OUTPUTS = ['json', 'junit', 'markdown', 'html', 'log', 'trace'];
const INPUTS = ['problem', 'start', 'module', 'define', 'knownFailures'];
const INPUT_ARGUMENTS = ['problem', 'point', 'trace', 'file', 'report'];

interface Uses {
  readonly inputs: Set<string>;
  readonly outputs: Map<string, { readonly option: string; readonly path: string }>;
  /** The folder that `experiment --data` names. */
  readonly folder?: string;
}

let uses: Uses | undefined;

/** The same for every spelling of a file, and every link to it. A device or a pipe has none: nothing replaces it. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (stats) return stats.isFile() ? `${stats.dev}:${stats.ino || targetOf(path)}` : undefined;
    return ['win32', 'darwin'].includes(process.platform) ? targetOf(path).toLowerCase() : targetOf(path);
  } catch {
    // Reading or writing it will name the cause.
    return undefined;
  }
}

function addInput({ inputs, outputs }: Uses, path: string): boolean {
  const identity = identityOf(path);
  if (identity === undefined || inputs.has(identity)) return false;
  const output = outputs.get(identity);
  if (output)
    throw new InputError(`--${output.option} ${output.path}`, `that is already an input of this command, ${path}`);
  inputs.add(identity);
  return true;
}

/** The files among the words of a port's command, such as its script. */
const filesIn = (command = ''): string[] =>
  [...command.matchAll(/"([^"]*)"|'([^']*)'|[^\s"';&|<>=]+/g)]
    .map(([word, double, single]) => double ?? single ?? word)
    .filter((word) => existsSync(word));

function usesOf(command: Command): Uses {
  const flags = command.opts<Record<string, string | undefined>>();
  const found: Uses = { inputs: new Set(), outputs: new Map(), folder: flags.data };
  for (const option of OUTPUTS) {
    const path = flags[option];
    if (path === undefined) continue;
    if (path === '') throw new InputError(`--${option}`, 'the file name is empty');
    if (path !== STANDARD_OUTPUT) requireWritable(path);
    const identity = path === STANDARD_OUTPUT ? path : identityOf(path);
    if (identity === undefined) continue;
    const other = found.outputs.get(identity);
    if (other) throw new InputError(`--${option} ${path}`, `that is already where --${other.option} writes`);
    found.outputs.set(identity, { option, path });
  }
  const named: unknown[] = [
    ...command.registeredArguments.flatMap((argument, k) =>
      INPUT_ARGUMENTS.includes(argument.name()) ? command.processedArgs[k] : [],
    ),
    ...INPUTS.flatMap((option) => flags[option]),
    ...[flags.port].flat().flatMap((port) => filesIn(port)),
  ];
  for (const path of named) if (typeof path === 'string') addInput(found, path);
  return found;
}

/** Refuses, before any work is done, an output that could not be written or would replace something. */
export const withFileChecks = (command: Command): Command =>
  command
    .hook('preAction', () => {
      uses = undefined;
      uses = usesOf(command);
    })
    .hook('postAction', () => void (uses = undefined));

/**
 * To be called before a data file is read. A problem or a trace may name any file, and its numbers then go into traces
 * and counterexamples, so the user is told of each that the command line does not name.
 */
export function noteInput(path: string): void {
  if (!uses || !addInput(uses, path) || !existsSync(path)) return;
  if (uses.folder !== undefined && resolve(dirname(path)) === resolve(uses.folder)) return;
  const real = targetOf(path);
  const isPlain = real === resolve(path) || real === targetOf('.') + sep + path;
  const text = `Reading ${path}${isPlain ? '' : `, which is ${relative('.', real)}`}`;
  print({ json: uses.outputs.has(STANDARD_OUTPUT) ? STANDARD_OUTPUT : undefined }, oneLine(text));
}

/** Why a file whose name the user did not choose may not be written, if so. */
export function clashAt(path: string): string | undefined {
  const identity = identityOf(path);
  if (!uses || identity === undefined) return undefined;
  if (uses.inputs.has(identity)) return 'that is already an input of this command';
  const output = [...uses.outputs.values()].find((each) => each.path !== '-' && identityOf(each.path) === identity);
  return output && `that is already where --${output.option} writes`;
}

/** Writes a file whose name the user did not choose. */
export function writeGenerated(path: string, text: string): void {
  const clash = clashAt(path);
  if (clash) throw new InputError(path, `cannot write it: ${clash}. Name another folder with --out.`);
  writeFile(path, text);
}
