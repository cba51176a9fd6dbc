// Runs every search, and writes the gallery, its pictures and the stored cases.
import { alsoBroken, explain, headline, NOT_A_PROOF, statementOf } from '../../cli/falsify/explanation.ts';
import { drawResult } from '../../cli/falsify/picture.ts';
import { toJson, writeFile } from '../../cli/output.ts';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { fails } from '../../properties/falsify/example.ts';
import { falsify } from '../../properties/falsify/families/search.ts';
import { savedCaseOf, type Result } from '../../properties/falsify/result.ts';
import { packagePath } from '../../properties/package-path.ts';

const literal = (text: string): string => text.replace(/[\\`*_|<>[\]]/g, '\\$&');
const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

function section(search: Result): string {
  const { assumption } = search;
  const { place: setup, findings } = explain(search);
  const width = Math.max(...setup.map(([label]) => label.length));
  return [
    `## ${assumption}`,
    `${literal(statementOf(search))} **${capitalised(headline(search))}.**`,
    ['```text', ...setup.map(([label, text]) => `${label.padEnd(width)}  ${text}`), '```'].join('\n'),
    `![The witness, the case and the control for ${assumption}](counterexamples/${assumption}.svg)`,
    findings.map(([label, text]) => `- **${capitalised(label)}.** ${literal(text)}`).join('\n'),
  ].join('\n\n');
}

function page(searches: Result[]): string {
  const rows = searches.map((search) => {
    const { assumption, example } = search;
    const failing = fails(example) ? literal(example?.conclusion.statement ?? '') : 'None was found.';
    return `| [${assumption}](#${assumption}) | ${failing} | ${alsoBroken(search).join(', ') || 'none'} |`;
  });
  return `${[
    '# Counterexamples',
    '<!-- Written by `npm run gallery`. Do not edit. -->',
    'What `riptrm falsify --all` finds for each assumption of the paper (arXiv:2501.15419). [Testing the assumptions](assumptions.md) ' +
      'describes the command. To measure a case again, run `riptrm replay fixtures/counterexamples/NAME.json`.',
    'These cases are constructed. Each comes from a family that was written to fail in just this way, so most are the first ' +
      'that was drawn. They show what an assumption protects against, and say nothing of how often a real problem breaks it.',
    'All 18 witnesses are measured on every case, and the search prefers a case that breaks one assumption. ' +
      'Where a case breaks more, its section says why.',
    `${NOT_A_PROOF} In the formulas, x0, x1, … are the entries of the point, and a matrix is read row by row. ` +
      "Names such as `assu:LICQptaccum` are labels in the paper's source.",
    [
      '| assumption | the conclusion that fails | other assumptions that the case breaks |',
      '| --- | --- | --- |',
      ...rows,
    ].join('\n'),
    ...searches.map(section),
  ].join('\n\n')}\n`;
}

const searches = ASSUMPTION_NAMES.map((name) => falsify(name));
for (const search of searches) {
  const { assumption, example } = search;
  if (!example) throw new Error(`the search for ${assumption} found no case that violates it`);
  writeFile(packagePath('fixtures', 'counterexamples', `${assumption}.json`), toJson(savedCaseOf(search, 1)));
  writeFile(packagePath('docs', 'counterexamples', `${assumption}.svg`), drawResult(search) ?? '');
}
writeFile(packagePath('docs', 'counterexamples.md'), page(searches));
