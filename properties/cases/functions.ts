import { SINGLE_EPSILON } from '../../oracles/measure/tolerance.ts';
import type { Polynomial, PolynomialProblem } from '../../src/formats/problem.ts';
import { polynomialValue } from '../../src/functions/polynomial.ts';
import { EPSILON, joined, listed, sum, type Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { featuresOf } from './chart.ts';
import type { Draw } from './draw.ts';
import { multiplied, scaled } from './polynomials.ts';
import { roundTo, tidyNumber } from './round.ts';

/** A polynomial on the manifold with a few terms, mostly of low degree. It is never symmetrised or collected. */
export function drawFunction(draw: Draw, manifold: ManifoldSpec): Polynomial {
  const features = featuresOf(manifold);
  const slopes = draw.numbers('slope', features.length);
  // The second feature, because the first is constant on skew matrices.
  if (slopes.every((slope) => slope === 0)) slopes[Math.min(1, features.length - 1)] = 1;
  const linear = joined(features, (feature, k) => (slopes[k] === 0 ? [] : scaled(slopes[k], feature)));
  // Each power of a subspace's feature multiplies the number of terms.
  const highest = features.every((feature) => feature.length === 1) ? Infinity : 3;
  const curved = listed(draw.size('terms', 5), (t) => {
    const term = draw.within(`term ${t}`);
    const factors = listed(
      Math.min(highest, term.pick('degree', [2, 3, 2, 2, 3, 4, 6])),
      (k) => features[term.index(`factor ${k}`, features.length)],
    );
    return scaled(term.numbers('coefficient', 1)[0] || 1, multiplied(...factors));
  });
  return linear.concat(...curved);
}

/** A sum of n terms is off by up to n roundings of them, so below this the sign of a constraint is uncertain. */
const LEAST_SLACK = 64;

/** A constraint whose value at x is about `wanted`, and no less. */
export function drawConstraint(draw: Draw, manifold: ManifoldSpec, x: Numbers, wanted: number): Polynomial {
  const g = drawFunction(draw, manifold);
  const terms = sum(g.map((term) => Math.abs(polynomialValue([term], x))));
  const slack = Math.max(wanted, LEAST_SLACK * (draw.setting.isSingle ? SINGLE_EPSILON : EPSILON) * terms);
  const exact = tidyNumber(slack - polynomialValue(g, x));
  const round = roundTo(3, exact, 'up');
  const offset = round - exact <= slack ? round : exact;
  return offset === 0 ? g : [...g, [offset]];
}

export const problemOf = (
  manifold: ManifoldSpec,
  objective: Polynomial,
  constraints: Polynomial[],
): PolynomialProblem => ({
  format: 'riptrm-problem/1',
  manifold,
  objective: { polynomial: objective },
  constraints: constraints.map((polynomial) => ({ polynomial })),
});
