// `verify --log`: all that passes between the suite and each copy of a port, as it happens.
import { appendFileSync } from 'node:fs';
import type { Transcript } from '../../ports/connection.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { describeFileError } from '../file-error.ts';

/** What a command gives to a variable or an option. A port or its shell may echo it, and it may be a secret. */
const ASSIGNED = /(?<=[\w-]=)(?:"([^"]+)"|'([^']+)'|([^\s;&|"']+))/g;
/** Shorter values, such as a number of threads, occur in every line by chance. */
const SHORTEST_SECRET = 4;

/** Each line is one write to the end of the file, so jobs never split each other's, and a kill loses none. */
export function openLog(path: string, job: number, command = ''): { transcript: Transcript; check(): void } {
  const values = [...command.matchAll(ASSIGNED)].map((match) => match[1] ?? match[2] ?? match[3]);
  const secrets = values.filter(({ length }) => length >= SHORTEST_SECRET).sort((a, b) => b.length - a.length);
  let failure: InputError | undefined;
  return {
    transcript(direction, line) {
      // Requests are ours, and a result's numbers must stay as they came.
      const isFreeText = direction !== '-->' && (direction !== '<--' || /"(error|protocol)"/.test(line));
      const text = isFreeText ? secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), line) : line;
      try {
        appendFileSync(path, `${job} ${direction} ${text}\n`);
      } catch (error) {
        // It is called from the port's streams, where an error would be blamed on the port.
        failure ??= new InputError(path, `cannot write it: ${describeFileError(error)}`);
      }
    },
    check() {
      if (failure) throw failure;
    },
  };
}
