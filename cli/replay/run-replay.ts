import { replayCase } from '../../properties/falsify/replay-case.ts';
import { isSavedCase, savedCaseSchema } from '../../properties/falsify/saved-case.ts';
import { counterexampleSchema } from '../../properties/runner/counterexample.ts';
import { replay } from '../../properties/runner/replay.ts';
import { validate } from '../../src/formats/input-error.ts';
import { readJsonFile } from '../input/json-file.ts';
import { openSubject, replayFlagsOf } from '../open-subject.ts';
import { deliver, withPaths } from '../reports/deliver.ts';
import { checkDestinations, type ReportFlags } from '../reports/flags.ts';
import type { SubjectFlags } from '../subject-flags.ts';

export interface ReplayFlags extends ReportFlags, SubjectFlags {}

export async function runReplay(path: string, flags: ReplayFlags): Promise<void> {
  checkDestinations(flags, [path, flags.module]);
  const json = readJsonFile(path);
  const saved = isSavedCase(json) ? validate(savedCaseSchema, json, path) : validate(counterexampleSchema, json, path);
  const subject = openSubject(flags);
  try {
    const options = { subject, accuracy: flags.accuracy, place: path };
    const report = await ('assumption' in saved ? replayCase(saved, options) : replay(saved, options));
    if (!subject && 'subject' in saved && report.subject !== saved.subject)
      report.notes.push(`This case was found on "${saved.subject}". To run it on a port, add --port or --module.`);
    await deliver({ ...withPaths(report, () => path), replayFlags: replayFlagsOf(flags) }, flags);
  } finally {
    await subject?.close?.();
  }
}
