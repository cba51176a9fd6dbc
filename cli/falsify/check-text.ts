// What was found about one assumption, on a problem or a solver of the user's, for the terminal.
import { STATEMENTS, type AssumptionName } from '../../oracles/assumptions/statements.ts';
import { inert } from '../../properties/text/inert.ts';
import type { Row } from '../../properties/text/values.ts';
import type { AssumptionResult } from '../../src/formats/assumption-check.ts';
import { textWidth, wrap } from '../plots/svg.ts';
import { replayCommand } from '../shell.ts';
import { colours } from '../terminal.ts';

const LABEL_WIDTH = 12;
const TEXT_WIDTH = textWidth(' '.repeat(96));

const labelled = (label: string, lines: string[]): string =>
  `  ${colours.dim(label.padEnd(LABEL_WIDTH))}${lines.map(inert).join(`\n${' '.repeat(LABEL_WIDTH + 2)}`)}`;

export const wrapped = ([label, text]: Row): string => labelled(label, wrap(text, TEXT_WIDTH));

/** Paths and commands stay on one line, so that they can be copied. */
export const fileLines = (saved?: string, picture?: string, replayFlags: readonly string[] = []): string[] => [
  ...(picture ? [labelled('picture', [picture])] : []),
  ...(saved ? [labelled('replay', [replayCommand(saved, replayFlags)])] : []),
];

export function statusOf({ violated, suspected, conclusion }: AssumptionResult): string {
  if (suspected) return 'suspected';
  if (violated) return colours.red(conclusion?.fails ? 'violated, and a conclusion fails' : 'violated');
  return violated === null ? colours.dim('not established') : colours.green('no violation found');
}

/** @param details Rows about the case and its control, which stand between the witness and the conclusion's failure. */
export function textOfResult(
  result: AssumptionResult,
  details: { setup?: Row[]; control?: string; replayFlags?: string[] } = {},
): string {
  const { assumption, violated, suspected, witness, reason, conclusion, counterexample, picture } = result;
  const { statement, source } = STATEMENTS[assumption as AssumptionName];
  const rows: [string, string | false | null | undefined][] = [
    ['assumption', (violated ?? suspected) && `${statement} (${source})`],
    ['where', result.where?.join(', ')],
    [suspected ? 'seen' : 'witness', witness],
    ...(details.setup ?? []),
    [conclusion?.fails ? 'what fails' : 'at risk', conclusion?.statement],
    ['measured', conclusion?.measured],
    ['control', details.control],
    [(violated ?? suspected) ? 'also' : 'searched', reason],
  ];
  const lines = rows.filter((row): row is Row => Boolean(row[1])).map(wrapped);
  const heading = `${colours.bold(assumption)}: ${statusOf(result)}`;
  return [heading, ...lines, ...fileLines(counterexample, picture, details.replayFlags)].join('\n');
}
