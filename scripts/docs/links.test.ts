import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';

const prose = (path) => readFileSync(path, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them from headings. */
const anchorsIn = (path) =>
  [...prose(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function isBroken(page, link) {
  const [file, anchor] = link.split('#').map(decodeURIComponent);
  const target = file ? join(dirname(page), file) : page;
  return !existsSync(target) || (anchor !== undefined && target.endsWith('.md') && !anchorsIn(target).includes(anchor));
}

const pages = [
  ...readdirSync(packagePath()),
  ...readdirSync(packagePath('docs'), { recursive: true }).map((name) => `docs/${name}`),
];

test.each(pages.filter((name) => name.endsWith('.md')))('no link in %s is broken', (name) => {
  const page = packagePath(name);
  const found = prose(page)
    .replace(/`[^`\n]*`/g, 'code')
    .matchAll(/\]\(([^)\s]+)[^)]*\)|(?:src|href)="([^"]+)"/g);
  const local = [...found].map(([, markdown, html]) => markdown ?? html).filter((link) => !/^\w+:/.test(link));
  expect(local.filter((link) => isBroken(page, link))).toEqual([]);
});
