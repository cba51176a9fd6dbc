import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../ports/testing/programs.ts';
import { LIMITS } from '../../src/formats/limits.ts';
import { denseMatrix } from '../../src/formats/matrix.ts';
import { readJsonFile, readLines } from './text-file.ts';
import { readPointFile, readProblemFile } from './problem-file.ts';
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

/** The entries of c.csv, as a problem with this objective reads them. */
function dataOf(objective, table, layout = {}) {
  const json = lines({ ...problem, objective, data: { c: { file: 'c.csv', ...layout } } });
  return [...denseMatrix(readProblemFile(saved({ 'p.json': json, 'c.csv': table })).data.c, '').entries];
}
const [VECTOR, SQUARE, ANY_SHAPE] = ["c' * x + sum(x .* c)", "x' * c * x", 'sum(c) * sum(x)'];

test.each([
  ['3,1e+06\n7,2e+06', VECTOR, { decimal: ',' }, '2 × 2', [3.1e6, 7.2e6]],
  ['0\n1.5\n4.0', VECTOR, { skipRows: 1 }, '3 × 1', [1.5, 4]],
  ['0\n1\n4', VECTOR, { skipRows: 1 }, '3 × 1', [1, 4]],
  ['0,1.5\n1,4.0', VECTOR, { skipColumns: 1 }, '2 × 2', [1.5, 4]],
  ['0,1\n4,-2\n2,1', SQUARE, { skipRows: 1 }, '3 × 2', [4, -2, 2, 1]],
  ['2020,2021\n4.0,2.5\n2.5,1.0', SQUARE, { skipRows: 1 }, '3 × 2', [4, 2.5, 2.5, 1]],
  ['id,a,b\n0,4.0,2.5\n1,2.5,1.0', SQUARE, { skipColumns: 1 }, '2 × 3', [4, 2.5, 2.5, 1]],
  ['0,4.0,2.5\n1,2.5,1.0', SQUARE, { skipColumns: 1 }, '2 × 3', [4, 2.5, 2.5, 1]],
  ['7,4.0,2.5\n2,2.5,1.0', SQUARE, { skipColumns: 1 }, '2 × 3', [4, 2.5, 2.5, 1]],
  ['country,2019,2020\nUS,1.5,2.5\nFR,3.5,4.5', SQUARE, { skipRows: 1 }, '3 × 2', [1.5, 2.5, 3.5, 4.5]],
  ['g,k,a,b\nx,1,4,2\nx,2,2,1', SQUARE, { skipColumns: 2 }, '2 × 3', [4, 2, 2, 1]],
  ['a b\n7 4 2.5\n2 2.5 1', SQUARE, { skipColumns: 1 }, '2 × 3', [4, 2.5, 2.5, 1]],
  ['"","X","a","b"\n"1",1,4,2\n"2",2,2,1', SQUARE, { skipColumns: 2 }, '2 × 3', [4, 2, 2, 1]],
])(
  '%j asks, even if only its second reading fits, and the key that it names settles it',
  (table, needs, key, plain, right) => {
    const [[name, value]] = Object.entries(key);
    const readings = `"${name}": .* for ${plain}, or as .*"${name}": ${JSON.stringify(value)} } for 2 × ${right.length / 2}`;
    expect(() => dataOf(needs, table)).toThrow(new RegExp(`c.csv, line \\d: .*${readings}`));
    expect(() => dataOf(ANY_SHAPE, table)).toThrow(/c.csv, line \d: .* may .*, or as /);
    expect(dataOf(needs, table, key)).toEqual(right);
  },
);

test('the commas of %g are not taken for decimal marks', () => {
  const table = '3,1e+06\n7,2e+06\n5,40';
  expect(dataOf('sumsq(c * x)', table)).toEqual([3, 1e6, 7, 2e6, 5, 40]);
  expect(() => dataOf(ANY_SHAPE, table)).toThrow(/"decimal": "." } for 3 × 2, or as .*"decimal": "," } for 3 × 1/);
});

test.each(['0 1\n1 0', '1,2,3\n2,4,6\n3,6,9', '1,0.5\n2,0.25', 'a,b\n1,2\n3,4\n5,6', '0\n0', '1\n2\n3', '0,1,2'])(
  '%j is a plain matrix',
  (table) => expect(dataOf(ANY_SHAPE, table)).toEqual(table.match(/[\d.]+/g).map(Number)),
);

test('a reading that skips no number is taken if the shapes allow no other', () => {
  expect(dataOf(VECTOR, '1,5\n2,25')).toEqual([1.5, 2.25]);
  expect(() => dataOf(ANY_SHAPE, '1,5\n2,25')).toThrow('two columns or mark decimals');
  expect(dataOf(SQUARE, '2,1\n1,3')).toEqual([2, 1, 1, 3]);
  expect(dataOf(SQUARE, 'US,1.5,2.5\n% fat,3.5,4.5')).toEqual([1.5, 2.5, 3.5, 4.5]);
  expect(dataOf(VECTOR, '0\n1.5')).toEqual([0, 1.5]);
});

test('truth values and blank lines in a column are skipped only where the shapes allow nothing else', () => {
  expect(dataOf(SQUARE, '1.5,2,TRUE\n2.5,3,FALSE')).toEqual([1.5, 2, 2.5, 3]);
  expect(dataOf(VECTOR, '1.5\n\n2.5')).toEqual([1.5, 2.5]);
  expect(() => dataOf(ANY_SHAPE, '1.5,2,TRUE\n2.5,3,FALSE')).toThrow(/line 1: the truth values .*"read" } for 2 × 3/);
  expect(() => dataOf(ANY_SHAPE, '1.5\n\n2.5')).toThrow(/line 2: the line may be an empty cell.*"zero" } for 3 × 1/);
  expect(() => dataOf(ANY_SHAPE, '1,05\n\n2,5')).toThrow('line 2: the line may be an empty cell');
  expect(dataOf(ANY_SHAPE, 'Run 7\n\n1.5,2\n\n2.5,3')).toEqual([1.5, 2, 2.5, 3]);
});

test('a damaged first row is not offered as a header', () => {
  expect(() => dataOf(ANY_SHAPE, 'NaN,2.5,1\n2,1,3\n5,7,2')).toThrow(/"NaN" is not a finite number$/);
});

test('two files whose headers only fit if both are skipped are asked about', () => {
  const json = lines({ ...problem, objective: 'sumsq(A * x - b)', data: { A: 'A.csv', b: 'b.csv' } });
  const files = { 'p.json': json, 'A.csv': '0,1\n1.5,2\n3,4.5', 'b.csv': '0\n1.5\n2.5' };
  expect(() => readProblemFile(saved(files))).toThrow('b.csv, line 1: the row 0 may be data or a header');
});

const npy = (shape) => `\x93NUMPY\x01\0\x46\0{'descr': '|b1', 'fortran_order': False, 'shape': (${shape}), }`;
test.each([
  ['.npy', Buffer.from(npy('16000, 16000'), 'latin1')],
  ['Matrix Market', '%%MatrixMarket matrix array real symmetric\n6000 6000\noops'],
  ['sparse Matrix Market', '%%MatrixMarket matrix coordinate real general\n30000000 2 1\noops'],
  ['Octave', '# name: A\n# type: matrix\n# rows: 6000\n# columns: 6000\noops'],
  ['stacked Octave', '# name: A\n# type: matrix\n# ndims: 3\n300 300 300\noops'],
  ['sparse Octave', '# name: A\n# type: sparse matrix\n# nnz: 30000000\n# rows: 9000\n# columns: 9000\noops'],
  ['table', `${'1.5,'.repeat(6000)}\n`.repeat(20) + '1,oops\n'.repeat(6000)],
])('too large a %s file is refused before its numbers are read', (_, file) => {
  expect(() => dataOf(ANY_SHAPE, file)).toThrow('more than the limit of 25,000,000 entries');
});

test('a Matrix Market file is never read as a table', () => {
  const file = '%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 5';
  expect(() => dataOf(ANY_SHAPE, file, { skipRows: 1 })).toThrow('Matrix Market');
});

test('of several variables that Octave saved, one is named', () => {
  const file = '# name: s\n# type: scalar\n2\n\n\n# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n3\n4\n';
  expect(() => dataOf(SQUARE, file)).toThrow('it holds "s", "D"; name the file as { "file": …, "variable": "s" }');
  expect(dataOf(SQUARE, file, { variable: 'D' })).toEqual([3, 0, 0, 4]);
});

test('a legacy code page only blurs a header, and UTF-16 needs its mark', async () => {
  expect(dataOf(VECTOR, Buffer.from('\xe2\xe5\xf1\n1.5\n2', 'latin1'))).toEqual([1.5, 2]);
  const file = saved({ file: Buffer.from(lines(header), 'utf16le') });
  expect(() => readJsonFile(file)).toThrow('not a text file in UTF-8');
  await expect(entriesOf(file)).rejects.toThrow('not a text file in UTF-8');
  await expect(entriesOf(`${file}s`)).rejects.toThrow('files: cannot read it: no such file');
});

test('a line and its end may straddle the pieces in which a file is read', async () => {
  const long = 'é'.repeat(2 ** 15 - 1);
  const found = [];
  for await (const { text } of readLines(saved({ file: `a${long}\r\n${long}${long}\r\nb` }))) found.push(text);
  expect(found).toEqual([`a${long}`, long + long, 'b']);
});

test('what is not a text file of reasonable size is named', () => {
  expect(() => readJsonFile(saved({ book: 'PK\x03\x04' }))).toThrow('Excel workbook');
  expect(() => readJsonFile(saved({ empty: '' }))).toThrow('empty');
  expect(() => readJsonFile(scratchFolder())).toThrow('cannot read it: illegal operation on a directory');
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
  [[header, '{"mu": 0.1, "x": [1'], 'line 2, column 20: field "x[0]": the text ends too early'],
  [[header, { result: { x: [1, 2], y: [], status: 'limit' } }, record], 'line 3: nothing may follow the result'],
])('malformed trace %#', async (values, cause) => {
  await expect(entriesOf(saved({ trace: lines(...values), 'c.csv': '1\n2' }))).rejects.toThrow(cause);
});
