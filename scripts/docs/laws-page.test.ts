import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalogue } from '../../properties/catalogue.ts';
import { packagePath } from '../../properties/package-path.ts';
import { lawsPage, lawsTesting } from './laws-page.ts';
import { PAPER_ASSUMPTIONS, PAPER_DEFINITIONS, PAPER_RESULTS } from './paper-results.ts';

const LABELLED = [...PAPER_RESULTS, ...PAPER_DEFINITIONS, ...PAPER_ASSUMPTIONS];

test('docs/laws.md is current (npm run docs rewrites it)', () => {
  expect(readFileSync(packagePath('docs', 'laws.md'), 'utf8')).toBe(lawsPage());
});

test('each result of the paper has a law, or a reason for having none', () => {
  expect(LABELLED.filter((result) => lawsTesting(result).length === 0 && !result.beyond)).toEqual([]);
  for (const result of LABELLED) expect(lawsTesting(result)).toEqual(expect.arrayContaining(result.through ?? []));
});

test('each lemma or theorem that a law cites is among the results', () => {
  const cited = catalogue().flatMap(({ source }) => source.match(/\b(lemm|prop|theo|coro|algo|def|assu):\w+/g) ?? []);
  expect(LABELLED.map(({ label }) => label)).toEqual(expect.arrayContaining(cited));
});
