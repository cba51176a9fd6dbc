import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { SEVERITIES, type Severity } from '../../properties/findings/severity.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { requireWritable, STANDARD_OUTPUT, type OutputFlags } from '../output.ts';

export const REPORT_KINDS = ['json', 'junit', 'markdown', 'html'] as const;
export type ReportKind = (typeof REPORT_KINDS)[number];

export type ReportFlags = OutputFlags & { readonly [Kind in ReportKind]?: string } & {
  readonly failOn?: Severity;
  readonly verbose?: boolean;
};

export const withReportFlags = (command: Command): Command =>
  command
    .option('--html <file>', 'write the report as one self-contained page')
    .option('--junit <file>', 'write the report as JUnit XML')
    .option('--markdown <file>', 'write a summary for a pull request')
    .option('--verbose', 'also print the verdict of each law, and what the cases reached')
    .addOption(
      new Option('--fail-on <severity>', 'only findings at least this serious give exit status 1').choices(SEVERITIES),
    );

/** Refuses, before any work is done, a report that could not be written or would replace something. */
export function checkDestinations(
  flags: ReportFlags & { readonly log?: string },
  inputs: readonly (string | undefined)[],
): void {
  const taken = new Map(
    inputs.flatMap((path) => (path === undefined ? [] : [[resolve(path), 'an input of this command']])),
  );
  for (const kind of [...REPORT_KINDS, 'log'] as const) {
    const path = flags[kind];
    if (path === undefined) continue;
    if (path === '') throw new InputError(`--${kind}`, 'the file name is empty');
    const key = path === STANDARD_OUTPUT ? path : resolve(path);
    if (taken.has(key)) throw new InputError(`--${kind} ${path}`, `that is already ${taken.get(key)}`);
    taken.set(key, `where --${kind} writes`);
    if (path !== STANDARD_OUTPUT) requireWritable(path);
  }
}
