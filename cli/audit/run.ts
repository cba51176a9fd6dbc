import { audit } from '../../properties/runner/audit.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { openTrace } from '../input/trace-file.ts';
import { replayCommandFor } from '../open-subject.ts';
import type { OutputFlags } from '../output.ts';
import { deliver, saveCounterexamples } from '../reports/deliver.ts';
import { progressLine } from '../terminal.ts';

export interface AuditFlags extends OutputFlags {
  readonly accuracy?: number;
}

export async function runAudit(path: string, flags: AuditFlags): Promise<void> {
  const trace = await openTrace(path);
  const progress = progressLine();
  const report = await audit(
    { name: path, ...trace },
    { accuracy: flags.accuracy, observe: (_, __, index) => progress.update(`record ${index}`) },
  ).finally(progress.clear);
  if (report.results.every(({ cases }) => cases === 0))
    throw new InputError(path, 'the trace has no records, so there is nothing to judge');
  // The counterexample holds its own accuracy.
  deliver(saveCounterexamples(report, flags.out), flags, replayCommandFor({}));
}
