// Which constraints are active at a witness. It is exact, so only rounding stands between a value and 0.
import { entrywise, mapVector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { NEAR } from '../measure/tolerance.ts';
import { restrict } from '../local/restriction.ts';
import { spanOf, type Span } from '../local/span.ts';
import { moveFor, type Balance } from './balance.ts';
import { Scaled } from './scaled.ts';
import type { CriticalCone, Face } from './second-order.ts';
import type { Units } from './units.ts';

export interface ActiveSet {
  readonly witness: Balance;
  readonly scaled: Scaled;
  /** The largest curvature that `scaled` can have. */
  readonly stiffness: number;
  readonly active: readonly number[];
  /** The active inequalities whose multipliers are 0. */
  readonly degenerate: readonly number[];
  /** Of the active gradients. */
  readonly span: Span;
  readonly licq: boolean | undefined;
  /** Undefined if Hess L is not finite. */
  cone(): CriticalCone | undefined;
}

export function activeSetAt(witness: Balance, units: Units): ActiveSet {
  const { model, y, error } = witness;
  const { g, isEquality, jacobian } = model;
  const fresh = Scaled.isPlain(units.lengths) && witness.scaled.isPlain;
  const scaled = fresh ? witness.scaled : new Scaled(model, units.lengths);
  const { lengths, unit } = scaled;
  // Rounding in grad L may have moved the witness, or its multipliers.
  const moved = jacobian.rowLengths(
    mapVector(moveFor(error, units), (size, k) => Math.min(size, NEAR.digits * model.trusted[k])),
  );
  const [pushed, slack] = [jacobian.rowLengths(entrywise(entrywise(unit, unit), error)), scaled.slack()];
  const active = [...g.keys()].filter((i) => isEquality[i] || y[i] > 0 || g[i] <= NEAR.slack * (slack[i] + moved[i]));
  const isDegenerate = (i: number): boolean =>
    !isEquality[i] && !(y[i] * lengths[i] > (NEAR.slack * pushed[i]) / lengths[i]);
  const held = active.filter((i) => lengths[i] > 0);
  const span =
    fresh && held.length === witness.held.length && witness.held.every((i) => y[i] !== 0 || isEquality[i])
      ? witness.span
      : spanOf(scaled, held);
  function cone(): CriticalCone | undefined {
    const hessian = scaled.hessian(y);
    if (!hessian) return undefined;
    const faceOf = (span: Span): Face => ({ span, curvatures: restrict(hessian, span) });
    const [tight, walls] = [faceOf(span), held.filter(isDegenerate)];
    const firm = held.filter((i) => !isDegenerate(i));
    const loose = once(() => (walls.length > 0 ? faceOf(spanOf(scaled, firm)) : tight));
    return { gradients: scaled, hessian, held, walls, tight, loose };
  }
  return {
    witness,
    scaled,
    stiffness: units.objective / units.lengths.reduce((least, length) => Math.min(least, length), Infinity) ** 2,
    active,
    degenerate: active.filter(isDegenerate),
    span,
    licq: held.length === active.length && span.independent,
    cone: once(cone),
  };
}
