import { availableParallelism } from 'node:os';
import { portFile, python } from '../../ports/testing/programs.ts';
import type { Report } from '../../properties/runner/report.ts';
import { measure, type Measured } from './command.ts';
import { markdownTable } from './markdown.ts';

const verify = (...flags: string[]): Measured<Report> => measure<Report>('verify', ...flags);

/** A default `verify`. A port's own memory is not counted. */
export function benchVerify(): string {
  const subjects = {
    'built-in solver': [],
    'Python example': ['--port', `${python()} -B ${portFile('python/example_port.py')}`],
  };
  const rows = Object.entries(subjects).map(([name, flags]) => {
    const { result, seconds, megabytes } = verify(...flags);
    return [name, result.cases, seconds.toFixed(1), Math.round(megabytes)];
  });
  return markdownTable(['`riptrm verify` of', 'cases', 'seconds', 'peak MB of riptrm'], rows);
}

/** Enough that starting the workers and compiling their code is a small part. */
const CAMPAIGN_RUNS = '2000';

export function benchJobs(): string {
  const measured = [1, 2].map((jobs) => ({ jobs, ...verify('--jobs', `${jobs}`, '--runs', CAMPAIGN_RUNS) }));
  const rows = measured.map(({ jobs, result, seconds, cpuSeconds, megabytes }) => [
    jobs,
    result.cases,
    seconds.toFixed(1),
    cpuSeconds.toFixed(1),
    Math.round(megabytes),
    (measured[0].seconds / seconds).toFixed(2),
  ]);
  const header = [
    `\`--jobs\`, on ${availableParallelism()} cores`,
    'cases',
    'seconds',
    'CPU seconds',
    'peak MB',
    'speed-up',
  ];
  return markdownTable(header, rows);
}
