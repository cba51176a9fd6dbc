import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { leadingFailure, verdictOf, type Report } from '../../properties/runner/report.ts';
import { EXIT } from '../exit-status.ts';
import { emitJson, print, toJson, writeFile, type OutputFlags } from '../output.ts';
import type { ReplayCommand } from '../../properties/text/failure.ts';
import { textReport } from './text.ts';

/** The name holds a digest of the case, so that a later run never overwrites another counterexample. */
function saveCounterexample(counterexample: Counterexample, folder: string): string {
  const { law, variant, subject } = counterexample;
  const digest = createHash('sha256')
    .update(JSON.stringify([subject, counterexample.case, counterexample.excerpt]))
    .digest('hex');
  const path = join(folder, `${`${law}-${variant}`.replace(/[^\w-]/g, '-')}-${digest.slice(0, 8)}.json`);
  writeFile(path, toJson(counterexample));
  return path;
}

/** The report with a path for each failure. */
export function withPaths(report: Report, pathOf: (counterexample: Counterexample) => string): Report {
  const results = report.results.map((result) => {
    const variants = result.variants.map((variant) => ({
      ...variant,
      counterexample: variant.failure && pathOf(variant.failure),
    }));
    return { ...result, variants, counterexample: leadingFailure({ ...result, variants })?.counterexample };
  });
  return { ...report, results };
}

export const saveCounterexamples = (report: Report, folder: string): Report =>
  withPaths(report, (counterexample) => saveCounterexample(counterexample, folder));

/** Prints a report, writes it where the flags say, and sets the exit status. */
export function deliver(report: Report, flags: OutputFlags, replayCommand: ReplayCommand): void {
  print(flags, textReport(report, replayCommand));
  emitJson(flags, report);
  process.exitCode = { holds: EXIT.holds, violation: EXIT.violation, 'nothing judged': EXIT.nothingJudged }[
    verdictOf(report)
  ];
}
