// What the three kinds of `falsify` share: their flags, and saving and printing one result.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ASSUMPTION_NAMES, type AssumptionName } from '../../oracles/assumptions/index.ts';
import { checkOf, savedCaseOf, type Result } from '../../properties/falsify/result.ts';
import { inert } from '../../properties/text/inert.ts';
import type { Row } from '../../properties/text/values.ts';
import type { AssumptionResult } from '../../src/formats/assumption-check.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { quoted, suggestion } from '../../src/formats/spelling.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { writeGenerated } from '../file-uses.ts';
import { replayFlagsOf } from '../open-subject.ts';
import { print, toJson, type OutputFlags } from '../output.ts';
import { replayCommand } from '../shell.ts';
import type { SubjectFlags } from '../open-subject.ts';
import { colours, wrapLines } from '../terminal.ts';
import { explain, headline, statementOf } from './explanation.ts';
import { drawResult } from './picture.ts';

export interface FalsifyFlags extends OutputFlags, SubjectFlags {
  readonly list?: boolean;
  readonly all?: boolean;
  readonly seed?: number;
  readonly tries?: number;
  readonly problem?: string;
  readonly budget?: number;
}

export function requireAssumption(word: string): AssumptionName {
  if (ASSUMPTION_NAMES.includes(word as AssumptionName)) return word as AssumptionName;
  throw new InputError(quoted(word), `no assumption has this name; ${suggestion(word, ASSUMPTION_NAMES)}`);
}

/** In characters. The label and the text fill 110 columns, and a file's name stays short of any system's limit. */
const WIDTH = { label: 12, text: 96, name: 40 };

/** The port or problem that was searched. Files are named after it, so that they never replace another's. */
type Searched = { readonly name: string; readonly problem?: Problem };

function save(result: Result, { out, seed = 1 }: FalsifyFlags, searched?: Searched) {
  const saved = savedCaseOf(result, seed);
  const texts = { json: saved && toJson(saved), svg: drawResult(result, searched?.problem) };
  const files = Object.entries(texts).filter((file): file is [string, string] => file[1] !== undefined);
  const name = searched ? `-${searched.name.replace(/\W+/g, '-').slice(0, WIDTH.name)}` : '';
  let stem = join(out, `${result.assumption}${name}-seed-${seed}`);
  // Problems often share a name. Where another has left different files, these get a digest.
  const isTaken = ([kind, text]: string[]) =>
    existsSync(`${stem}.${kind}`) && readFileSync(`${stem}.${kind}`, 'utf8') !== text;
  if (searched?.problem && files.some(isTaken))
    stem += `-${createHash('sha256').update(files.join()).digest('hex').slice(0, 8)}`;
  for (const [kind, text] of files) writeGenerated(`${stem}.${kind}`, text);
  return { counterexample: texts.json && `${stem}.json`, picture: texts.svg && `${stem}.svg` };
}

const labelled = (label: string, lines: string[]): string =>
  `  ${colours.dim(label.padEnd(WIDTH.label))}${lines.map(inert).join(`\n${' '.repeat(WIDTH.label + 2)}`)}`;

/** Returns the result as a riptrm-assumption-check holds it. */
export function report(result: Result, flags: FalsifyFlags, searched?: Searched): AssumptionResult {
  const [{ counterexample, picture }, { place, findings }] = [save(result, flags, searched), explain(result)];
  const rows: Row[] = result.violated ? [['assumption', statementOf(result)], ...place, ...findings] : findings;
  const paint = result.violated ? colours.red : result.violated === null ? colours.dim : colours.green;
  const lines = [
    `${colours.bold(result.assumption)}: ${paint(headline(result))}`,
    ...rows.map(([label, text]) => labelled(label, wrapLines(text, WIDTH.text))),
    // Paths and commands stay on one line, so that they can be copied.
    picture && labelled('picture', [picture]),
    counterexample && labelled('replay', [replayCommand(counterexample, replayFlagsOf(flags))]),
  ];
  print(flags, `${lines.filter(Boolean).join('\n')}\n`);
  return { ...checkOf(result), counterexample, picture };
}
