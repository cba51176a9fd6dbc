// Which constraints are active at a witness. It is exact, so only rounding stands between a value and 0.
import { entrywise, mapVector } from '../../src/linalg/vector.ts';
import { spanOf, type Span } from '../local/span.ts';
import { moveFor, type Iterate } from './iterate.ts';
import { Scaled } from './scaled.ts';
import { MARGIN, NEAR } from './thresholds.ts';
import type { Units } from './units.ts';

export interface ActiveSet {
  readonly witness: Iterate;
  readonly scaled: Scaled;
  /** The largest curvature that `scaled` can have. */
  readonly stiffness: number;
  readonly active: readonly number[];
  /** The active inequalities whose multipliers are 0. */
  readonly degenerate: readonly number[];
  /** Of the active gradients. */
  readonly span: Span;
}

export function activeSetAt(witness: Iterate, units: Units): ActiveSet {
  const { model, y, error } = witness;
  const { g, isEquality, jacobian } = model;
  const scaled = new Scaled(model, units.lengths);
  const { lengths, unit } = scaled;
  // Rounding in grad L may have moved the witness, or its multipliers.
  const moves = mapVector(moveFor(error, units), (size, k) => Math.min(size, NEAR.digits * model.trusted[k]));
  const moved = jacobian.rowLengths(moves);
  const [pushed, slack] = [jacobian.rowLengths(entrywise(entrywise(unit, unit), error)), scaled.slack()];
  const active = [...g.keys()].filter((i) => isEquality[i] || y[i] > 0 || g[i] <= MARGIN * (slack[i] + moved[i]));
  const isDegenerate = (i: number): boolean =>
    !isEquality[i] && !(y[i] * lengths[i] > (MARGIN * pushed[i]) / lengths[i]);
  const isKnown = scaled.isPlain && witness.scaled.isPlain && String(active) === String(witness.held);
  const span = isKnown ? witness.span : spanOf(scaled, active);
  const stiffness = units.objective / units.lengths.reduce((least, length) => Math.min(least, length), Infinity) ** 2;
  return { witness, scaled, stiffness, active, degenerate: active.filter(isDegenerate), span };
}
