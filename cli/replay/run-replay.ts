import { replayCase } from '../../properties/falsify/replay-case.ts';
import { isSavedCase, savedCaseSchema } from '../../properties/falsify/setup.ts';
import { replay } from '../../properties/replay.ts';
import { counterexampleSchema } from '../../properties/runner/counterexample.ts';
import type { Report } from '../../properties/runner/report.ts';
import { builtIn } from '../../properties/subject/built-in.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { quoted } from '../../src/formats/spelling.ts';
import { readJsonFile } from '../input/text-file.ts';
import { openSubject, replayFlagsOf, type SubjectFlags } from '../open-subject.ts';
import { deliver, withPaths, type ReportFlags } from '../reports/deliver.ts';

async function replayFile(path: string, flags: SubjectFlags): Promise<Report> {
  const json = readJsonFile(path);
  const saved = isSavedCase(json) ? validate(savedCaseSchema, json, path) : validate(counterexampleSchema, json, path);
  const subject = openSubject(flags);
  // The built-in solver would pass, and that says nothing of the port. An audit's case holds its own answers.
  if (!subject && 'subject' in saved && !saved.excerpt && saved.subject !== builtIn.describe().name)
    throw new InputError(path, `it was found on ${quoted(saved.subject)}. Name that subject with --port or --module.`);
  try {
    const options = { subject, accuracy: flags.accuracy, place: path };
    const report = await ('assumption' in saved ? replayCase(saved, options) : replay(saved, options));
    return { ...withPaths(report, () => path), replayFlags: replayFlagsOf(flags) };
  } finally {
    await subject?.close?.();
  }
}

export const runReplay = (path: string, flags: ReportFlags & SubjectFlags): Promise<void> =>
  deliver(flags, () => replayFile(path, flags));
