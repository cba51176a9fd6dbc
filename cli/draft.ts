import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { attempt } from './file-error.ts';

/** The real path that writing to `path` reaches, whether or not a file is there yet. Its folder must exist. */
export function targetOf(path: string): string {
  if (fs.statSync(path, { throwIfNoEntry: false })) return fs.realpathSync.native(path);
  const folder = fs.realpathSync.native(dirname(path));
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return join(folder, basename(path));
  const link = fs.readlinkSync(path);
  return targetOf(isAbsolute(link) ? link : folder + sep + link);
}

/** A file that is written beside its place and moved there when it is whole. Until then the old one stays. */
export class Draft {
  readonly #target: string;
  readonly #path: string;
  readonly #file: number;

  constructor(path: string) {
    this.#target = targetOf(path);
    this.#path = join(dirname(this.#target), `.riptrm-${randomUUID()}.part`);
    this.#file = fs.openSync(this.#path, 'wx', fs.statSync(this.#target, { throwIfNoEntry: false })?.mode);
    process.on('exit', this.discard);
  }

  /** `writeFileSync` goes on after a short write, and so meets the error that `writeSync` would not. */
  write(text: string): void {
    fs.writeFileSync(this.#file, text);
  }

  finish(): void {
    const old = fs.statSync(this.#target, { throwIfNoEntry: false });
    // Only root may give a file away, and some file systems have no owners or modes.
    attempt(() => old && fs.fchmodSync(this.#file, old.mode));
    attempt(() => old && fs.fchownSync(this.#file, old.uid, old.gid));
    fs.fsyncSync(this.#file);
    fs.renameSync(this.#path, this.#target);
  }

  /** To be called once, whether or not it was finished. */
  readonly discard = (): void => {
    process.off('exit', this.discard);
    fs.closeSync(this.#file);
    fs.rmSync(this.#path, { force: true });
  };
}

export function writeWhole(path: string, text: string): void {
  const draft = new Draft(path);
  try {
    draft.write(text);
    draft.finish();
  } finally {
    draft.discard();
  }
}
