import type { Polynomial } from '../../src/formats/problem.ts';
import { timesTranspose } from '../../src/linalg/matrix.ts';
import { dot, joined, listed, type Numbers } from '../../src/linalg/vector.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, factsOf, shapeOf, type PlacedFactor } from '../../src/registry/index.ts';
import { constant, scaled, summed } from './polynomials.ts';

/** A factor's coordinates or, for a subspace, the entries of its projector. */
function featuresOfFactor({ spec, offset, size }: PlacedFactor): Polynomial[] {
  if (!factsOf(spec).isSubspace) return listed(size, (k) => [[1, offset + k]]);
  const [n, p] = shapeOf(spec);
  return listed(n * n, (e) => listed(p, (k) => [1, offset + Math.floor(e / n) * p + k, offset + (e % n) * p + k]));
}

/** Polynomials that are functions on the manifold. Everything generated is a polynomial in these. */
export const featuresOf = (manifold: ManifoldSpec): Polynomial[] => joined(factorsOf(manifold), featuresOfFactor);

const weighted = (factor: PlacedFactor, weights: Numbers): Polynomial =>
  joined(featuresOfFactor(factor), (feature, k) => scaled(weights[k], feature));

/** Functions that measure the displacement from a centre, in ambient terms. */
export interface Chart {
  /** Zero at the centre, where its slope along a tangent v is a·v. On a subspace, `a` must be tangent. */
  linear(a: Numbers): Polynomial;
  /** ‖x − centre‖², or the sum of the squared sines of the principal angles. */
  readonly squaredDistance: Polynomial;
}

export function chartAt(manifold: ManifoldSpec, centre: Numbers): Chart {
  const factors = factorsOf(manifold);
  const part = (a: Numbers, { offset, size }: PlacedFactor): Numbers => a.slice(offset, offset + size);
  const linear = (a: Numbers): Polynomial =>
    summed(
      ...factors.map((factor) => {
        const [own, at] = [part(a, factor), part(centre, factor)];
        if (factsOf(factor.spec).isSubspace) return weighted(factor, timesTranspose(own, at, shapeOf(factor.spec)[1]));
        return [...weighted(factor, own), ...constant(-dot(own, at))];
      }),
    );
  const squaredDistance = summed(
    ...factors.map((factor) => {
      const at = part(centre, factor);
      const [, p] = shapeOf(factor.spec);
      if (factsOf(factor.spec).isSubspace) return [...scaled(-1, weighted(factor, timesTranspose(at, at, p))), [p]];
      const squares = listed(factor.size, (k) => [1, factor.offset + k, factor.offset + k]);
      return [...squares, ...scaled(-2, weighted(factor, at)), [dot(at, at)]];
    }),
  );
  return { linear, squaredDistance };
}
