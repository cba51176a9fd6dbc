import { existsSync } from 'node:fs';
import type { Transcript } from '../ports/connection.ts';
import { openPort } from '../ports/process-subject.ts';
import { withoutSecrets } from '../ports/secrets.ts';
import { packagePath } from '../properties/package-path.ts';
import type { Subject } from '../properties/subject/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { MEBIBYTE } from '../src/formats/limits.ts';
import { shellWord } from './shell.ts';

const TEXTS = ['port', 'module', 'define'] as const;
const NUMBERS = ['accuracy', 'startTimeout', 'timeout', 'solveTimeout', 'maxLine'] as const;

/** The flags that say what is being judged. */
export type SubjectFlags = Partial<
  Record<(typeof TEXTS)[number], string> & Record<(typeof NUMBERS)[number] | 'maxLostTime', number>
>;

/** The command that serves a module as a port. */
function serving(path: string): string {
  if (!existsSync(path)) throw new InputError(path, 'no such file');
  return [process.execPath, packagePath('dist/cli/serve-module.js'), path].map(shellWord).join(' ');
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
  const given = { ...flags, port: flags.port && withoutSecrets(flags.port) };
  const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  return [...TEXTS, ...NUMBERS].flatMap((name) => (given[name] === undefined ? [] : [flagOf(name), `${given[name]}`]));
}
