import { builtIn } from '../../properties/built-in.ts';
import { requireLaws } from '../../properties/catalogue.ts';
import { knownFailuresSchema, type KnownFailure } from '../../properties/runner/known-failures.ts';
import { verify } from '../../properties/runner/verify.ts';
import { validate } from '../../src/formats/input-error.ts';
import { readJsonFile } from '../input/json-file.ts';
import { openSubject, replayCommandFor } from '../open-subject.ts';
import type { OutputFlags } from '../output.ts';
import { deliver, saveCounterexamples } from '../reports/deliver.ts';
import type { SubjectFlags } from '../subject-flags.ts';
import { progressLine } from '../terminal.ts';

export interface VerifyFlags extends OutputFlags, SubjectFlags {
  readonly only?: string[];
  readonly seed?: number;
  readonly runs?: number;
  readonly knownFailures?: string;
}

const readKnownFailures = (path?: string): KnownFailure[] =>
  path === undefined ? [] : validate(knownFailuresSchema, readJsonFile(path), path).failures;

export async function runVerify(flags: VerifyFlags): Promise<void> {
  requireLaws(flags.only);
  const knownFailures = readKnownFailures(flags.knownFailures);
  const subject = await openSubject(flags);
  const progress = progressLine();
  try {
    const report = await verify(subject ?? builtIn, { ...flags, knownFailures, onProgress: progress.update });
    progress.clear();
    deliver(saveCounterexamples(report, flags.out), flags, replayCommandFor(flags));
  } finally {
    progress.clear();
    await subject?.close?.();
  }
}
