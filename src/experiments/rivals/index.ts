import type { RivalSolver } from './method.ts';
import { ralm } from './ralm.ts';
import { ripm } from './ripm.ts';
import { rsqo } from './rsqo.ts';

/** The solvers that the paper compares RIPTRM with. Plain `rsqo` has δ = 1e-4, the better of the paper's two values. */
export const COMPARISON_METHODS = {
  ralm,
  rsqo: rsqo(1e-4),
  'rsqo-1e-2': rsqo(1e-2),
  ripm,
} satisfies Record<string, RivalSolver>;

export type ComparisonName = keyof typeof COMPARISON_METHODS;
