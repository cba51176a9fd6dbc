import { addScaled, dot, entrywise, mapVector, scale, subtract, sum, type Vector } from '../../linalg/vector.ts';
import { iterateAt, lagrangianEgrad, gradientNorm, pointAt, spectrumAt, type Iterate } from '../../riptrm/iterate.ts';
import type { RivalSolver } from './method.ts';
import { barrierHessian } from '../../riptrm/barrier.ts';

// The constants are those of the RIPTRM authors' implementation.
const SUFFICIENT_DECREASE = 1e-4;
const MAX_HALVINGS = 50;
/** The share of the start's centrality that iterates must keep. It tends from the first of these to the second. */
const [FIRST_CENTRALITY, LAST_CENTRALITY] = [0.9, 0.5];

/** ‖F‖² for the KKT field F = (grad L, s − g, y∘s). */
function fieldSquare(iterate: Iterate, s: Vector): number {
  const { y, values } = iterate;
  const [infeasibility, products] = [subtract(s, values.constraints), entrywise(y, s)];
  return gradientNorm(iterate) ** 2 + dot(infeasibility, infeasibility) + dot(products, products);
}

/** The least product y_i·s_i over their mean: 1 on the central path. */
function centrality(y: Vector, s: Vector): number {
  const products = entrywise(y, s);
  return products.reduce((least, product) => Math.min(least, (y.length * product) / sum(products)), 1);
}

/** Newton's direction for F = (0, 0, target), with ds and dy eliminated. */
function newtonDirection(iterate: Iterate, s: Vector, target: number): { dx: Vector; dy: Vector; ds: Vector } {
  const { y, space, values } = iterate;
  const g = values.constraints;
  const weights = mapVector(y, (yi, i) => yi / s[i]);
  const { values: eigenvalues, coordinates, expand } = spectrumAt(iterate, barrierHessian(iterate, weights));
  const shifted = mapVector(y, (yi, i) => yi + target / s[i] - weights[i] * g[i]);
  const c = coordinates(space.gradient(lagrangianEgrad(iterate, shifted)));
  const dx = expand(mapVector(c, (ci, k) => (ci === 0 ? 0 : -ci / eigenvalues[k])));
  const slopes = values.jacobian(dx);
  return {
    dx,
    dy: mapVector(y, (yi, i) => (target - yi * (g[i] + slopes[i])) / s[i]),
    ds: mapVector(s, (si, i) => g[i] + slopes[i] - si),
  };
}

/**
 * The Riemannian interior point method with a line search (Lai and Yoshise, 2024, Algorithm 5): Newton's method on
 * the perturbed KKT field in x, y and slacks s, damped until ‖F‖² falls and the products y_i·s_i stay balanced.
 * It seeks a zero of F, so a saddle or a maximum attracts it as much as a minimum.
 */
export const ripm: RivalSolver = function* (problem, first) {
  let current = first;
  let s = first.y;
  const startCentrality = centrality(first.y, s);
  for (let share = FIRST_CENTRALITY; ; share = (share + LAST_CENTRALITY) / 2) {
    const square = fieldSquare(current, s);
    const gap = dot(current.y, s);
    const target = (Math.min(0.5, square ** 0.25) * gap) / Math.max(1, s.length);
    const { dx, dy, ds } = newtonDirection(current, s, target);
    const slope = 2 * (target * gap - square);

    for (let halvings = 0; ; halvings++) {
      if (halvings > MAX_HALVINGS) return;
      const size = 2 ** -halvings;
      const [y, slacks] = [addScaled(current.y, size, dy), addScaled(s, size, ds)];
      if (!y.every((yi, i) => yi > 0 && slacks[i] > 0) || centrality(y, slacks) < share * startCentrality) continue;
      const trial = iterateAt(pointAt(problem, current.manifold, current.space.retract(scale(size, dx))), y);
      if (!(fieldSquare(trial, slacks) < square + SUFFICIENT_DECREASE * size * slope)) continue;
      [current, s] = [trial, slacks];
      break;
    }
    yield current;
  }
};
