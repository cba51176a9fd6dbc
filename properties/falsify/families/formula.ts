// Formulas as trees. One printer turns them into the text that a problem file holds.
import type { Polynomial } from '../../../src/formats/problem.ts';

/** From the loosest to the tightest. */
const OPERATORS = [' + ', ' * ', ' / ', '^'] as const;

export type Formula =
  | number
  | { readonly name: string; readonly argument?: Formula }
  | { readonly operator: (typeof OPERATORS)[number]; readonly operands: readonly Formula[] };

export const coordinate = (i: number): Formula => ({ name: `x[${i}]` });
export const call = (name: 'abs' | 'cos' | 'diff' | 'exp' | 'sin' | 'sumsq' | 'vec', argument: Formula): Formula => ({
  name,
  argument,
});
export const product = (...operands: Formula[]): Formula => ({ operator: ' * ', operands });
export const quotient = (above: Formula, below: Formula): Formula => ({ operator: ' / ', operands: [above, below] });
export const power = (base: Formula, n: number): Formula => (n === 1 ? base : { operator: '^', operands: [base, n] });

const termOf = ([a, ...indices]: readonly number[]): Formula =>
  product(a, ...[...new Set(indices)].map((i) => power(coordinate(i), indices.filter((j) => j === i).length)));

export const sum = (...parts: (Formula | Polynomial)[]): Formula => ({
  operator: ' + ',
  operands: parts.flatMap((part) => (Array.isArray(part) ? part.map(termOf) : [part as Formula])),
});

/** With brackets only where the operator `around` it binds tighter, and without factors of 1. */
export function print(formula: Formula, around = 0): string {
  if (typeof formula === 'number') return String(formula);
  if ('name' in formula)
    return formula.argument === undefined ? formula.name : `${formula.name}(${print(formula.argument)})`;
  const { operator, operands } = formula;
  const rank = OPERATORS.indexOf(operator);
  const text = operands.map((operand) => print(operand, rank)).join(operator);
  const tidy = text.replace(/(?<=^-?|\* )1 \* /g, '').replaceAll('+ -', '- ');
  return rank < around ? `(${tidy})` : tidy;
}
