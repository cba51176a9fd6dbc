import type { Problem } from '../riptrm/problem.ts';
import type { Start } from '../riptrm/outer-iteration.ts';

export interface NamedStart extends Start {
  readonly name: string;
}

/** A problem, and the strictly feasible points that every solver is started from. */
export interface Instance {
  readonly problem: Problem;
  readonly starts: readonly NamedStart[];
}

/** a, b, …, z, aa, ab, …: the authors name their starts by letters. */
export const startName = (index: number): string =>
  (index >= 26 ? startName(Math.floor(index / 26) - 1) : '') + String.fromCharCode(97 + (index % 26));
