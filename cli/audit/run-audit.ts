import { statSync } from 'node:fs';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { auditWithAssumptions } from '../../properties/falsify/assumption-audit.ts';
import { audit } from '../../properties/runner/audit.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { openTrace, type TraceEntry } from '../input/trace-file.ts';
import { watchForInterruption } from '../interruption.ts';
import { CounterexampleFolder } from '../reports/counterexample-folder.ts';
import { deliver, withPaths, type ReportFlags } from '../reports/deliver.ts';
import { progressLine } from '../terminal.ts';

type AuditFlags = ReportFlags & { readonly accuracy?: number; readonly assumptions?: boolean };

/** Short enough for Ctrl-C to seem immediate. */
const PAUSE_EVERY_MS = 100;

/** Shows progress, and pauses now and then: reading and judging never wait, so no signal would be heard. */
async function* withProgress(entries: AsyncIterable<TraceEntry>): AsyncGenerator<TraceEntry> {
  const progress = progressLine();
  let pausedAt = Date.now();
  try {
    for await (const entry of entries) {
      if (Date.now() - pausedAt > PAUSE_EVERY_MS) {
        progress.update(`auditing line ${entry.line}`);
        await yieldToEvents();
        pausedAt = Date.now();
      }
      yield entry;
    }
  } finally {
    progress.clear();
  }
}

export async function runAudit(path: string, flags: AuditFlags): Promise<void> {
  const trace = await openTrace(path);
  // Reading a pipe may block for ever, and a handler would then make Ctrl-C do nothing.
  const signal = statSync(path).isFile() ? watchForInterruption() : undefined;
  await deliver(flags, async () => {
    const report = await (flags.assumptions ? auditWithAssumptions : audit)(
      { name: path, ...trace, entries: withProgress(trace.entries) },
      { accuracy: flags.accuracy, signal },
    );
    if (report.incomplete === undefined && report.results.every(({ cases }) => cases === 0))
      throw new InputError(path, 'the trace has no records, so there is nothing to judge');
    return withPaths(report, new CounterexampleFolder(flags.out).save);
  });
}
