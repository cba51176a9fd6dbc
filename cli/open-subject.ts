import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Transcript } from '../ports/connection.ts';
import { openPort } from '../ports/process-subject.ts';
import { withoutSecrets } from '../ports/secrets.ts';
import type { Subject } from '../properties/subject/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { MEBIBYTE } from '../src/formats/limits.ts';
import { entryPoint, FROM_SOURCES, tsxLoader } from './entry-point.ts';
import { shellWord } from './shell.ts';

/** The flags that say what is being judged. */
export interface SubjectFlags {
  readonly port?: string;
  readonly module?: string;
  readonly define?: string;
  readonly accuracy?: number;
  readonly startTimeout?: number;
  readonly timeout?: number;
  readonly solveTimeout?: number;
  readonly maxLine?: number;
  readonly maxLostTime?: number;
}

/** The command that serves a module as a port. */
function serving(path: string): string {
  if (!existsSync(path)) throw new InputError(path, 'no such file');
  const loader = FROM_SOURCES ? ['--import', tsxLoader()] : [];
  return [process.execPath, ...loader, fileURLToPath(entryPoint('serve-module')), path].map(shellWord).join(' ');
}

/** The port or module that the flags name; undefined if they name neither. The caller closes it. */
export function openSubject(flags: SubjectFlags, transcript?: Transcript): Subject | undefined {
  const command = flags.module === undefined ? flags.port : serving(flags.module);
  const limits = {
    startSeconds: flags.startTimeout,
    requestSeconds: flags.timeout,
    solveSeconds: flags.solveTimeout,
    lineBytes: flags.maxLine && flags.maxLine * MEBIBYTE,
    lostSeconds: flags.maxLostTime,
  };
  return command === undefined ? undefined : openPort(command, limits, transcript, flags.module);
}

/** The words that give `replay` the same subject, on the same terms. */
export function replayFlagsOf(flags: SubjectFlags): string[] {
  const given = {
    '--port': flags.port && withoutSecrets(flags.port),
    '--module': flags.module,
    '--define': flags.define,
    '--accuracy': flags.accuracy,
    '--start-timeout': flags.startTimeout,
    '--timeout': flags.timeout,
    '--solve-timeout': flags.solveTimeout,
    '--max-line': flags.maxLine,
  };
  return Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : [name, String(value)]));
}
