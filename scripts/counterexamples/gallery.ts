// Runs every search, and writes the gallery, its pictures and the stored cases.
import { alsoBroken, explain, headline, NOT_A_PROOF, statementOf } from '../../cli/falsify/explanation.ts';
import { drawResult } from '../../cli/falsify/picture.ts';
import { toJson, writeFile } from '../../cli/output.ts';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { fails } from '../../properties/falsify/example.ts';
import { FAMILIES } from '../../properties/falsify/families/index.ts';
import { falsify } from '../../properties/falsify/families/search.ts';
import { savedCaseOf, type Result } from '../../properties/falsify/result.ts';
import { PAPER_NUMBERS } from '../../properties/catalogue.ts';
import { packagePath } from '../../properties/package-path.ts';
import { measureGap, PAPER_GAPS } from './paper-gaps.ts';

const literal = (text: string): string => text.replace(/[\\`*_|<>[\]]/g, '\\$&');
const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** Stores the case and its picture. A `lesson` stands in for that of the assumption's family. */
function section(name: string, opening: string, result: Result, lesson?: string): string {
  if (!result.example) throw new Error(`the search for ${name} found no case that violates it`);
  writeFile(packagePath('fixtures', 'counterexamples', `${name}.json`), toJson(savedCaseOf(result, 1)));
  writeFile(packagePath('docs', 'counterexamples', `${name}.svg`), drawResult(result) ?? '');
  const { place, findings } = explain(result);
  const rows = lesson ? [...findings.filter(([label]) => label !== 'why'), ['why', lesson]] : findings;
  const width = Math.max(...place.map(([label]) => label.length));
  return [
    `### ${name}`,
    opening,
    ['```text', ...place.map(([label, text]) => `${label.padEnd(width)}  ${text}`), '```'].join('\n'),
    `![The witness, the case and the control for ${name}](counterexamples/${name}.svg)`,
    rows.map(([label, text]) => `- **${capitalised(label)}.** ${literal(text)}`).join('\n'),
  ].join('\n\n');
}

function row(result: Result): string {
  const { assumption, example } = result;
  const remark = FAMILIES[assumption].caveat ? ' The paper does not claim that from this assumption.' : '';
  const failing = example && fails(example) ? literal(example.conclusion.statement) + remark : 'None was found.';
  return `| [${assumption}](#${assumption}) | ${failing} | ${alsoBroken(result).join(', ') || 'none'} |`;
}

const results = ASSUMPTION_NAMES.map((name) => falsify(name));
const page = [
  '# Counterexamples',
  '<!-- Written by `npm run gallery`. Do not edit. -->',
  'What `riptrm falsify --all` finds for each assumption of the paper (arXiv:2501.15419), and two cases ' +
    '[where the paper falls short](#where-the-paper-falls-short). [The guide to assumptions](assumptions.md) ' +
    'describes the command. To measure a case again, run `riptrm replay fixtures/counterexamples/NAME.json`.',
  'These cases are constructed. Each comes from a family that was written to fail in just this way, so most are the first ' +
    'that was drawn. They show what an assumption protects against, and say nothing of how often a real problem breaks it.',
  'All 18 witnesses are measured on every case, and the search prefers a case that breaks one assumption. ' +
    'Where a case breaks more, its section says why.',
  `${NOT_A_PROOF} In the formulas, x0, x1, … are the entries of the point, and a matrix is read row by row. ` +
    PAPER_NUMBERS,
  [
    '| assumption | the conclusion that fails | other assumptions that the case breaks |',
    '| --- | --- | --- |',
    ...results.map(row),
  ].join('\n'),
  '## Without an assumption',
  ...results.map((each) =>
    section(each.assumption, `${literal(statementOf(each))} **${capitalised(headline(each))}.**`, each),
  ),
  '## Where the paper falls short',
  'In these two the problem is smooth and the run is bounded, and the method is the one that the paper states. The ' +
    'reading of the proofs is model-labelled; the numbers are measured, and can be checked by hand.',
  ...PAPER_GAPS.map((gap) => section(gap.name, gap.claim, measureGap(gap), gap.lesson)),
];
writeFile(packagePath('docs', 'counterexamples.md'), `${page.join('\n\n')}\n`);
