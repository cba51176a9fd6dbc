import { Option, type Command } from 'commander';
import { SEVERITIES, type Severity } from '../../properties/findings/severity.ts';
import { command } from '../flags.ts';
import type { OutputFlags } from '../output.ts';

export const REPORT_KINDS = ['json', 'junit', 'markdown', 'html'] as const;
export type ReportKind = (typeof REPORT_KINDS)[number];

export type ReportFlags = OutputFlags & { readonly [Kind in ReportKind]?: string } & {
  readonly failOn?: Severity;
  readonly verbose?: boolean;
};

/** A command whose result is a report. */
export const reportCommand = (name: string, summary: string, example: string): Command =>
  command(name, summary, example)
    .option('--html <file>', 'write the report as one self-contained page')
    .option('--junit <file>', 'write the report as JUnit XML')
    .option('--markdown <file>', 'write a summary for a pull request')
    .option('--verbose', 'also print the verdict of each law, and what the cases reached')
    .addOption(
      new Option('--fail-on <severity>', 'only findings at least this serious give exit status 1').choices(SEVERITIES),
    );
