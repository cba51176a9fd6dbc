import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse, resolve } from 'node:path';
import type { SolutionFile } from '../../src/formats/certificate.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { attempt } from '../file-error.ts';
import { clashAt } from '../file-uses.ts';
import { emit, isReplaceable, print, toJson, writeFile, type OutputFlags } from '../output.ts';
import { MOST_SHOWN } from '../reports/certificate-text.ts';
import { oneLine } from '../terminal.ts';

/** With the digest, a name stays far below any file system's 255 bytes. */
const LONGEST_NAME = 40;

/** It holds a digest of the answer, so that a later run never replaces another one. */
function nameOf(problem: string, { x, status, objective, iterations }: SolutionFile): string {
  const hash = createHash('sha256').update(JSON.stringify([resolve(problem), status, objective, iterations]));
  const digest = hash.update(Float64Array.from(x)).digest('hex').slice(0, 8);
  return `${parse(problem).name.slice(0, LONGEST_NAME)}-solution-${digest}.json`;
}

/** Where an answer goes: to `--json`, or else under `--out` if the terminal does not show all that matters of it. */
export class AnswerFile {
  /** Why it is not where it belongs. It is then in the temporary folder or, failing that, printed whole. */
  failure: InputError | undefined;
  readonly #flags: OutputFlags;
  readonly #name: string;
  #path: string | undefined;
  #announced: string | undefined;

  constructor(problem: string, solution: SolutionFile, flags: OutputFlags) {
    const isShown = solution.status === 'converged' && solution.x.length <= MOST_SHOWN;
    this.#flags = flags;
    this.#name = nameOf(problem, solution);
    this.#path = flags.json ?? (isShown ? undefined : join(flags.out, this.#name));
    this.#announced = flags.json;
  }

  /** A stream takes only one document. */
  get isStream(): boolean {
    return this.#path !== undefined && !isReplaceable(this.#path);
  }

  write(solution: SolutionFile): void {
    if (this.#path === undefined) return;
    const text = toJson(solution);
    const what = solution.status === 'converged' ? 'solution' : 'best point so far';
    const { json, out } = this.#flags;
    try {
      emit(this.#path, text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure ??= error;
      this.#path = attempt(() => {
        const path = join(mkdtempSync(join(tmpdir(), 'riptrm-')), this.#name);
        writeFile(path, text);
        return path;
      });
      if (this.#path === undefined)
        return print(this.#flags, `No file could take the ${what}. It is\n${JSON.stringify(solution)}`);
    }
    if (this.#path !== this.#announced) print(this.#flags, `The ${what} is in ${oneLine(this.#path)}.`);
    this.#announced = this.#path;

    // For scripts, the latest answer also has a fixed name.
    const latest = join(out, 'solution.json');
    try {
      if (json === undefined && !this.failure && !clashAt(latest)) writeFile(latest, text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure = error;
    }
  }
}
