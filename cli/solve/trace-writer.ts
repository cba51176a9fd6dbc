import { closeSync, mkdirSync, openSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../src/formats/input-error.ts';
import { describeFileError } from '../file-error.ts';

/** Writes JSON Lines as they come, beside `path`, and moves them there at the end: the file is whole or absent. */
export class TraceWriter {
  private readonly path: string;
  private readonly draft: string;
  private file: number | undefined;

  constructor(path: string) {
    this.path = path;
    this.draft = `${path}.${process.pid}.part`;
  }

  /** Drops anything written so far. */
  begin(header: object): void {
    this.discard();
    this.attempt(() => {
      if (statSync(this.path, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a plain file');
      mkdirSync(dirname(this.path), { recursive: true });
      this.file = openSync(this.draft, 'w');
    });
    this.write(header);
  }

  write(line: object): void {
    const { file } = this;
    if (file !== undefined) this.attempt(() => writeFileSync(file, `${JSON.stringify(line)}\n`));
  }

  /** False if no run began. */
  finish(): boolean {
    if (!this.close()) return false;
    this.attempt(() => renameSync(this.draft, this.path));
    return true;
  }

  discard(): void {
    if (this.close()) rmSync(this.draft, { force: true });
  }

  private close(): boolean {
    if (this.file === undefined) return false;
    closeSync(this.file);
    this.file = undefined;
    return true;
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new InputError(this.path, `cannot write it: ${describeFileError(error)}`);
    }
  }
}
