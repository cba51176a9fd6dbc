import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { isShard, leadingFailure, verdictOf, type Report } from '../../properties/runner/report.ts';
import { EXIT, type ExitStatus } from '../exit-status.ts';
import { emit, print, STANDARD_OUTPUT, toJson } from '../output.ts';
import { REPORT_KINDS, type ReportFlags, type ReportKind } from './flags.ts';
import { textReport } from './text.ts';

const WRITERS: Record<ReportKind, () => Promise<(report: Report) => string>> = {
  json: async () => toJson,
  junit: async () => (await import('./junit.ts')).junitReport,
  markdown: async () => (await import('./markdown.ts')).markdownReport,
  html: async () => (await import('./html/page.ts')).htmlReport,
};

/** The report with a path for each failure. */
export function withPaths(report: Report, pathOf: (counterexample: Counterexample) => string | undefined): Report {
  const results = report.results.map((result) => {
    const variants = result.variants.map((variant) => ({
      ...variant,
      counterexample: variant.failure && pathOf(variant.failure),
    }));
    return { ...result, variants, counterexample: leadingFailure({ ...result, variants })?.counterexample };
  });
  return { ...report, results };
}

function exitStatusOf(report: Report): ExitStatus {
  const verdict = verdictOf(report);
  if (verdict === 'violation') return EXIT.violation;
  // A shard may be dealt nothing that applies. Whether the campaign judged anything is for merge to say.
  return verdict === 'holds' || (verdict === 'nothing judged' && isShard(report)) ? EXIT.holds : EXIT.nothingJudged;
}

/** Prints a report, writes it where the flags say, and sets the exit status. */
export async function deliver(found: Report, flags: ReportFlags): Promise<void> {
  const report = { ...found, failOn: flags.failOn ?? found.failOn };
  const isTaken = REPORT_KINDS.some((kind) => flags[kind] === STANDARD_OUTPUT);
  // Files first, since the terminal may have gone; and a full disk must not cost the printed report.
  try {
    for (const kind of REPORT_KINDS) {
      const destination = flags[kind];
      if (destination !== undefined) emit(destination, (await WRITERS[kind]())(report));
    }
  } finally {
    print({ json: isTaken ? STANDARD_OUTPUT : undefined }, textReport(report, flags.verbose));
  }
  process.exitCode = exitStatusOf(report);
}
