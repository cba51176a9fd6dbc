// Polynomials and expressions for the families' problems.
import type { Polynomial } from '../../../src/formats/problem.ts';

export const range = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from) }, (_, k) => from + k);

/** The term a·x_i^power. */
export const monomial = (a: number, i: number, power: number): number[] => [a, ...Array<number>(power).fill(i)];

/** Σ x_i² for `from` ≤ i < `to`, times a. */
export const sumOfSquares = (from: number, to: number, a = 1): Polynomial =>
  range(from, to).map((i) => monomial(a, i, 2));

function termOf([a, ...indices]: readonly number[]): string {
  const powerOf = (i: number): string => `x[${i}]^${indices.filter((j) => j === i).length}`.replace(/\^1$/, '');
  return [a, ...[...new Set(indices)].map(powerOf)].join(' * ');
}

/** The sum as an expression, without factors of 1. */
export const sum = (...parts: (string | Polynomial)[]): string =>
  parts
    .flatMap((part) => (typeof part === 'string' ? part : part.map(termOf)))
    .join(' + ')
    .replace(/(?<![\d.^])1 \* /g, '')
    .replaceAll('+ -', '- ');
