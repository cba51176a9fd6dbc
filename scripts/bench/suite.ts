import { availableParallelism } from 'node:os';
import { portFile, python } from '../../ports/testing/programs.ts';
import type { Report } from '../../properties/runner/report.ts';
import { median } from '../../src/experiments/median.ts';
import { measure, type Measured } from './command.ts';
import { markdownTable } from './markdown.ts';

const verify = (...flags: string[]): Measured<Report> => measure<Report>('verify', ...flags);

const example = (): string[] => ['--port', `${python()} -B ${portFile('python/example_port.py')}`];

/** A default `verify`. A port's own memory is not counted. */
export function benchVerify(): string {
  const rows = Object.entries({ 'built-in solver': [], 'Python example': example() }).map(([name, flags]) => {
    const { result, seconds, megabytes } = verify(...flags);
    return [name, result.cases, seconds.toFixed(1), Math.round(megabytes)];
  });
  return markdownTable(['`riptrm verify` of', 'cases', 'seconds', 'peak MB of riptrm'], rows);
}

/** A default `verify` of one own manifold. */
export function benchOwn(): string {
  const port = `PYTHONPATH=${portFile('python')} ${python()} -B ${portFile('../scripts/bench/ball.py')}`;
  const rows = [[], ['--jobs', '1']].map((flags) => {
    const { result, seconds } = verify('--port', port, ...flags);
    return [flags.join(' ') || 'no flags', result.cases, seconds.toFixed(1)];
  });
  return markdownTable(['Poincaré ball of dimension 10, in Python', 'cases', 'seconds'], rows);
}

/** A shared machine's speed drifts, so one and two jobs take turns. */
const PAIRS = 3;

export function benchJobs(): string {
  const subjects = { 'built-in solver, `--runs 2000`': ['--runs', '2000'], 'Python example': example() };
  const rows = Object.entries(subjects).map(([name, flags]) => {
    const pairs = Array.from({ length: PAIRS }, () =>
      ['1', '2'].map((jobs) => verify('--jobs', jobs, ...flags).seconds),
    );
    const middle = (values: number[]): string => median(values).toFixed(1);
    const speedUps = pairs.map(([one, two]) => (one / two).toFixed(2)).sort();
    return [name, middle(pairs.map(([one]) => one)), middle(pairs.map(([, two]) => two)), speedUps.join(', ')];
  });
  return markdownTable(
    [`on ${availableParallelism()} cores`, 'seconds, 1 job', 'seconds, 2 jobs', 'speed-up of each pair'],
    rows,
  );
}
