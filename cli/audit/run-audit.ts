import { statSync } from 'node:fs';
import { auditWithAssumptions } from '../../properties/falsify/assumption-audit.ts';
import { audit } from '../../properties/runner/audit.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { openTrace } from '../input/trace-file.ts';
import { watchForInterruption, withPauses } from '../interruption.ts';
import { CounterexampleFolder } from '../reports/counterexample-folder.ts';
import { deliver, withPaths, type ReportFlags } from '../reports/deliver.ts';

type AuditFlags = ReportFlags & { readonly accuracy?: number; readonly assumptions?: boolean };

export async function runAudit(path: string, flags: AuditFlags): Promise<void> {
  const trace = await openTrace(path);
  // Reading a pipe may block for ever, and a handler would then make Ctrl-C do nothing.
  const signal = statSync(path).isFile() ? watchForInterruption() : undefined;
  await deliver(flags, async () => {
    const report = await (flags.assumptions ? auditWithAssumptions : audit)(
      { name: path, ...trace, entries: withPauses(trace.entries, ({ line }) => `auditing line ${line}`) },
      { accuracy: flags.accuracy, signal },
    );
    if (report.incomplete === undefined && report.results.every(({ cases }) => cases === 0))
      throw new InputError(path, 'the trace has no records, so there is nothing to judge');
    return withPaths(report, new CounterexampleFolder(flags.out).save);
  });
}
