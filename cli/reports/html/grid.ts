import { ONLY_VARIANT } from '../../../properties/law.ts';
import type { LawResult, VariantResult } from '../../../properties/runner/results.ts';
import { titleOf } from '../../../properties/text/finding.ts';
import { formatNumber } from '../../../properties/text/values.ts';
import { PORT_STEPS } from '../../../src/formats/declared.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { MANIFOLD_KINDS } from '../../../src/manifolds/index.ts';
import { groupBy, groupOf, shownVariants, standingOf, STANDINGS, WORST_RATIO } from '../content.ts';
import type { Content, Standing } from '../content.ts';
import { anchorOf, markup, type Markup } from './markup.ts';

/** Each standing has its own sign, so that none is told by colour alone. */
const SIGNS: Record<Standing, string> = { pass: '✓', fail: '✗', known: '!', inconclusive: '?', skip: '–' };

const COLUMNS: readonly string[] = [...MANIFOLD_KINDS, ...PORT_STEPS];

function cell(result: LawResult, judged: VariantResult | undefined): Markup {
  if (!judged) return markup`<td></td>`;
  const standing = standingOf(judged);
  const detail = judged.reason ?? plural(judged.cases, 'case');
  const title = `${titleOf(result, judged)}: ${STANDINGS[standing]}; ${detail}`;
  const sign = judged.failure
    ? markup`<a href="#${anchorOf(result.id, judged.variant)}">${SIGNS[standing]}</a>`
    : SIGNS[standing];
  return markup`<td class="${standing}" title="${title}">${sign}</td>`;
}

function row(result: LawResult, columns: readonly string[]): Markup {
  const judgedOn = (column: string) => shownVariants(result).find(({ variant }) => variant === column);
  const cells = columns.map((column) => cell(result, judgedOn(column)));
  const counts = [result.cases, result.worstRatio].map(
    (n, k) => markup`<td class="count">${n > 0 && formatNumber(n, k ? 2 : 12)}</td>`,
  );
  const name = result.id.slice(groupOf(result.id).length + 1);
  return markup`<tr><th scope="row" title="${result.statement}">${name}</th>${cells}${counts}</tr>\n`;
}

function table(group: string, results: readonly LawResult[]): Markup {
  const present = new Set(results.flatMap(shownVariants).map(({ variant }) => variant));
  const columns = [...new Set([...COLUMNS, ...present])].filter((variant) => present.has(variant));
  const names = columns.map((column) => (column !== ONLY_VARIANT ? column : columns.length > 1 && 'any'));
  const heads = names.map((name) => markup`<th scope="col"><span>${name}</span></th>`);
  return markup`<div class="scroll" tabindex="0"><table class="grid">
<thead><tr><th scope="col">${group}/</th>${heads}<th scope="col" class="count">cases</th><th scope="col" class="count">worst ratio</th></tr></thead>
<tbody>${results.map((result) => row(result, columns))}</tbody></table></div>`;
}

/** Each group's laws against manifolds. Those that are judged step by step have a table of their own. */
export function grids(groups: Content['groups']): Markup {
  const isByStep = ({ variants }: LawResult): boolean =>
    variants.some(({ variant }) => PORT_STEPS.some((step) => step === variant));
  const tables = groups.map(([group, results]) => groupBy(results, isByStep).map(([, own]) => table(group, own)));
  const key = (Object.keys(SIGNS) as Standing[]).map(
    (standing) => markup`<span><b class="${standing}">${SIGNS[standing]}</b> ${STANDINGS[standing]}</span> `,
  );
  return markup`<p class="key">${key}</p><p class="faint">${WORST_RATIO}</p><div class="grids">${tables}</div>`;
}
