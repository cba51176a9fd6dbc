// Numbers, polynomials and cases in a form that a reader can check by hand.
import { polynomialSchema, type Polynomial } from '../../src/formats/problem.ts';
import { isRecord } from '../../src/formats/strict.ts';
import { manifoldName } from '../../src/registry/index.ts';
import { formulaText } from '../solver/formula.ts';
import { formulaProblemSchema, type FormulaProblem } from '../solver/planted.ts';
import { anyManifoldSchema } from '../subject/description.ts';

/** No reader checks more by hand. */
const LONGEST_LIST = 64;

/** Up to `digits` significant digits, in the shortest notation. */
export function formatNumber(value: number, digits = 12): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e6) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

export function formatPolynomial(terms: Polynomial): string {
  const text = terms.slice(0, LONGEST_LIST).map(([coefficient, ...indices], k) => {
    const powers = [...new Set(indices)].map((index) => {
      const power = indices.filter((other) => other === index).length;
      return power === 1 ? `x${index}` : `x${index}^${power}`;
    });
    const size = Math.abs(coefficient) === 1 && powers.length > 0 ? [] : [formatNumber(Math.abs(coefficient))];
    const sign = coefficient < 0 ? (k === 0 ? '-' : ' - ') : k === 0 ? '' : ' + ';
    return sign + [...size, ...powers].join('·');
  });
  return (text.join('') || '0') + (terms.length > LONGEST_LIST ? ` + … (${terms.length} terms)` : '');
}

export function formatValue(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value);
  if (isRecord(value))
    return Object.entries(value)
      .map(([key, entry]) => `${key} = ${formatValue(entry)}`)
      .join(', ');
  if (!Array.isArray(value)) return String(value);
  const rest = value.length > LONGEST_LIST ? `, … (${value.length} in all)` : '';
  return `[${value.slice(0, LONGEST_LIST).map(formatValue).join(', ')}${rest}]`;
}

export type Row = [label: string, text: string];

/** The rows that have something to say. */
export const presentRows = (rows: readonly (readonly [string, string | false | undefined])[]): Row[] =>
  rows.filter((row): row is Row => Boolean(row[1]));

export const truncated = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most)}…` : text;

function rowsOfProblem({ manifold, objective, constraints, lower = [], upper = [] }: FormulaProblem): Row[] {
  const end = (bound: number | null | undefined, before = '', after = ''): string =>
    typeof bound === 'number' ? before + formatNumber(bound) + after : '';
  const bounds = lower
    .map((low, k) => `${end(low, '', ' ≤ ')}x${k}${end(upper[k], ' ≤ ')}`)
    .filter((text) => text.includes('≤'));
  return presentRows([
    ['manifold', manifoldName(manifold)],
    ['minimise', formulaText(objective, formatPolynomial)],
    ...constraints.map((g, i): Row => [`g[${i}]`, `${formulaText(g, formatPolynomial)} ${g.equality ? '=' : '≥'} 0`]),
    ['bounds', bounds.join(', ')],
  ]);
}

function rowsOfField(label: string, value: unknown): Row[] {
  const spec = label === 'manifold' ? anyManifoldSchema.safeParse(value).data : undefined;
  if (spec) return [[label, spec.kind === 'own' ? spec.name : manifoldName(spec)]];
  const terms = label === 'f' ? polynomialSchema.safeParse(value).data : undefined;
  if (terms) return [[label, formatPolynomial(terms)]];
  const problem = isRecord(value) && 'objective' in value ? formulaProblemSchema.safeParse(value).data : undefined;
  if (problem)
    return [...(label === 'problem' ? [] : [[label, 'the problem below'] as Row]), ...rowsOfProblem(problem)];
  if (label === 'problem') return [[label, JSON.stringify(value)]];
  if (isRecord(value) && Object.values(value).every(isRecord)) return describeCase(value);
  return [[label, formatValue(value)]];
}

/** A case as labelled lines, with manifolds by name and polynomials in ordinary notation. */
export function describeCase(input: unknown): Row[] {
  if (!isRecord(input)) return [['case', formatValue(input)]];
  return Object.entries(input).flatMap(([label, value]) => (value === undefined ? [] : rowsOfField(label, value)));
}

/** Labelled rows as aligned plain text, for the reports that have no layout of their own. */
export function alignRows(rows: readonly Row[], paintLabel = (label: string): string => label): string[] {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.flatMap(([label, text]) =>
    text.split('\n').map((line, k) => `${paintLabel((k === 0 ? label : '').padEnd(width))}  ${line}`),
  );
}

/** The first names, and how many are left out. Three ids of laws fill a line. */
export const firstFew = (names: readonly string[], most = 3): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
