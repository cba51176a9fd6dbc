import type { Report } from '../../../properties/runner/report.ts';
import { failedVariants, leadingFailure, type LawResult } from '../../../properties/runner/results.ts';
import type { ShownFailure, ShownFinding } from '../../../properties/text/finding.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { contentOf, groupBy, type Content } from '../content.ts';
import { grids } from './grid.ts';
import { anchorOf, markup, type Markup } from './markup.ts';
import { failureFigures, timelineFigure } from './pictures.ts';
import { STYLE } from './style.ts';

/** So that the header fits on a small screen. */
const MOST_IN_HEADER = 8;

const section = (id: string, title: string, body: Markup): Markup =>
  markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`;

const list = (items: readonly (Markup | string)[]): Markup | false =>
  items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

const linkTo = (result: LawResult): Markup =>
  markup`<a href="#${anchorOf(result.id, leadingFailure(result)?.variant ?? '')}">${result.id}</a>`;

function header(subject: string, { verdict, headline, settings, counts, findings, warnings, notes }: Content): Markup {
  const tone = verdict === 'holds' ? 'pass' : verdict === 'violation' ? 'fail' : 'inconclusive';
  const links = findings
    .filter(({ finding }) => finding.known === undefined)
    .map(({ number, title, severity }) => markup`<a href="#finding-${number}">${title}</a> (${severity})`);
  const rest = links.splice(MOST_IN_HEADER).length;
  return markup`<header class="${tone}"><h1>${headline}</h1>
<p><b>${subject}</b> (${settings})</p><p>${counts}</p>
${list(rest > 0 ? [...links, markup`<a href="#failures">and ${rest} more</a>`] : links)}</header>
${list([...warnings.map(([label, text]) => markup`<b>${label}:</b> ${text}`), ...notes])}\n`;
}

function caseOf({ result, failed, rows, command }: ShownFailure): Markup {
  const facts = rows.map(([label, text]) => markup`<dt>${label}</dt><dd>${text}</dd>`);
  return markup`<p>${result.statement}</p><div class="case" id="${anchorOf(result.id, failed.variant)}"><dl>${facts}</dl>
${failureFigures(failed.failure)}${command && markup`<pre>${command}</pre>`}</div>`;
}

const folded = (summary: string, body: Markup | Markup[]): Markup =>
  markup`<details><summary>${summary}</summary>${body}</details>`;

function findingArticle(shown: ShownFinding): Markup {
  const { finding, number, counts, title, severity } = shown;
  const others = shown.others.map((other) => folded(other.title, caseOf(other)));
  return markup`<article id="finding-${number}"><h3>${number}. ${title} <span class="${counts ? 'fail' : 'known'}">${finding.known !== undefined && 'known; '}${severity}</span></h3>
${caseOf(shown)}${others.length > 0 && folded(`${plural(others.length, 'other failure')} with this cause`, others)}</article>\n`;
}

function timeline({ timeline: moments = [], results }: Report): Markup | false {
  const failed = results.flatMap((law) => failedVariants(law).map(({ failure: { record = -1 } }) => ({ law, record })));
  const offending = groupBy(failed, ({ record }) => record)
    .filter(([record]) => record >= 0)
    .sort(([a], [b]) => a - b);
  const items = offending.map(
    ([record, laws]) =>
      markup`Record ${record} is the first to break ${laws.map(({ law }, k) => [k > 0 && ', ', linkTo(law)])}.`,
  );
  if (moments.length === 0) return false;
  const records = offending.map(([record]) => record);
  return section('timeline', 'The run', markup`${timelineFigure(moments, records)}${list(items)}`);
}

function reach(report: Report): Markup | false {
  const items = Object.entries(report.reach).map(([name, hits]) => markup`${name} <span class="faint">×${hits}</span>`);
  const body = folded('How often each special case came up', markup`<div class="reach">${list(items)}</div>`);
  return items.length > 0 && section('reach', 'Special cases', body);
}

/** One page that needs no other file and runs no script. */
export function htmlReport(report: Report): string {
  const content = contentOf(report);
  const omitted = list(content.omissions.map(([reason, laws]) => markup`<b>${reason}</b><br>${laws}`));
  const sections = [
    content.findings.length > 0 && section('failures', 'Findings', markup`${content.findings.map(findingArticle)}`),
    timeline(report),
    section('laws', 'Laws', grids(content.groups)),
    section('skipped', 'What was not judged, and why', omitted || markup`<p>Nothing.</p>`),
    reach(report),
  ];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${content.headline}: ${report.subject}</title><style>${STYLE}</style></head>
<body>${header(report.subject, content)}<main>
${sections}</main></body></html>
`.source;
}
