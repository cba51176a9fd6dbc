import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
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

function linksIn(page) {
  const found = prose(page)
    .replace(/`[^`\n]*`/g, 'code')
    .matchAll(/\]\(([^)\s]+)[^)]*\)|(?:src|href)="([^"]+)"/g);
  return [...found].map(([, markdown, html]) => markdown ?? html).filter((link) => !/^\w+:/.test(link));
}

// npm ships the first two whatever the manifest lists.
const SHIPPED = ['README.md', 'LICENSE', ...JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).files];

function isShipped(path) {
  const name = relative(packagePath(), path).replaceAll(sep, '/');
  return SHIPPED.some((entry) => `${name}/`.startsWith(`${entry}/`));
}

const markdown = pages.filter((name) => name.endsWith('.md'));

test.each(markdown)('no link in %s is broken', (name) => {
  const page = packagePath(name);
  expect(linksIn(page).filter((link) => isBroken(page, link))).toEqual([]);
});

test.each(markdown.filter((name) => isShipped(packagePath(name))))('%s links only to what is shipped', (name) => {
  const page = packagePath(name);
  const files = linksIn(page).flatMap((link) => link.split('#')[0] || []);
  expect(files.filter((file) => !isShipped(join(dirname(page), file)))).toEqual([]);
});
