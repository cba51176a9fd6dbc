import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openPort } from '../ports/process-subject.ts';
import type { Subject } from '../properties/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { shellWord } from './shell.ts';
import { MEBIBYTE, type SubjectFlags } from './subject-flags.ts';

const isSubject = (value: unknown): value is Subject =>
  typeof (value as Partial<Subject> | undefined)?.describe === 'function';

async function importSubject(path: string): Promise<Subject> {
  if (!existsSync(path)) throw new InputError(path, 'no such file');
  const { tsImport } = await import('tsx/esm/api');
  let exports: { default?: { default?: unknown }; subject?: unknown };
  try {
    exports = await tsImport(pathToFileURL(resolve(path)).href, import.meta.url);
  } catch (error) {
    throw new InputError(path, `cannot load it: ${error instanceof Error ? error.message : String(error)}`);
  }
  // Outside an ES package the module is compiled to CommonJS, which wraps its default export once more.
  const subject = [exports.default, exports.default?.default, exports.subject].find(isSubject);
  if (!subject) throw new InputError(path, 'its default export is not a Subject: it has no describe method');
  return subject;
}

/** The port or module that the flags name; undefined if they name neither. The caller closes it. */
export async function openSubject(flags: SubjectFlags): Promise<Subject | undefined> {
  if (flags.module !== undefined) return importSubject(flags.module);
  if (flags.port === undefined) return undefined;
  return openPort(flags.port, {
    startSeconds: flags.startTimeout,
    requestSeconds: flags.timeout,
    solveSeconds: flags.solveTimeout,
    lineBytes: flags.maxLine && flags.maxLine * MEBIBYTE,
    lostSeconds: flags.maxLostTime,
  });
}

/** The command that replays a counterexample against the same subject. */
export const replayCommandFor =
  ({ port, module, accuracy }: SubjectFlags) =>
  (path: string): string => {
    const flags = Object.entries({ port, module, accuracy }).filter(([, value]) => value !== undefined);
    return [
      'npx riptrm replay',
      shellWord(path),
      ...flags.map(([name, value]) => `--${name} ${shellWord(String(value))}`),
    ].join(' ');
  };
