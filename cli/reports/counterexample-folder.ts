import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { counterexampleSchema, digestOf, type Counterexample } from '../../properties/runner/counterexample.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { attempt } from '../file-error.ts';
import { readJsonFile } from '../input/text-file.ts';
import { toJson, warn, writeFile } from '../output.ts';

/** A folder that has grown for years must not hold up a run. Higher limits would ask more old cases, and take longer. */
const MOST_READ = 2000;
const LARGEST_BYTES = 1 << 20;

/** The name holds a digest of the case, so that a later run never overwrites another counterexample. */
const fileName = ({ law, variant, subject, excerpt, case: testCase }: Counterexample): string =>
  `${`${law}-${variant}`.replace(/[^\w-]/g, '-')}-${digestOf([subject, testCase, excerpt], 8)}.json`;

/** The folder that `--out` names. Whatever else lies in it is left alone. */
export class CounterexampleFolder {
  readonly #path: string;
  /** For each law and variant, the file that this run has added. */
  readonly #added = new Map<string, string>();
  #warned = false;

  constructor(path: string) {
    this.#path = path;
  }

  /** The newest counterexamples, without any file that is not one. */
  read(): Counterexample[] {
    const names = attempt(() => readdirSync(this.#path)) ?? [];
    const files = names.flatMap((name) => {
      const path = join(this.#path, name);
      const stats = name.endsWith('.json') ? attempt(() => statSync(path)) : undefined;
      return stats?.isFile() && stats.size <= LARGEST_BYTES ? [{ path, time: stats.mtimeMs }] : [];
    });
    return files
      .sort((a, b) => b.time - a.time)
      .slice(0, MOST_READ)
      .flatMap(({ path }) => attempt(() => counterexampleSchema.parse(readJsonFile(path))) ?? []);
  }

  /**
   * Saves it in place of the one that this run last saved for its law and variant, and gives the path. A folder that
   * cannot be written costs a warning, and not the report.
   */
  readonly save = (counterexample: Counterexample): string | undefined => {
    const path = join(this.#path, fileName(counterexample));
    const topic = `${counterexample.law} ${counterexample.variant}`;
    const [earlier, isNew] = [this.#added.get(topic), !existsSync(path)];
    try {
      writeFile(path, toJson(counterexample));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!this.#warned) warn(`${error.message}. Name another folder with --out.`);
      this.#warned = true;
      return undefined;
    }
    if (earlier === path) return path;
    if (earlier !== undefined) rmSync(earlier, { force: true });
    if (isNew) this.#added.set(topic, path);
    else this.#added.delete(topic);
    return path;
  };
}
