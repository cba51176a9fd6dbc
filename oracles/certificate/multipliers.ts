// The multipliers that fit a point best.
import { mapVector, norm, padded, subtract, zeros, type Vector } from '../../src/linalg/vector.ts';
import { gramOf } from '../local/gram.ts';
import { gradientIn, isAffordable } from '../local/span.ts';
import { DENSE, ITERATIVE, LANCZOS } from '../measure/tolerance.ts';
import type { Model } from './model.ts';
import { nonnegativeLeastSquares } from './nonnegative-least-squares.ts';
import type { Scaled } from './scaled.ts';
import { ACTIVE_REACH } from './thresholds.ts';

/** Pivoting takes a few rounds beside a KKT point. After this many, its fit so far is used, or the dense one. */
const ROUNDS = 50;

function fitWrittenOut(scaled: Scaled, chosen: readonly number[], gaps: Vector, target: Vector): Vector {
  const [{ model, size }, height, y] = [scaled, scaled.size + chosen.length, zeros(gaps.length)];
  const columns = chosen.map((i, k) => padded(height, 0, gradientIn(scaled, i)).fill(gaps[i], size + k, size + k + 1));
  const isFree = chosen.map((i) => model.isEquality[i] === 1);
  nonnegativeLeastSquares(columns, padded(height, 0, target), isFree).forEach((weight, k) => (y[chosen[k]] = weight));
  return y;
}

/**
 * Block principal pivoting (Júdice and Pires, 1994): fit some multipliers freely, and exchange all that are on the wrong
 * side. After three rounds that do not lower their number, only one is exchanged, which rules out a cycle.
 */
function fitFromProducts(scaled: Scaled, chosen: readonly number[], gaps: Vector, target: Vector): Vector {
  const { model, lengths, size } = scaled;
  const mayWrite = isAffordable(chosen.length, size + chosen.length);
  const isUsed = mapVector(gaps, (gap, i) => Number(gap <= ACTIVE_REACH * lengths[i]));
  let y = zeros(gaps.length);
  for (let round = 0, fewest = Infinity, tries = 0; round < ROUNDS; round++) {
    const used = chosen.filter((i) => isUsed[i]);
    const [{ solve, along, spread }, rounding] = [gramOf(scaled, used, gaps), ITERATIVE.rounding * norm(target)];
    const { x, end } = solve(along(target), rounding, mayWrite ? ITERATIVE.quickFit : LANCZOS.most);
    y = spread(x);
    if (end === 'limit') break;
    const rest = subtract(target, scaled.combination(y));
    const [gains, least] = [scaled.slopesAlong(rest), rounding + ITERATIVE.fit * norm(rest)];
    const breach = (i: number): number => (isUsed[i] ? -y[i] * lengths[i] : gains[i] / Math.hypot(lengths[i], gaps[i]));
    const wrong = chosen.filter((i) => !model.isEquality[i] && breach(i) > least);
    if (wrong.length === 0) return model.clipped(y);
    if (wrong.length < fewest) [fewest, tries] = [wrong.length, 0];
    for (const i of tries++ <= 3 ? wrong : wrong.slice(-1)) isUsed[i] = 1 - isUsed[i];
  }
  return mayWrite ? fitWrittenOut(scaled, chosen, gaps, target) : model.clipped(y);
}

/**
 * The y that makes ‖grad L‖² + Σ (y_i g_i)² least, from the constraints within `reach` times the problem's own size.
 * Only an equality's may be negative, and the sum is over the others.
 */
export function fitMultipliers(scaled: Scaled, reach: number): Vector {
  const { model, lengths, length } = scaled;
  const slack = scaled.slack();
  const gaps = mapVector(model.g, (g, i) => (model.isEquality[i] || g <= slack[i] ? 0 : g / length));
  const chosen = [...gaps.keys()].filter((i) => lengths[i] > 0 && gaps[i] <= reach * lengths[i]);
  const fit = model.rows || chosen.length <= DENSE.rows ? fitWrittenOut : fitFromProducts;
  return chosen.length > 0 ? fit(scaled, chosen, gaps, scaled.times(model.gradient)) : zeros(gaps.length);
}

/** The KKT residual in the user's units, without the distance from the manifold. */
export function residualOf(model: Model, y: Vector): number {
  const parts = mapVector(model.g, (g, i) =>
    model.isEquality[i] ? g : Math.hypot(Math.min(0, g), Math.min(0, y[i]), y[i] * g),
  );
  return Math.hypot(norm(model.gradL(y)), norm(parts));
}
