// How the values of flags are read, and the flags that several commands share.
import { Command, InvalidArgumentError, Option } from 'commander';
import { DEFAULT_PORT_LIMITS } from '../ports/limits.ts';
import { SEVERITIES } from '../properties/findings/severity.ts';
import { MOST_SHARDS } from '../properties/runner/limits.ts';
import { MEBIBYTE } from '../src/formats/limits.ts';
import { withFileChecks } from './file-uses.ts';

function numberParser(expected: string, accepts: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!Number.isFinite(value) || !accepts(value)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const wholeNumber = numberParser('a whole number', Number.isSafeInteger);
export const count = numberParser('a whole number from 1', (value) => Number.isSafeInteger(value) && value >= 1);
export const positiveNumber = numberParser('a positive number', (value) => value > 0);
export const between = (least: number, most: number) =>
  numberParser(`${least} to ${most}`, (value) => Number.isInteger(value) && value >= least && value <= most);

/** For a flag that may be given several times. */
export const repeated = (text: string, earlier: string[] = []): string[] => [...earlier, text];

const SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };
const TERM = /(\d+(?:\.\d+)?|\.\d+) ?(ms|s|min|m|h|d) ?/g;

/** In seconds, from `90`, `45s`, `10m` or `1h30m`. */
export function duration(text: string): number {
  const terms = text.trim().replace(/^[\d.]+$/, '$&s');
  const seconds = [...terms.matchAll(TERM)].reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS[unit], 0);
  if (terms.replace(TERM, '') === '' && seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError('Expected a length of time, such as 45s, 10m or 1h30m.');
}

export function shard(text: string): { index: number; count: number } {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InvalidArgumentError(`Expected i/n, such as 2/4, with i from 1 to n, and n at most ${MOST_SHARDS}.`);
}

export const choice = (flag: string, meaning: string, choices: readonly string[]): Option =>
  new Option(flag, meaning).choices(choices);

/** A command with the flag that all share, and an example in its help. */
export const plainCommand = (name: string, summary: string, example: string): Command =>
  withFileChecks(new Command(name))
    .description(summary)
    .option('--json <file>', 'write the result as JSON; - is standard output')
    .addHelpText('after', `\nExample:\n  ${example}`);

/** One that may write files whose names it chooses. */
export const command: typeof plainCommand = (...help) =>
  plainCommand(...help).option('--out <dir>', 'where counterexamples and pictures go', '.riptrm');

/** One that may meet a user's own kinds of manifold. */
export const definingCommand: typeof plainCommand = (...help) =>
  command(...help)
    .option('--define <file>', 'a TypeScript or JavaScript module that calls defineManifold')
    .hook('preAction', async (running) => {
      const { define } = running.opts<{ define?: string }>();
      if (define !== undefined) await (await import('./input/definitions.ts')).loadDefinitions(define);
    });

const FAIL_ON =
  'the mildest finding that gives exit status 1: wrong (on ordinary input), edge (only at special points or scales) or digits (only lost accuracy)';

/** One whose result is a report. */
export const reportCommand: typeof plainCommand = (...help) =>
  definingCommand(...help)
    .option('--html <file>', 'write the report as one self-contained page')
    .option('--junit <file>', 'write the report as JUnit XML')
    .option('--markdown <file>', 'write a summary for a pull request')
    .option('--verbose', 'also print the verdict of each law, and how often each special case came up')
    .addOption(choice('--fail-on <severity>', FAIL_ON, SEVERITIES));

export const ACCURACY = [
  '--accuracy <x>',
  'the relative error allowed beyond rounding (default: as declared, or 1e-10)',
  numberParser('a number from 0 up to 1, such as 1e-8', (value) => value >= 0 && value < 1),
] as const;

/** The flags that say what is being judged. */
export function withSubjectFlags(command: Command): Command {
  const { startSeconds, requestSeconds, solveSeconds, lineBytes, lostSeconds } = DEFAULT_PORT_LIMITS;
  const limit = (flag: string, meaning: string, usual: number | string) =>
    command.option(flag, `${meaning} (default: ${usual})`, positiveNumber);
  command
    .addOption(new Option('--port <command>', 'the command that starts your program').conflicts('module'))
    .option('--module <file>', 'a TypeScript or JavaScript module whose default export is a Subject')
    .option(...ACCURACY);
  limit('--start-timeout <seconds>', 'the time for your program to start', startSeconds);
  limit('--timeout <seconds>', 'the time to answer any request but solve', `as declared, or ${requestSeconds}`);
  limit('--solve-timeout <seconds>', 'the time to answer solve', `as declared, or ${solveSeconds}`);
  limit('--max-line <MiB>', 'the longest line that your program may write', lineBytes / MEBIBYTE);
  return limit('--max-lost-time <seconds>', 'the total time that crashes and time-outs may cost', lostSeconds);
}
