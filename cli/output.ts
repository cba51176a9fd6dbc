import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { InputError } from '../src/formats/input-error.ts';
import { describeFileError } from './file-error.ts';

/** The flags that every command takes. */
export interface OutputFlags {
  readonly json?: string;
  readonly out: string;
}

/** Writes a whole file or nothing, making its folder first. */
export function writeFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileAtomic.sync(path, text);
  } catch (error) {
    throw new InputError(path, `cannot write it: ${describeFileError(error)}`);
  }
}

export const toJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** Prints text for people: to standard error when standard output is taken by JSON. */
export function print(flags: Pick<OutputFlags, 'json'>, text: string): void {
  (flags.json === '-' ? process.stderr : process.stdout).write(`${text}\n`);
}

/** Writes a command's result where `--json` says, if anywhere. */
export function emitJson(flags: Pick<OutputFlags, 'json'>, result: unknown): void {
  if (flags.json === '-') process.stdout.write(toJson(result));
  else if (flags.json !== undefined) writeFile(flags.json, toJson(result));
}
