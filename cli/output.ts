import { accessSync, constants, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import writeFileAtomic from 'write-file-atomic';
import { InputError } from '../src/formats/input-error.ts';
import { describeFileError } from './file-error.ts';
import { inert, takesEscapes } from './terminal.ts';

/** The flags that every command takes. */
export interface OutputFlags {
  readonly json?: string;
  readonly out: string;
}

/** In place of a file's name. */
export const STANDARD_OUTPUT = '-';

/** Runs `action` once the file's folder exists. It is told whether something else than a plain file has the name. */
function prepared(path: string, action: (isSpecial: boolean) => void): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw new Error('it is a folder');
    action(stats?.isFile() === false);
  } catch (error) {
    throw new InputError(path, `cannot write it: ${describeFileError(error)}`);
  }
}

/** Writes a whole file or nothing. A pipe or a device is written to, since renaming would replace it. */
export const writeFile = (path: string, text: string): void =>
  prepared(path, (isSpecial) => (isSpecial ? writeFileSync(path, text) : writeFileAtomic.sync(path, text)));

/** Fails before long work where `writeFile` would fail after it. */
export const requireWritable = (path: string): void =>
  prepared(path, (isSpecial) => accessSync(isSpecial ? path : dirname(path), constants.W_OK));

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
