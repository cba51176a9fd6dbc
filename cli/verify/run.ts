import { builtIn } from '../../properties/built-in.ts';
import { GROUPS } from '../../properties/law.ts';
import { LAWS } from '../../properties/laws/index.ts';
import { knownFailuresSchema, type KnownFailure } from '../../properties/runner/known-failures.ts';
import { selectLaws } from '../../properties/runner/tasks.ts';
import { verify } from '../../properties/runner/verify.ts';
import { InputError, validate } from '../../src/formats/input-error.ts';
import { likelyMeant } from '../../src/formats/spelling.ts';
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

export function requireLaws(prefixes: readonly string[] = []): void {
  const unmatched = prefixes.find((prefix) => selectLaws([prefix]).length === 0);
  if (unmatched === undefined) return;
  const known = [...GROUPS, ...LAWS.map(({ id }) => id)];
  const meant = likelyMeant(unmatched, known);
  const hint = meant === undefined ? '"riptrm list" prints them' : `did you mean "${meant}"?`;
  throw new InputError(`"${unmatched}"`, `no law id starts with this; ${hint}`);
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
