import { verdictOf } from '../../../properties/runner/decision.ts';
import type { Report } from '../../../properties/runner/report.ts';
import { leadingFailure, type FailedVariant, type LawResult } from '../../../properties/runner/results.ts';
import { titleOf } from '../../../properties/text/finding.ts';
import { formatNumber, type Row } from '../../../properties/text/values.ts';
import { plural } from '../../../src/formats/spelling.ts';
import {
  countsOf,
  failureRows,
  findingCounts,
  headlineOf,
  notesOf,
  omissions,
  settingsOf,
  shownFindings,
  warningsOf,
  worstRatios,
  type ShownFinding,
} from '../wording.ts';
import { grids } from './grid.ts';
import { anchorOf, markup, type Markup } from './markup.ts';
import { failureFigure, offences, timelineFigures } from './pictures.ts';
import { STYLE } from './style.ts';

const MOST_IN_HEADER = 8;
const MOST_RATIOS = 10;
/** A bar of the test ratios spans this many powers of ten, up to 1. */
const DECADES = 8;

const section = (id: string, title: string, body: Markup): Markup =>
  markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`;

const list = (items: readonly (Markup | string)[]): Markup | false =>
  items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

const linkTo = (result: LawResult): Markup =>
  markup`<a href="#${anchorOf(result.id, leadingFailure(result)?.variant ?? '')}">${result.id}</a>`;

function header(report: Report): Markup {
  const tone = { holds: 'pass', violation: 'fail', incomplete: 'inconclusive', 'nothing judged': 'inconclusive' };
  const failing = shownFindings(report).filter(({ finding }) => finding.known === undefined);
  const named = failing
    .slice(0, MOST_IN_HEADER)
    .map(({ number, title, severity }) => markup`<a href="#finding-${number}">${title}</a> (${severity})`);
  const rest = failing.length - named.length;
  const warnings = warningsOf(report).map(([label, text]) => markup`<b>${label}:</b> ${text}`);
  return markup`<header class="${tone[verdictOf(report)]}"><h1>${headlineOf(report)}</h1>
<p><b>${report.subject}</b> (${settingsOf(report)})</p><p>${findingCounts(report)}${countsOf(report)}</p>
${list(rest > 0 ? [...named, markup`<a href="#failures">and ${rest} more</a>`] : named)}</header>
${list([...warnings, ...notesOf(report)])}\n`;
}

function caseOf(result: LawResult, failed: FailedVariant, rows: readonly Row[]): Markup {
  const [, command] = rows.findLast(([label]) => label === 'replay') ?? [];
  const facts = rows
    .filter(([label]) => label !== 'replay')
    .map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>`);
  return markup`<div class="case" id="${anchorOf(result.id, failed.variant)}"><dl>${facts}</dl>
${failureFigure(result, failed.failure)}${command && markup`<pre>${command}</pre>`}</div>`;
}

function findingArticle(report: Report, shown: ShownFinding): Markup {
  const { finding, result, failed, number, counts, title, severity, rows } = shown;
  const others = shown.others.map(
    (other) =>
      markup`<details><summary>${titleOf(other.result, other.failed)}</summary><p>${other.result.statement}</p>
${caseOf(other.result, other.failed, failureRows(report, other.failed))}</details>`,
  );
  const rest = markup`<details><summary>${plural(others.length, 'other failure')} with this cause</summary>${others}</details>`;
  return markup`<article id="finding-${number}"><h3>${number}. ${title} <span class="${counts ? 'fail' : 'known'}">${finding.known !== undefined && 'known; '}${severity}</span></h3>
<p>${result.statement}</p>${caseOf(result, failed, rows)}${others.length > 0 && rest}</article>\n`;
}

function failures(report: Report): Markup | false {
  const articles = shownFindings(report).map((shown) => findingArticle(report, shown));
  return articles.length > 0 && section('failures', 'Findings', markup`${articles}`);
}

function timeline(report: Report): Markup | false {
  if (!report.timeline?.length) return false;
  const offending = offences(report);
  const items = [...offending].map(
    ([record, laws]) =>
      markup`Record ${record} is the first to break ${laws.map((law, k) => [k > 0 && ', ', linkTo(law)])}.`,
  );
  return section(
    'timeline',
    'The run',
    markup`${timelineFigures(report.timeline, [...offending.keys()])}${list(items)}`,
  );
}

function ratios(report: Report): Markup | false {
  const rows = worstRatios(report, MOST_RATIOS).map(
    ({ id, worstRatio }) => markup`<tr><th scope="row">${id}</th><td>${formatNumber(worstRatio, 2)}</td>
<td><meter min="${-DECADES}" max="0" value="${Math.log10(worstRatio).toFixed(2)}"></meter></td></tr>`,
  );
  const body = markup`<p class="faint">Each law's largest error among the cases that passed, divided by what was allowed.
Above 1 a case fails. The bars are logarithmic, from 10<sup>−${DECADES}</sup> to 1.</p><table class="ratios">${rows}</table>`;
  return rows.length > 0 && section('ratios', 'Worst test ratios', body);
}

function skipped(report: Report): Markup {
  const items = omissions(report).map(({ reason, laws }) => markup`<b>${reason}</b><br>${laws.join('; ')}`);
  return section('skipped', 'Skipped, declined or undecided', list(items) || markup`<p>Nothing.</p>`);
}

function reach(report: Report): Markup | false {
  const items = list(
    Object.entries(report.reach).map(([name, hits]) => markup`${name} <span class="faint">×${hits}</span>`),
  );
  const body = markup`<details><summary>How often each edge class and branch came up</summary><div class="reach">${items}</div></details>`;
  return items && section('reach', 'Reach', body);
}

/** One page that needs no other file and runs no script. */
export function htmlReport(report: Report): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${headlineOf(report)}: ${report.subject}</title><style>${STYLE}</style></head>
<body>${header(report)}<main>
${[failures(report), timeline(report), section('laws', 'Laws', grids(report)), ratios(report), skipped(report), reach(report)]}</main></body></html>
`.source;
}
