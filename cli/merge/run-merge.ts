import { mergeReports } from '../../properties/runner/merge.ts';
import { reportSchema } from '../../properties/runner/report.ts';
import { validate } from '../../src/formats/input-error.ts';
import { CounterexampleFolder } from '../reports/counterexample-folder.ts';
import { readJsonFile } from '../input/text-file.ts';
import { readKnownFailures } from '../input/known-failures-file.ts';
import { deliver, withPaths, type ReportFlags } from '../reports/deliver.ts';

export async function runMerge(
  paths: readonly string[],
  flags: ReportFlags & { knownFailures?: string },
): Promise<void> {
  await deliver(flags, async () => {
    const sources = paths.map((place) => ({ place, report: validate(reportSchema, readJsonFile(place), place) }));
    const report = mergeReports(sources, readKnownFailures(flags.knownFailures));
    // A report holds its counterexamples, so the shards' own folders need not be here.
    return withPaths(report, new CounterexampleFolder(flags.out).save);
  });
}
