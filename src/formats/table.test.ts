import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toRows } from '../linalg/matrix.ts';
import { InputError } from './input-error.ts';
import { parseTable } from './table.ts';

function read(text, layout?) {
  const { rows, entries } = parseTable(text, 'Z.csv', layout).matrix;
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
  ['labels that begin like comments', 'name,a,b\n% fat,1.5,-2\n"# of eggs",3,4.25'],
  ['such a label in the last row', ',a,b\nsalt,1.5,-2\n% fat,3,4.25'],
  ['such labels in every row', 'name;a;b\n% salt;1,5;-2\n% fat;3;4,25'],
  ['such labels, and remarks', 'name,a,b,note\n% fat,1.5,-2,good\nsalt,3,4.25,good'],
  ['a frame between spaces', ' 0 1\nx 1.5 -2\ny 3 4.25'],
  ['units that are signs', 'name,a,b\n,-,$\nx,1.5,-2\ny,3,4.25'],
  ['labels that begin with a digit', 'firm,a,b\nIBM,1.5,-2\n3M,3,4.25'],
  ['a row that is commented out', '1.5,-2\n# 7,8\n% 7,8\n3,4.25'],
  ['line breaks in quoted cells', 'name,"mass\n(kg)","a ""b""\n\n# 2"\n"New\nYork",1.5,-2\nRome,3,4.25'],
  ['a line break in a quoted header', '"mass\n(kg)"\t"size"\n1.5\t-2\n3\t4.25'],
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
  ['1.5,2\n#####,4\n3,4', 'line 2, column 1: "#####"'],
  ['1,5;2\n#N/D;4\n3;4', 'line 2, column 1: "#N/D"'],
  ['1,5;2\n#¡DIV/0!;4\n3;4', 'line 2, column 1: "#¡DIV/0!"'],
  ['1,5;2\n#ЗНАЧ!;4\n3;4', 'line 2, column 1: "#ЗНАЧ!"'],
  ['1.234;567\n12.000;4', 'line 1: the point in "1.234" may mark decimals or thousands; set "decimal": "."'],
  ['about 1.5\n2', '"about 1.5"'],
  ['l.5,2\n3.5,4', '"l.5"'],
  ['1.5,,3\n4,5,6', 'line 1, column 2: the cell is empty'],
  ['a,b,c\n1.5,2,\n3,4,', 'column 3: the cell is empty'],
  ['1.234,5;2\n3;4', 'thousands separator'],
  ['1,234\t2\n3\t4', 'may mark decimals or thousands'],
  ['1,5;2.5\n3;4', "does not use the file's decimal mark"],
  ['x\n1.5\n""\n2.5', 'line 3, column 1: the cell is empty'],
  [',a,b\n,1.5,2.5\nx,3.5,4.5\ny,1.5,2.5', 'line 2, column 1: the cell is empty'],
  ['4+1i,2\n1,0-1i', '"4+1i" is complex'],
  [' (4.0e+00+1.0e+00j)\n (1.0e+00+0.0e+00j)', 'is complex'],
  [' 4.0e+00 2.5e+00\n 2.5e+00', 'line 2: 1 number, but line 1 has 2'],
  [',a\n2024-01-01,1.5\n2024-01-02,2.5\nTotal,4.0', 'line 4: this may be a row of totals'],
  ['1e999', 'too large'],
  ['1.5,TRUE,2\n2.5,FALSE,3', 'line 1, column 2: "TRUE" is not a number; set "truthValues"'],
  ['"1,2\n3.5,4', 'line 1: a quote is not closed'],
  ['a,b\n', 'holds no numbers'],
  ['\n\n', 'holds no numbers'],
  ['a,b\n1.5,2\n,\n3,4', 'line 3: every cell is empty'],
  ['a,b\n,\n3.5,4', 'line 2: every cell is empty'],
  ['1.5\t2\n\t\n3\t4', 'line 2: every cell is empty'],
  [',a,b\nUS,,\nFR,3.5,4', 'line 2, column 2: the cell is empty'],
  ['name,a,b\nsalt,1.5,2\n% fat,,', 'line 3, column 2: the cell is empty'],
  ['name,a,b\nUS,1.5,NaN\nFR,3.5,4', 'line 2, column 3: "NaN"'],
  ['name,a\nUS,1.5\nFR,2\nTotal,3.5', 'line 4: this may be a row of totals'],
  ['US,NaN,NaN\nFR,3.5,4', 'line 1, column 2: "NaN"'],
  ['a;b;c\n1,5;2;\n3;4;', 'line 2, column 3: the cell is empty'],
  ['name,a,b\n# of eggs,1,2\nsalt,3,4', 'line 2: this may be a comment or a row'],
  ['US,1.5,oops\nFR,3.5,4\nDE,1,2', /line 1: .* a damaged row or a header.*"skipRows": 1/],
  ['New York 1.5 2\nRome 3.5 4', 'line 1: the line that begins with "New"'],
  ['US 1\nFR 3 4\nDE 5 6', 'line 1: the line that begins with "US"'],
  ['x y z\nUS 1 2 3 note\n4 5 6\n7 8 9', 'line 2: the line that begins with "US"'],
  ['mean,2.5\n1,2,3\n4,5,6', 'line 1: the line that begins with "mean"'],
  ['"title\n1.5,2\n"3",4\n5,6', 'line 1: a quote is not closed'],
  ['1,234\n12', 'may mark decimals or thousands'],
])('%j is refused', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('between semicolons, a point marks decimals if any cell or the key says so', () => {
  expect(read('1.125;0.125')).toEqual([[1.125, 0.125]]);
  expect(read('1.125;2', { decimal: '.' })).toEqual([[1.125, 2]]);
});

test('truth values alone are ones and zeros', () => {
  expect(read('"","V1","V2"\n"1",TRUE,FALSE').flat()).toEqual([1, 0]);
  expect(read('c\nFalse\nTrue').flat()).toEqual([0, 1]);
});

test.each([
  ['1,5\n2,25', 'mark decimals', [1.5, 2.25]],
  ['3,1e+06\n7,2e+06\n5,40', 'mark decimals', [3.1e6, 7.2e6, 5.4]],
  ['2020,01\n2020,02', 'mark decimals', [2020.01, 2020.02]],
  ['0,1\n0.5,2', 'header', [0.5, 2]],
  ['2019 2020\n15 25', 'header', [15, 25]],
  ['country,2019,2020\nUS,1.5,2.5\nFR,3.5,4.5', 'header', [1.5, 2.5, 3.5, 4.5]],
  ['dose;0,1;0,2\nA;1,5;2,5', 'header', [1.5, 2.5]],
  ['US 1,5\nFR 2,25', 'end a label', [1.5, 2.25]],
  ['a,b,ok\n1.5,2,TRUE\n2.5,3,FALSE', 'truth values', [1.5, 2, 1, 2.5, 3, 0]],
  ['true,1.5\nfalse,2.5', 'truth values', [1, 1.5, 0, 2.5]],
  ['a\n1.5\n\n\n2.5\n\n4\n\n', 'empty cell', [1.5, 0, 0, 2.5, 0, 4]],
  ['year,a\n2019,7\n2020,9', 'index', [7, 9]],
])('%j has two readings, and a key chooses each', (text, question, second) => {
  const doubt = parseTable(text, 'Z.csv').doubts.find((each) => each.question.includes(question));
  expect(read(text, doubt.layouts[0])).toEqual(read(text));
  expect(read(text, doubt.layouts[1]).flat()).toEqual(second);
});

test.each([
  ['1,5\n2\n3,25', [1.5, 2, 3.25]],
  ['1,05\n2,5', [1.05, 2.5]],
  ['1,50E+00\n2,25E+00', [1.5, 2.25]],
])('%j can only be a column of decimals', (text, column) => {
  expect(read(text)).toEqual(column.map((value) => [value]));
});

test('rows below those that give the layout are held to it', () => {
  const head = ',1.5,2.5,good\n'.repeat(300);
  expect(read(`${head},3,4,bad`).at(-1)).toEqual([3, 4]);
  expect(() => read(`${head}7,3,4,bad`)).toThrow('line 301: 3 numbers, but line 1 has 2');
  expect(() => read(`${head},3,4,5`)).toThrow('line 301: 3 numbers, but line 1 has 2');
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
  const property = fc.property(fc.oneof(soup, soup, fc.string({ unit: 'binary' })), (text) => {
    try {
      const { rows, columns, entries } = parseTable(text, 'Z.csv').matrix;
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
