// `verify --log`: all that passes between the suite and each copy of a port, as it happens.
import { appendFileSync } from 'node:fs';
import type { Transcript } from '../../ports/connection.ts';
import { cannot } from '../file-error.ts';

/** Each line is one write to the end of the file, so jobs never split each other's, and a kill loses none. */
export function openLog(path: string, job: number): { transcript: Transcript; check(): void } {
  let failure: Error | undefined;
  return {
    transcript(direction, line) {
      try {
        appendFileSync(path, `${job} ${direction} ${line}\n`);
      } catch (error) {
        // It is called from the port's streams, where an error would be blamed on the port.
        failure ??= cannot('write it', path, error);
      }
    },
    check() {
      if (failure) throw failure;
    },
  };
}
