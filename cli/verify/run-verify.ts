import type { VerifyOptions, Progress } from '../../properties/runner/campaign.ts';
import type { Job } from '../../properties/runner/job.ts';
import type { Report } from '../../properties/runner/report.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { watchForInterruption } from '../interruption.ts';
import { STANDARD_OUTPUT, writeFile } from '../output.ts';
import type { ReportFlags } from '../reports/deliver.ts';
import { progressLine } from '../terminal.ts';
import type { JobFlags } from './thread.ts';
import { defaultJobs, withJobs } from './threads.ts';

interface VerifyFlags extends ReportFlags, JobFlags, Omit<VerifyOptions, 'knownFailures' | 'failOn' | 'accuracy'> {
  readonly knownFailures?: string;
  readonly jobs?: number;
}

function describeProgress({ done, cases, failingLaws, activity }: Progress): string {
  const failing = failingLaws > 0 ? `, ${failingLaws} failing` : '';
  return `${Math.floor(100 * done)}%  ${cases} cases${failing}  ${activity}`;
}

async function runOn(jobs: Promise<Job>[], flags: VerifyFlags, signal: AbortSignal): Promise<void> {
  // Loaded only now, while the threads and ports are starting.
  const { requireLaws } = await import('../../properties/catalogue.ts');
  const { partOf, runCampaign } = await import('../../properties/runner/campaign.ts');
  const { CounterexampleFolder } = await import('../reports/counterexample-folder.ts');
  const { readKnownFailures } = await import('../input/known-failures-file.ts');
  const { replayFlagsOf } = await import('../open-subject.ts');
  const { deliver, withPaths } = await import('../reports/deliver.ts');

  const folder = new CounterexampleFolder(flags.out);
  const progress = progressLine();
  async function work(): Promise<Report> {
    requireLaws(flags.only, flags.require);
    const report = await runCampaign(jobs, {
      ...flags,
      knownFailures: readKnownFailures(flags.knownFailures),
      saved: folder.read(),
      signal,
      onFailure: folder.save,
      onProgress: (state) => progress.update(describeProgress(state)),
    })
      .catch((error: unknown) => {
        throw signal.aborted && error instanceof InputError
          ? new InputError('verify', 'interrupted before any case was run')
          : error;
      })
      .finally(progress.clear);
    return { ...withPaths(report, folder.save), replayFlags: replayFlagsOf(flags) };
  }
  await deliver(flags, work, partOf(flags));
}

function beginLog(path: string, { port, module }: VerifyFlags): void {
  if (path === STANDARD_OUTPUT) throw new InputError('--log', 'name a file');
  if ((port ?? module) === undefined) throw new InputError('--log', 'it records a port, so add --port or --module');
  writeFile(path, '');
}

export async function runVerify(flags: VerifyFlags): Promise<void> {
  if (flags.log !== undefined) beginLog(flags.log, flags);
  const signal = watchForInterruption();
  await withJobs(flags.jobs ?? defaultJobs(), flags, signal, (jobs) => runOn(jobs, flags, signal));
}
