import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ASSUMPTIONS } from '../../oracles/assumptions/index.ts';
import { catalogue } from '../../properties/catalogue.ts';
import { packagePath } from '../../properties/package-path.ts';
import { lawsPage, lawsTesting } from './laws-page.ts';
import { PAPER_ASSUMPTIONS, PAPER_DEFINITIONS, PAPER_RESULTS } from './paper-results.ts';

const RESULT = /^(Lemma|Proposition|Theorem|Corollary|Remark|the (assumption|inner|outer|clipping|pullback)) /;
const LISTED = [...PAPER_RESULTS, ...PAPER_DEFINITIONS, ...PAPER_ASSUMPTIONS];

test('docs/laws.md is current (npm run docs rewrites it)', () => {
  expect(readFileSync(packagePath('docs', 'laws.md'), 'utf8')).toBe(lawsPage());
});

test('each result of the paper has a law, or a reason for having none', () => {
  expect(LISTED.filter((result) => lawsTesting(result).length === 0 && !result.beyond)).toEqual([]);
  for (const result of LISTED) expect(lawsTesting(result)).toEqual(expect.arrayContaining(result.through ?? []));
});

test('each lemma or theorem that a law cites is among the results', () => {
  const cited = catalogue()
    .flatMap(({ source }) => source.split('; '))
    .filter((each) => RESULT.test(each));
  expect(cited).toContain('Lemma B.2');
  expect(LISTED.map(({ citation }) => citation)).toEqual(expect.arrayContaining(cited));
});

test('no law or assumption cites a LaTeX label, which a reader of the paper cannot see', () => {
  const sources = [...catalogue(), ...Object.values(ASSUMPTIONS)].map(({ source }) => source);
  expect(sources.filter((source) => /\w:\w/.test(source))).toEqual([]);
});
