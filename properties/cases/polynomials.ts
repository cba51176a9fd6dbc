// Polynomial algebra, for building objectives and constraints.
import type { Polynomial } from '../../src/formats/problem.ts';
import { joined } from '../../src/linalg/vector.ts';
import { tidyNumber } from './round.ts';

export const constant = (value: number): Polynomial => [[value]];

export const scaled = (factor: number, p: Polynomial): Polynomial =>
  p.map((term) => term.with(0, tidyNumber(factor * term[0])));

/** Terms are left as they come: unsorted, and with like terms apart. */
export const multiplied = (...factors: Polynomial[]): Polynomial =>
  factors.reduce(
    (p, q) => joined(p, (a) => q.map((b) => [tidyNumber(a[0] * b[0])].concat(a.slice(1), b.slice(1)))),
    constant(1),
  );

/** The sum, with like terms collected and those that cancel left out. */
export function summed(...parts: Polynomial[]): Polynomial {
  const collected = new Map<string, { total: number; size: number; indices: number[] }>();
  for (const [a, ...indices] of joined(parts, (part) => part)) {
    const key = indices.sort((i, j) => i - j).join();
    const { total, size } = collected.get(key) ?? { total: 0, size: 0 };
    collected.set(key, { total: total + a, size: size + Math.abs(a), indices });
  }
  const terms = [...collected.values()].map(({ total, size, indices }) => [tidyNumber(total, size), ...indices]);
  const kept = terms.filter(([a]) => a !== 0);
  return kept.length > 0 ? kept : constant(0);
}
