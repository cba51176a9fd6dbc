import { compilePolynomials } from '../../../src/functions/polynomial.ts';

/** Minimise the polynomial f subject to each g ≥ 0, on a manifold or on ℝⁿ. */
export const problemOn = (manifold, f, ...g) =>
  compilePolynomials({
    manifold: typeof manifold === 'number' ? { kind: 'euclidean', n: manifold } : manifold,
    objective: { polynomial: f },
    constraints: g.map((polynomial) => ({ polynomial })),
  });

export const vector = (...entries) => Float64Array.from(entries);

/** The product with a diagonal matrix. */
export const diagonal =
  (...entries) =>
  (v) =>
    v.map((entry, k) => entries[k] * entry);
