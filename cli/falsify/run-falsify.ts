import { ASSUMPTION_NAMES, STATEMENTS } from '../../oracles/assumptions/statements.ts';
import { findingsIn } from '../../properties/falsify/saved-case.ts';
import { falsify, type Search } from '../../properties/falsify/search.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { emitJson, print, type OutputFlags } from '../output.ts';
import { colours, progressLine, table } from '../terminal.ts';
import { casesTried, explain, headline, NOT_A_PROOF } from './explanation.ts';
import { requireAssumption } from './assumption-names.ts';
import { fileLines, wrapped } from './check-text.ts';
import { saveExample, stemOf } from './save.ts';

export interface FalsifyFlags extends OutputFlags {
  readonly list?: boolean;
  readonly all?: boolean;
  readonly seed?: number;
  readonly tries?: number;
}

type Files = { readonly saved?: string; readonly picture?: string };

function save(search: Search, folder: string): Files {
  const { assumption, seed, example } = search;
  if (!example) return {};
  const { counterexample, picture } = saveExample(stemOf(folder, assumption, seed), search, example);
  return { saved: counterexample, picture };
}

const resultOf = (search: Search, { saved, picture }: Files) => ({
  format: 'riptrm-falsification/1',
  assumption: search.assumption,
  found: search.found,
  seed: search.seed,
  [search.found ? 'counterexample' : 'example']: saved,
  picture,
  tried: casesTried(search),
  outcomes: search.tally,
  shrinking: search.shrinking,
  findings: search.example && findingsIn(search.example),
});

function textOf(search: Search, { saved, picture }: Files): string {
  const paint = search.found ? colours.red : colours.green;
  const groups = explain(search).map((rows) => rows.map(wrapped));
  groups.at(-1)?.push(...fileLines(saved, picture));
  return [
    `${colours.bold(search.assumption)}: ${paint(headline(search))}`,
    ...groups.map((lines) => lines.join('\n')),
  ].join('\n\n');
}

function list(flags: FalsifyFlags): void {
  const assumptions = ASSUMPTION_NAMES.map((name) => ({ name, ...STATEMENTS[name] }));
  if (flags.json !== '-')
    print(flags, table(assumptions.map(({ name, statement }) => [colours.bold(name), statement])));
  emitJson(flags, { format: 'riptrm-assumptions/1', assumptions });
}

function summaryOf(searches: Search[]): string {
  const rows = searches.map((search) => [
    search.assumption,
    headline(search),
    search.found ? (search.example?.conclusion.law ?? '') : '',
    String(casesTried(search)),
  ]);
  const found = searches.filter((search) => search.found).length;
  const heading = ['assumption', 'result', 'what fails', 'cases'].map((title) => colours.bold(title));
  return `${table([heading, ...rows], [3])}\n\nCounterexamples for ${found} of ${searches.length} assumptions.`;
}

export function runFalsify(word: string | undefined, flags: FalsifyFlags): void {
  if ([word !== undefined, flags.list, flags.all].filter(Boolean).length !== 1)
    throw new InputError('falsify', "give one of these: an assumption's name, --list, or --all");
  if (flags.list) return list(flags);
  const names = word === undefined ? ASSUMPTION_NAMES : [requireAssumption(word)];
  const done = names.map((name) => {
    const progress = progressLine();
    const search = falsify(name, { seed: flags.seed, tries: flags.tries, onProgress: progress.update });
    progress.clear();
    const files = save(search, flags.out);
    print(flags, `${textOf(search, files)}\n`);
    return { search, result: resultOf(search, files) };
  });
  if (flags.all) print(flags, summaryOf(done.map(({ search }) => search)));
  print(flags, NOT_A_PROOF);
  const results = done.map(({ result }) => result);
  emitJson(flags, flags.all ? { format: 'riptrm-falsifications/1', results } : results[0]);
}
