import { existsSync } from 'node:fs';
import type { Counterexample } from '../../properties/runner/counterexample.ts';
import { verdictOf } from '../../properties/runner/decision.ts';
import { unstartedReport, type Part, type Report } from '../../properties/runner/report.ts';
import { annotated } from '../../properties/runner/results.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { EXIT } from '../exit-status.ts';
import { emit, isReplaceable, print, STANDARD_OUTPUT, toJson, type OutputFlags } from '../output.ts';
import { contentOf } from './content.ts';
import { textReport } from './text.ts';

const WRITERS = {
  json: async () => (report: Report) =>
    toJson({ ...report, verdict: verdictOf(report), tests: contentOf(report).tests }),
  junit: async () => (await import('./junit.ts')).junitReport,
  markdown: async () => (await import('./markdown.ts')).markdownReport,
  html: async () => (await import('./html/page.ts')).htmlReport,
};

type ReportKind = keyof typeof WRITERS;
const REPORT_KINDS = Object.keys(WRITERS) as ReportKind[];
export type ReportFlags = OutputFlags &
  Partial<Record<ReportKind, string> & Pick<Report, 'failOn'> & { verbose: true }>;

/** The report with a path for each failure. */
export const withPaths = (report: Report, pathOf: (failure: Counterexample) => string | undefined): Report => ({
  ...report,
  results: annotated(report.results, ({ failure }) => ({ counterexample: pathOf(failure) })),
});

async function write(report: Report, flags: ReportFlags, isWanted: (destination: string) => boolean): Promise<void> {
  for (const kind of REPORT_KINDS) {
    const destination = flags[kind];
    if (destination !== undefined && isWanted(destination)) emit(destination, (await WRITERS[kind]())(report));
  }
}

const causeOf = (error: unknown): string => (error instanceof InputError ? error.message : 'it met an internal error');

/**
 * Makes a report, prints it, writes it where the flags say, and sets the exit status. However the work ends, an
 * earlier run's reports cannot pass for its own: they are first replaced by incomplete ones.
 *
 * @param part What a `verify` sets out to do.
 */
export async function deliver(flags: ReportFlags, work: () => Promise<Report>, part?: Part): Promise<void> {
  const isEarlier = (path: string): boolean => existsSync(path) && isReplaceable(path);
  await write(unstartedReport('the run did not finish', part), flags, isEarlier);
  const found = await work().catch(async (error: unknown) => {
    // The first error is the one to report.
    await write(unstartedReport(causeOf(error), part), flags, isReplaceable).catch(() => undefined);
    throw error;
  });
  const report = { ...found, failOn: flags.failOn ?? found.failOn };
  const isTaken = REPORT_KINDS.some((kind) => flags[kind] === STANDARD_OUTPUT);
  // Files first, since the terminal may have gone; and a full disk must not cost the printed report.
  try {
    await write(report, flags, () => true);
  } finally {
    print({ json: isTaken ? STANDARD_OUTPUT : undefined }, textReport(report, flags.verbose));
  }
  const verdict = verdictOf(report);
  process.exitCode = verdict === 'holds' || verdict === 'violation' ? EXIT[verdict] : EXIT.nothingJudged;
}
