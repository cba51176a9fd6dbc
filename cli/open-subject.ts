import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Transcript } from '../ports/connection.ts';
import { openPort } from '../ports/process-subject.ts';
import { withoutSecrets } from '../ports/secrets.ts';
import type { Subject } from '../properties/subject/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { entryPoint, FROM_SOURCES, tsxLoader } from './entry-point.ts';
import { shellWord } from './shell.ts';
import { MEBIBYTE, type SubjectFlags } from './subject-flags.ts';

function openCommand(command: string, flags: SubjectFlags, transcript?: Transcript): Subject {
  const limits = {
    startSeconds: flags.startTimeout,
    requestSeconds: flags.timeout,
    solveSeconds: flags.solveTimeout,
    lineBytes: flags.maxLine && flags.maxLine * MEBIBYTE,
    lostSeconds: flags.maxLostTime,
  };
  return openPort(command, limits, transcript);
}

function openModule(path: string, flags: SubjectFlags, transcript?: Transcript): Subject {
  if (!existsSync(path)) throw new InputError(path, 'no such file');
  const loader = FROM_SOURCES ? ['--import', tsxLoader()] : [];
  const words = [process.execPath, ...loader, fileURLToPath(entryPoint('serve-module')), path];
  const command = words.map(shellWord).join(' ');
  const port = openCommand(command, flags, transcript);
  return {
    ...port,
    async describe() {
      try {
        return await port.describe();
      } catch (error) {
        // The user named a file, and knows nothing of the command that serves it.
        if (!(error instanceof InputError)) throw error;
        throw new InputError(path, error.message.replace(`port "${withoutSecrets(command)}": `, ''));
      }
    },
  };
}

/** The port or module that the flags name; undefined if they name neither. The caller closes it. */
export function openSubject(flags: SubjectFlags, transcript?: Transcript): Subject | undefined {
  if (flags.module !== undefined) return openModule(flags.module, flags, transcript);
  return flags.port === undefined ? undefined : openCommand(flags.port, flags, transcript);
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
