// What the families build their cases and controls from.
import { PROBLEM_FORMAT } from '../../../src/formats/problem-file.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import type { FactorKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import type { SolverOptions } from '../../../src/riptrm/options.ts';
import type { Draw } from '../../cases/draw.ts';
import { drawManifold } from '../../geometry/cases.ts';
import type { Pair, Setup } from '../setup.ts';
import { range, sum } from './formulas.ts';

/** Minimise f from x, subject to g ≥ 0. The manifold is Euclidean unless another is named. */
export interface Statement {
  readonly manifold?: ManifoldSpec;
  readonly f: string | Polynomial;
  readonly g?: readonly (string | Polynomial)[];
  readonly x: number[];
}

export function problemOf({ f, g = [], x, manifold }: Statement): Setup['problem'] {
  const [objective, ...constraints] = [f, ...g].map((h) => (typeof h === 'string' ? sum(h) : { polynomial: h }));
  manifold ??= { kind: 'euclidean', n: x.length };
  return { format: PROBLEM_FORMAT, manifold, objective, constraints, start: { x } };
}

/** One method on a problem that violates an assumption, and on the same problem with a `repair`. */
export const withRepair = (statement: Statement, repair: Partial<Statement>, method: Omit<Setup, 'problem'>): Pair => ({
  case: { problem: problemOf(statement), ...method },
  control: { problem: problemOf({ ...statement, ...repair }), ...method },
});

/** A sound setup, and the same with a faulty part. */
export const withFault = (control: Setup, fault: Partial<Setup>): Pair => ({ case: { ...control, ...fault }, control });

/** The start's coordinates from the third on, which only pad the dimension. */
export const drawPadding = (draw: Draw, n: number, values = [0, 1]): number[] =>
  range(2, n).map((i) => draw.pick(`start ${i}`, values));

export const drawKind = (draw: Draw, kind: FactorKind): ManifoldSpec =>
  drawManifold(draw, { kind, factorKinds: [] }, 2);

/** A healthy run needs about a third of this budget. */
export const SHORT_RUN: Partial<SolverOptions> = { step: 'tcg', tolerance: 1e-6, maxIterations: 150 };

/** One inner loop that never ends, as in the paper's lemmas. It may travel far. */
export const HELD_MU = {
  options: { step: 'tcg', maxRadius: 1e6, maxIterations: 30 },
  schedule: { kind: 'held' },
} as const;
