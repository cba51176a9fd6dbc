import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../properties/package-path.ts';
import { amongSamples, riptrm, samplePath, SAMPLES } from './samples.ts';

/** Their keys depend on the case that was found, not on the format. */
const FREE_FORM = ['reach', 'input', 'case', 'control'];

/** Jenkins's schema refuses a report that has it. Each suite still counts what it skipped. */
const WITHDRAWN = ['testsuites skipped="'];

/** Each field's path, with its type. Null can stand for any type, so it says nothing. */
function fieldsOf(value, path = '') {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap((entry) => fieldsOf(entry, `${path}[]`));
  if (typeof value !== 'object') return [`${path}: ${path.endsWith('.format') ? value : typeof value}`];
  return Object.entries(value).flatMap(([key, entry]) =>
    fieldsOf(FREE_FORM.includes(key) ? true : entry, `${path}.${key}`),
  );
}

function fieldsIn(name, text) {
  if (name.endsWith('.xml'))
    return [...text.matchAll(/<(\w+)([^>]*)>/g)].flatMap(([, tag, rest]) =>
      (rest.match(/ \w+="/g) ?? ['']).map((key) => tag + key),
    );
  return fieldsOf(
    name.endsWith('.jsonl')
      ? text
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line))
      : JSON.parse(text),
  );
}

const samples = Object.entries(SAMPLES);

test.each(samples.flatMap(([, { readers = {} }]) => Object.entries(readers)))(
  'a stored file still opens: %s',
  async (command, status) => expect(await amongSamples(() => riptrm(command))).toBe(status),
);

test.each(samples.filter(([, { write }]) => write))('every field of %s is still written', async (name, { write }) => {
  const stored = new Set(fieldsIn(name, readFileSync(samplePath(name), 'utf8')));
  const fresh = fieldsIn(name, await amongSamples(write));
  expect(stored.size).toBeGreaterThan(1);
  expect([...stored].filter((field) => !fresh.includes(field) && !WITHDRAWN.includes(field))).toEqual([]);
});

const formatsIn = (paths, pattern) =>
  paths.flatMap((path) => [...readFileSync(path, 'utf8').matchAll(pattern)].map(([, format]) => format));

test('every format has a sample (list it in samples.ts, and run npm run snapshots) and a place in the manual', () => {
  const sources = ['src', 'oracles', 'properties', 'cli'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true })
      .filter((name) => /(?<!\.test)\.ts$/.test(name))
      .map((name) => join(packagePath(folder), name)),
  );
  const formats = new Set(formatsIn(sources, /'(riptrm-[a-z-]+\/\d+)'/g));
  // The fixtures that ship with the package are their own sample.
  const stored = [...samples.map(([name]) => samplePath(name)), packagePath('fixtures', 'subproblems.json')];
  expect(new Set(formatsIn(stored, /"format": ?"(.*?)"/g))).toEqual(formats);
  expect(new Set(formatsIn([packagePath('docs', 'formats.md')], /`(riptrm-[a-z-]+\/\d+)`/g))).toEqual(formats);
});
