import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { targetOf, writeWhole } from './draft.ts';
import { cannot } from './file-error.ts';
import { inert, takesEscapes } from './terminal.ts';

/** The flags that every command takes. */
export interface OutputFlags {
  readonly json?: string;
  readonly out: string;
}

/** In place of a file's name. */
export const STANDARD_OUTPUT = '-';

/** GitHub Actions names a file to which every command of a step adds its summary. */
function isStepSummary(path: string): boolean {
  const summary = process.env.GITHUB_STEP_SUMMARY;
  const real = (name: string): string => (fs.existsSync(name) ? fs.realpathSync(name) : resolve(name));
  return !!summary && real(summary) === real(path);
}

/** Node's recursive `mkdir` never ends inside a folder that takes no new one, such as a deleted working directory. */
function makeFolder(path: string): void {
  if (fs.existsSync(path)) return;
  if (dirname(path) !== path) makeFolder(dirname(path));
  try {
    fs.mkdirSync(path);
  } catch (error) {
    // Another shard may have just made it.
    if (!fs.existsSync(path)) throw error;
  }
}

/** Runs `action` once the file's folder exists. It is told whether the file is to be added to, and not replaced. */
function prepared(path: string, action: (isShared: boolean) => void): void {
  try {
    makeFolder(dirname(path));
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a folder');
    action(stats !== undefined && (!stats.isFile() || isStepSummary(path)));
  } catch (error) {
    throw cannot('write it', path, error);
  }
}

/** Writes a whole file or nothing. A pipe, a device or a step's summary is added to, since renaming would replace it. */
export const writeFile = (path: string, text: string): void =>
  prepared(path, (isShared) => {
    if (!isShared) return writeWhole(path, text);
    const before = fs.statSync(path);
    try {
      // A blank line ends whatever Markdown was left open.
      fs.appendFileSync(path, before.isFile() && before.size > 0 ? `\n\n${text}` : text);
    } catch (error) {
      if (before.isFile()) fs.truncateSync(path, before.size);
      throw error;
    }
  });

/** Whether writing there again replaces what was written before. */
export const isReplaceable = (path: string): boolean =>
  path !== STANDARD_OUTPUT && !isStepSummary(path) && (!fs.existsSync(path) || fs.statSync(path).isFile());

/** Fails before long work where `writeFile` would fail after it. */
export const requireWritable = (path: string): void =>
  prepared(path, (isShared) => fs.accessSync(isShared ? path : dirname(targetOf(path)), fs.constants.W_OK));

export const toJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** Prints text for people: to standard error when standard output is taken by JSON. */
export function print(flags: Pick<OutputFlags, 'json'>, text: string): void {
  const stream = flags.json === STANDARD_OUTPUT ? process.stderr : process.stdout;
  stream.write(`${takesEscapes(stream) ? text : stripVTControlCharacters(text)}\n`);
}

export const warn = (text: string): void => console.error(`riptrm: warning: ${inert(text)}`);

export function emit(destination: string, text: string): void {
  if (destination === STANDARD_OUTPUT) process.stdout.write(text);
  else writeFile(destination, text);
}

/** Writes a command's result where `--json` says, if anywhere. */
export function emitJson({ json }: Pick<OutputFlags, 'json'>, result: unknown): void {
  if (json !== undefined) emit(json, toJson(result));
}
