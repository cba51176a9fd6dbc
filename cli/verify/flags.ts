import { InvalidArgumentError, Option } from 'commander';
import { MOST_SHARDS } from '../../properties/runner/limits.ts';
import type { Part } from '../../properties/runner/report.ts';
import { count } from '../flags.ts';
import type { ReportFlags } from '../reports/flags.ts';
import type { SubjectFlags } from '../subject-flags.ts';

export interface VerifyFlags extends ReportFlags, SubjectFlags {
  readonly only?: string[];
  readonly require?: string[];
  readonly seed?: number;
  readonly runs?: number;
  readonly knownFailures?: string;
  readonly log?: string;
  readonly jobs?: number;
  readonly budget?: number;
  readonly shard?: Part['shard'];
}

/** More is surely a slip, and would take some 60 GB. */
const MOST_JOBS = 256;
const SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };
const TERM = /(\d+(?:\.\d+)?|\.\d+) ?(ms|s|min|m|h|d) ?/g;

/** In seconds, from `90`, `45s`, `10m` or `1h30m`. */
export function duration(text: string): number {
  const terms = text.trim().replace(/^[\d.]+$/, '$&s');
  const seconds = [...terms.matchAll(TERM)].reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS[unit], 0);
  if (terms.replace(TERM, '') === '' && seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError('Expected a length of time, such as 45s, 10m or 1h30m.');
}

export function shard(text: string): Part['shard'] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError(`Expected i/n, such as 2/4, with i from 1 to n, and n at most ${MOST_SHARDS}.`);
}

export function jobCount(text: string): number {
  if (count(text) > MOST_JOBS) throw new InvalidArgumentError(`Expected at most ${MOST_JOBS}.`);
  return count(text);
}

export const knownFailuresOption = (): Option =>
  new Option('--known-failures <file>', 'failures that are reported and do not change the exit status');
