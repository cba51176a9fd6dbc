import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { SPHERE, workspace } from '../../../scripts/testing/cli/executable.ts';
import { traceText } from '../../../scripts/testing/cli/runs.ts';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const candidates = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('No Chromium was found on the PATH. Install it, or name one in CHROMIUM.');
  return found;
}

let browser;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), timeout: 0, args: ['--disable-gpu'] });
});
afterAll(() => browser?.close());

/** Runs a command with --html, and opens the page. `trouble` collects all that a page of text should not cause. */
async function open(words, env, here = workspace()) {
  await here.run([...words, '--html', 'report.html'], env);
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(120_000);
  const url = pathToFileURL(here.path('report.html')).href;
  const trouble = [];
  page.on('request', (request) => request.url() === url || trouble.push(request.url()));
  for (const event of ['console', 'pageerror', 'dialog']) page.on(event, () => trouble.push(event));
  await page.goto(url);
  return { page, trouble, here };
}

async function expectToFit(page) {
  for (const width of [1280, 700, 360]) {
    await page.setViewportSize({ width, height: 700 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    expect((await page.locator('h1').boundingBox()).y + (await page.evaluate('scrollY'))).toBeLessThan(60);
  }
}

const VERIFY = ['verify', '--module', SPHERE, '--runs', '20', '--jobs', '1'];

test('a failing port: the verdict, the grid, and each failure with its case, plot and command', async () => {
  const { page, trouble } = await open(VERIFY, { FAULTS: 'dimension,inner,project,retract' });
  expect(await page.locator('h1').innerText()).toBe('Violations found');
  const grid = page.locator('table.grid').first();
  expect(await grid.locator('thead span').allInnerTexts()).toEqual(['euclidean', 'sphere']);
  const cells = (law) => grid.locator(`tr:has(th:text-is("${law}")) td:not(.count)`);
  expect(await cells('projection').allInnerTexts()).toEqual(['✓', '✗']);

  const articles = await page.locator('#failures article').all();
  expect(articles.length).toBeGreaterThanOrEqual(4);
  for (const article of articles) {
    // Of these faults only a wrong rate has more to show than the values in its text.
    const isRate = (await article.locator('h3').innerText()).includes('retraction-second-order');
    expect(await article.locator('> .case figure > svg').isVisible()).toBe(isRate);
    expect(await article.locator('> .case pre').innerText()).toMatch(/^npx riptrm replay \.riptrm\/.*\.json --module /);
  }
  const rate = await page.locator('article:has(h3:has-text("retraction-second-order"))').first().textContent();
  expect(rate).toMatch(/within O\(t³\)[^]*order 2\.00[^]*step size t/);
  const ratio = grid.locator('tr:has(th:text-is("retraction-first-order")) td').last();
  expect(Number(await ratio.innerText())).toBeGreaterThan(0);
  expect(await page.locator('#skipped').innerText()).toMatch(/exp is not implemented\s+geometry\/exp/);

  // A cell leads to its own failure, even one that is folded away.
  await cells('metric').first().locator('a').click();
  await page.locator('details[open] :target').waitFor();
  expect(await page.locator(':target').innerText()).toContain('euclidean(1');
  await expectToFit(page);
  expect(trouble).toEqual([]);
});

test('the built-in solver: every manifold, on any screen', async () => {
  const { page, trouble } = await open(['verify', '--runs', '1', '--jobs', '1', '--only', 'geometry/']);
  expect(await page.locator('h1').innerText()).toBe('No violation');
  expect(await page.locator('thead span').count()).toBe(13);
  await expectToFit(page);
  expect(trouble).toEqual([]);
});

test('an audit: the timeline marks the offending step', async () => {
  const here = workspace();
  here.write('run.jsonl', traceText(5));
  const { page, trouble } = await open(['audit', 'run.jsonl'], {}, here);
  const timeline = page.locator('#timeline');
  expect(await timeline.innerText()).toMatch(/Record 5 is the first to break .*iteration\/positive-multipliers/);
  expect(await timeline.locator('figure').first().textContent()).toContain('offending step');
  expect((await timeline.locator('svg svg path[stroke="#d55e00"]').first().boundingBox()).height).toBeGreaterThan(200);
  await expectToFit(page);
  expect(trouble).toEqual([]);
});

test('a port’s text stays text, in the page and in the JUnit file', async () => {
  const { page, trouble, here } = await open([...VERIFY, '--only', 'geometry/dim', '--junit', 'junit.xml'], {
    FAULTS: 'hostile',
  });
  const attack = '</title></pre>]]>"><img src=x onerror=alert(1)>';
  expect(await page.title()).toContain(attack);
  expect(await page.locator('article').innerText()).toContain(attack);
  expect(await page.locator('img, script').count()).toBe(0);
  expect(trouble).toEqual([]);
  const parsed = await page.evaluate((xml) => {
    const document = new globalThis.DOMParser().parseFromString(xml, 'text/xml');
    return [document.querySelectorAll('parsererror, img').length, document.querySelector('failure')?.textContent];
  }, here.read('junit.xml'));
  expect(parsed).toEqual([0, expect.stringContaining(attack)]);
});
