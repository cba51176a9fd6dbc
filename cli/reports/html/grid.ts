import { ONLY_VARIANT } from '../../../properties/law.ts';
import type { LawResult, Report, VariantResult } from '../../../properties/runner/report.ts';
import { MANIFOLD_KINDS } from '../../../src/formats/manifold.ts';
import { STEP_NAMES } from '../../../src/formats/options.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { groupOf, standingOf, STANDINGS, titleOf, type Standing } from '../wording.ts';
import { anchorOf, markup, type Markup } from './markup.ts';

/** Each standing has its own sign, so that none is told by colour alone. */
const SIGNS: Record<Standing, string> = { pass: '✓', fail: '✗', known: '!', inconclusive: '?', skip: '–' };

const FAMILIES: { caption: string; variants: readonly string[] }[] = [
  { caption: 'By manifold', variants: MANIFOLD_KINDS },
  { caption: 'By step', variants: STEP_NAMES },
];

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
  const variants = result.variants.length > 0 ? result.variants : [{ ...result, variant: ONLY_VARIANT }];
  const cells = columns.map((column) =>
    cell(
      result,
      variants.find(({ variant }) => variant === column),
    ),
  );
  const name = result.id.slice(groupOf(result).length + 1);
  return markup`<tr><th scope="row" title="${result.statement}">${name}</th>${cells}<td class="count">${result.cases || ''}</td></tr>\n`;
}

function table(caption: string, results: readonly LawResult[], order: readonly string[]): Markup {
  const present = new Set(
    results.flatMap(({ variants }) => (variants.length > 0 ? variants.map(({ variant }) => variant) : ONLY_VARIANT)),
  );
  const columns = [...new Set([...order, ...present])].filter((variant) => present.has(variant));
  const heads = columns.map(
    (column) => markup`<th scope="col"><span>${column === ONLY_VARIANT ? '' : column}</span></th>`,
  );
  const groups = [...new Set(results.map(groupOf))].map((group) => {
    const rows = results.filter((result) => groupOf(result) === group).map((result) => row(result, columns));
    return markup`<tbody><tr class="group"><th scope="rowgroup">${group}/</th>${heads}<th scope="col" class="count">cases</th></tr>\n${rows}</tbody>`;
  });
  return markup`<div class="scroll" tabindex="0"><table class="grid"><caption>${caption}</caption>${groups}</table></div>`;
}

/** Laws against manifolds, laws against steps, and the laws that have neither. */
export function grids({ results }: Report): Markup {
  const familyOf = ({ variants }: LawResult) =>
    FAMILIES.find((family) => variants.some(({ variant }) => family.variants.includes(variant)));
  const tables = [...FAMILIES, undefined].map((family) => {
    const own = results.filter((result) => familyOf(result) === family);
    const caption = family?.caption ?? (own.length < results.length ? 'Other laws' : '');
    return own.length > 0 && table(caption, own, family?.variants ?? []);
  });
  const key = (Object.keys(SIGNS) as Standing[]).map(
    (standing) => markup`<span><b class="${standing}">${SIGNS[standing]}</b> ${STANDINGS[standing]}</span> `,
  );
  return markup`<p class="key">${key}</p><div class="grids">${tables[0]}<div>${tables.slice(1)}</div></div>`;
}
