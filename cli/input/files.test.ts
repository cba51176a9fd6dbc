import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { LIMITS } from '../../src/formats/limits.ts';
import { readJsonFile } from './json-file.ts';
import { readPointFile, readProblemFile } from './problem-file.ts';
import { readLines } from './text-file.ts';
import { openTrace } from './trace-file.ts';

/** Saves the files in one folder, and gives the path of the first. */
function saved(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

const problem = {
  format: 'riptrm-problem/1',
  manifold: { kind: 'euclidean', n: 2 },
  objective: "c' * x",
  data: { c: 'c.csv' },
};
const record = { mu: 0.1, radius: 1, x: [1, 2], y: [], d: [0, 1], trial: [1, 3] };
const header = { format: 'riptrm-trace/1', problem };
const lines = (...values) =>
  values.map((value) => (typeof value === 'string' ? value : JSON.stringify(value))).join('\n');

async function entriesOf(path) {
  const entries = [];
  for await (const entry of (await openTrace(path)).entries) entries.push(entry);
  return entries;
}

test.each(
  Object.entries({
    'UTF-8 with a mark': (text) => `\ufeff${text}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
    'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
  }),
)('every file may be saved in %s', async (_, encode) => {
  const table = encode('Größe\n\n1.5\n-2\n');
  const file = readProblemFile(saved({ 'p.json': encode(lines('// für später', problem)), 'c.csv': table }));
  expect([...file.data.c.entries]).toEqual([1.5, -2]);
  for (const content of [table, encode('{\n"x": [1.5, -2,],\n}')]) {
    expect(readPointFile(saved({ point: content }), file.problem)).toEqual({ x: [1.5, -2] });
  }
  const text = lines(header, '', '// note', `${JSON.stringify({ ...record, x: [[1], [2]] })},`, '');
  expect(await entriesOf(saved({ trace: encode(text), 'c.csv': table }))).toEqual([{ line: 4, record }]);
});

test('the shapes that a problem needs settle an ambiguous table, or else the user must', () => {
  const dataOf = (objective, table) => [
    ...readProblemFile(saved({ 'p.json': lines({ ...problem, objective }), 'c.csv': table })).data.c.entries,
  ];
  expect(dataOf("c' * x", '1,5\n2,25')).toEqual([1.5, 2.25]);
  expect(dataOf("x' * c * x", '1,5\n2,25')).toEqual([1, 5, 2, 25]);
  expect(dataOf("x' * c * x", '0,1\n1.5,2\n3,4')).toEqual([1.5, 2, 3, 4]);
  expect(() => dataOf('sum(c)', '1,5\n2,25')).toThrow(
    'c.csv, line 1: the comma may separate two columns or mark decimals',
  );
});

test('text that is not UTF-8 is read as Western European', () => {
  expect(readJsonFile(saved({ file: Buffer.from('"Größe"', 'latin1') }))).toBe('Größe');
});

test('a line and its end may straddle the pieces in which a file is read', () => {
  const long = 'é'.repeat(2 ** 15 - 1);
  const found = [...readLines(saved({ file: `a${long}\r\n${long}${long}\r\nb` }))];
  expect(found.map(({ text }) => text)).toEqual([`a${long}`, long + long, 'b']);
});

test('what is not a text file of reasonable size is named', () => {
  expect(() => readJsonFile(saved({ book: 'PK\x03\x04' }))).toThrow('Excel workbook');
  expect(() => readJsonFile(saved({ empty: '' }))).toThrow('empty');
  expect(() => readJsonFile(scratchFolder())).toThrow('it is a folder');
  expect(() => readProblemFile(saved({ 'p.json': lines(problem) }))).toThrow('c.csv: cannot read it: no such file');
  const huge = saved({ huge: '{' });
  truncateSync(huge, LIMITS.bytes + 1);
  expect(() => readJsonFile(huge)).toThrow('larger than the limit of 256 MiB');
});

test.each([
  [[], 'the file is empty'],
  [[record], 'line 1: field "format"'],
  [['{', '}'], 'line 1: a trace has one whole JSON object on each line'],
  [[{ ...header, options: { clipUper: 2, own: 1 } }], 'did you mean "clipUpper"?'],
  [[header, record, { ...record, d: [1] }], 'line 3: field "d": expected 2 numbers, found 1'],
  [[header, '{"mu": NaN}'], 'line 2, column 8: field "mu": NaN is not a finite number'],
  [[header, '{"mu": 0.1, "x": [1'], 'line 2, column 20: field "x": the text ends too early'],
  [[header, { result: { x: [1, 2], y: [], status: 'limit' } }, record], 'line 3: nothing may follow the result'],
])('malformed trace %#', async (values, cause) => {
  await expect(entriesOf(saved({ trace: lines(...values), 'c.csv': '1\n2' }))).rejects.toThrow(cause);
});
