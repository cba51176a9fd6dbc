import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toRows } from '../linalg/matrix.ts';
import { InputError } from './input-error.ts';
import { parseTable } from './table.ts';

function read(text, layout?, decide?) {
  const { rows, entries } = parseTable(text, 'Z.csv', layout, decide);
  return toRows(entries, rows);
}

test.each([
  ['numpy', '# made by savetxt\n1.5e+00 -2.0e+00\n3.0e+00 4.25e+00\n'],
  ['MATLAB save -ascii', '   1.5000000e+00  -2.0000000e+00\n   3.0000000e+00   4.2500000e+00\n'],
  ['MATLAB source', '% Z\n1.5, -2;\n3, 4.25;'],
  ['Fortran', '1.5D0\t-2D0\n3D0\t4.25D0'],
  ['German Excel', 'sep=;\nMessung 3;;\n;;\nA;B;\n1,5;-2;\n3;4,25;\n;;\n'],
  ['quoted decimal commas', '"1,5","-2"\n"3","4,25"'],
  ['spaces and decimal commas', 'Table 1 of 2\n1,5 −2\n3 4,25'],
  ['pandas', ',0,1\n0,1.5,-2\n1,3,4.25'],
  ['R', '"","V1","V2"\n"1",1.5,-2\n"2",3,4.25'],
  ['labels, units and remarks', 'name,a,b,note\n,-,kg,\nfirst,1.5,-2,good\nsecond,3,4.25,good'],
  ['a filtered frame', ',a,b\n7,1.5,-2.0\n2,3.0,4.25'],
  ['a filtered frame with numbered columns', ',0,1\n7,1.5,-2.0\n2,3.0,4.25'],
  ['years for columns', ',2020,2021\n0,1.5,-2.0\n1,3.0,4.25'],
  ['years above words', ',2020,2021\nx,1.5,-2.0\ny,3.0,4.25'],
  ['an index of decimals', ',a,b\n0.1,1.5,-2.0\n0.2,3.0,4.25'],
  ['a frame saved twice', ',Unnamed: 0,a,b\n0,0,1.5,-2.0\n1,1,3.0,4.25'],
  ['a frame saved twice, then without its index', 'Unnamed: 0,a,b\n7,1.5,-2.0\n2,3.0,4.25'],
  ['dates', ',a,b\n2024-01-01,1.5,-2.0\n2024-01-02,3.0,4.25'],
  ['times and tabs', 't\t0\t1\n2024-01-01 00:00:00+01:00\t1.5\t-2.0\n2024-01-01 01:00:00+01:00\t3.0\t4.25'],
  ['dates and no header', '2024-01-01,1.5,-2.0\n2024-01-02,3.0,4.25'],
  ['two levels of index', ',,a,b\n0,0,1.5,-2.0\n0,1,3.0,4.25'],
  ['a level of words inside one of numbers', 'k,g,a,b\n1,x,1.5,-2.0\n1,y,3.0,4.25'],
  ['two levels of columns', ',u,u\n,0,1\n0,1.5,-2.0\n1,3.0,4.25'],
  ['write.csv of some rows', '"","a","b"\n"7",1.5,-2\n"2",3,4.25'],
  ['write.csv2', '"";"2020";"2021"\n"1";1,5;-2\n"2";3;4,25'],
  ['write.table', '"V1" "V2"\n"1" 1.5 -2\n"2" 3 4.25'],
  ['write.table without column names', '"1" 1.5 -2\n"2" 3 4.25'],
  ['write.table without row names', '"2020" "2021"\n1.5 -2\n3 4.25'],
  ['dlmwrite with offsets', ',,\n,1.5,-2\n,3,4.25'],
  ['an empty first column', ',1.5,-2\n\n,3,4.25'],
])('%s', (_, text) => {
  expect(read(text)).toEqual([
    [1.5, -2],
    [3, 4.25],
  ]);
});

test.each([
  ['1,2,3\n4,5', 'line 2: 2 numbers, but line 1 has 3'],
  ['NaN\n2', 'line 1, column 1: "NaN" is not a finite number'],
  ['nan,nan\n1.5,2', 'line 1, column 1: "nan"'],
  ['#DIV/0!,1\n1.5,2', '"#DIV/0!"'],
  ['about 1.5\n2', '"about 1.5"'],
  ['l.5,2\n3.5,4', '"l.5"'],
  ['1.5,,3\n4,5,6', 'line 1, column 2: the cell is empty'],
  ['a,b,c\n1.5,2,\n3,4,', 'column 3: the cell is empty'],
  ['1.234,5;2\n3;4', 'thousands separator'],
  ['1,234\t2\n3\t4', 'may mark decimals or thousands'],
  ['1,5;2.5\n3;4', "does not use the file's decimal mark"],
  ['x\n1.5\n""\n2.5', 'line 3: the cell is empty'],
  [',a,b\n,1.5,2.5\nx,3.5,4.5\ny,1.5,2.5', 'line 2, column 1: the cell is empty'],
  ['4+1i,2\n1,0-1i', '"4+1i" is complex'],
  [' (4.0e+00+1.0e+00j)\n (1.0e+00+0.0e+00j)', 'is complex'],
  [' 4.0e+00 2.5e+00\n 2.5e+00', 'line 2: 1 number, but line 1 has 2'],
  [',a\n2024-01-01,1.5\n2024-01-02,2.5\nTotal,4.0', 'column 1: "2024-01-01" is not a finite number'],
  ['1e999', 'too large'],
  ['"1,2\n3.5,4', 'line 1: a quote is not closed'],
  ['a,b\n', 'holds no numbers'],
  ['\n\n', 'holds no numbers'],
  ['%%MatrixMarket matrix coordinate\n2 2 1\n1 1 5', 'Matrix Market'],
])('%j is refused', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('truth values alone are ones and zeros', () => {
  expect(read('"","V1","V2"\n"1",TRUE,FALSE').flat()).toEqual([1, 0]);
  expect(read('c\nFalse\nTrue').flat()).toEqual([0, 1]);
});

test('a table with two readings asks, unless the layout or the digits decide', () => {
  const [yes, never] = [({ likely }) => likely, ({ likely }) => likely && expect.unreachable()];
  expect(read('1,5\n2,25')).toEqual([
    [1, 5],
    [2, 25],
  ]);
  expect(read('1,5\n2,25', {}, yes)).toEqual([[1.5], [2.25]]);
  expect(read('1,5\n2,25', { decimal: ',' }, never)).toEqual([[1.5], [2.25]]);
  expect(read('1,05\n2,25', {}, never)).toEqual([[1.05], [2.25]]);
  expect(read('0,1\n0.5,2', {}, yes)).toEqual([[0.5, 2]]);
  expect(read('0,1\n0.5,2', { skipRows: 0 }, never)).toEqual([
    [0, 1],
    [0.5, 2],
  ]);
});

test('a matrix survives every way of saving it', () => {
  const entry = fc.oneof(
    fc.integer({ min: -999, max: 999 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((v) => v + 0),
  );
  const matrices = fc
    .integer({ min: 1, max: 4 })
    .chain((p) => fc.array(fc.array(entry, { minLength: p, maxLength: p }), { minLength: 1, maxLength: 4 }));
  const style = fc.record({
    separator: fc.constantFrom(',', ', ', ';', '; ', '\t', ' ', '   '),
    comma: fc.boolean(),
    quote: fc.constantFrom('', '"'),
    title: fc.constantFrom('', 'My data\n\n', '# 3 by 3\n', 'Results of run 7, final\n'),
    header: fc.boolean(),
    gap: fc.constantFrom('\n', '\n\n', ' \n'),
  });
  const property = fc.property(matrices, style, (rows, { separator, comma, quote, title, header, gap }) => {
    const mark = comma && (quote || !separator.includes(',')) ? ',' : '.';
    const cells = rows.map((row) => row.map((value) => quote + value.toExponential(16).replace('.', mark) + quote));
    const lines = header ? [rows[0].map((_, j) => `v${j}`), ...cells] : cells;
    expect(read(title + lines.map((line) => line.join(separator)).join(gap))).toEqual(rows);
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
});

test('any text gives finite numbers or an InputError', () => {
  const soup = fc.string({ unit: fc.constantFrom(...'0112,,;. \t\n\n"-ea#|', 'NaN', 'sep='), maxLength: 14 });
  let accepted = 0;
  const property = fc.property(fc.oneof(soup, soup, fc.string({ unit: 'binary' })), fc.boolean(), (text, unusual) => {
    try {
      const { rows, columns, entries } = parseTable(text, 'Z.csv', {}, () => unusual);
      expect(entries.length).toBe(rows * columns);
      expect(entries.length > 0 && entries.every(Number.isFinite)).toBe(true);
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 4000 });
  expect(accepted).toBeGreaterThan(120);
});
