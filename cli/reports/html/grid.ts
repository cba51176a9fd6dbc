import { ONLY_VARIANT } from '../../../properties/law.ts';
import type { Report } from '../../../properties/runner/report.ts';
import type { LawResult, VariantResult } from '../../../properties/runner/results.ts';
import { titleOf } from '../../../properties/text/finding.ts';
import { PORT_STEPS } from '../../../src/formats/declared.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { MANIFOLD_KINDS } from '../../../src/manifolds/index.ts';
import { groupOf, standingOf, STANDINGS, type Standing } from '../wording.ts';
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

/** A law that applies to nothing still has a cell. */
const partsOf = (result: LawResult): VariantResult[] =>
  result.variants.length > 0 ? result.variants : [{ ...result, variant: ONLY_VARIANT }];

function row(result: LawResult, columns: readonly string[]): Markup {
  const cells = columns.map((column) =>
    cell(
      result,
      partsOf(result).find(({ variant }) => variant === column),
    ),
  );
  const name = result.id.slice(groupOf(result).length + 1);
  return markup`<tr><th scope="row" title="${result.statement}">${name}</th>${cells}<td class="count">${result.cases || ''}</td></tr>\n`;
}

function table(results: readonly LawResult[]): Markup {
  const present = new Set(results.flatMap(partsOf).map(({ variant }) => variant));
  const columns = [...new Set([...COLUMNS, ...present])].filter((variant) => present.has(variant));
  const heads = columns.map(
    (column) =>
      markup`<th scope="col"><span>${column !== ONLY_VARIANT ? column : columns.length > 1 && 'any'}</span></th>`,
  );
  return markup`<div class="scroll" tabindex="0"><table class="grid">
<thead><tr><th scope="col">${groupOf(results[0])}/</th>${heads}<th scope="col" class="count">cases</th></tr></thead>
<tbody>${results.map((result) => row(result, columns))}</tbody></table></div>`;
}

/** Each group's laws against manifolds. Those that are judged step by step have a table of their own. */
export function grids({ results }: Report): Markup {
  const isByStep = ({ variants }: LawResult): boolean =>
    variants.some(({ variant }) => PORT_STEPS.some((step) => step === variant));
  const tableOf = (result: LawResult): string => `${groupOf(result)} ${isByStep(result)}`;
  const tables = [...new Set(results.map(tableOf))].map((name) =>
    table(results.filter((result) => tableOf(result) === name)),
  );
  const key = (Object.keys(SIGNS) as Standing[]).map(
    (standing) => markup`<span><b class="${standing}">${SIGNS[standing]}</b> ${STANDINGS[standing]}</span> `,
  );
  return markup`<p class="key">${key}</p><div class="grids">${tables}</div>`;
}
