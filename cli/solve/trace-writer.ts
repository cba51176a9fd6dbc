import { statSync } from 'node:fs';
import { InputError } from '../../src/formats/input-error.ts';
import { Draft } from '../draft.ts';
import { cannot } from '../file-error.ts';

/** Writes JSON Lines as they come, to a file that is whole or absent. */
export class TraceWriter {
  /** Kept for the end of the command, since a full disk must not cost the answer too. */
  failure: InputError | undefined;
  readonly #path: string;
  #draft: Draft | undefined;

  constructor(path: string) {
    if (path === '-' || statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      throw new InputError(path, 'cannot write it: it is not a plain file');
    this.#path = path;
  }

  /** Drops anything written so far. */
  begin(header: object): void {
    this.discard();
    this.failure = undefined;
    this.#attempt(() => (this.#draft = new Draft(this.#path)));
    this.write(header);
  }

  write(line: object): void {
    this.#attempt(() => this.#draft?.write(`${JSON.stringify(line)}\n`));
  }

  /** False if no run began. */
  finish(): boolean {
    this.#attempt(() => this.#draft?.finish());
    return Boolean(this.#draft ?? this.failure);
  }

  discard(): void {
    this.#draft?.discard();
    this.#draft = undefined;
  }

  #attempt(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.failure = cannot('write it', this.#path, error);
      this.discard();
    }
  }
}
