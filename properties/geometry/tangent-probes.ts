import { polynomialGradient, polynomialHessian } from '../../src/problems/functions/polynomial.ts';
import { maxAbs, scale } from '../../src/linalg/vector.ts';
import { drawFunction } from '../cases/functions.ts';
import { drawAmbient } from './cases.ts';
import { SCALES, tidy } from '../cases/round.ts';
import { pointProbe, type Draft } from './point-probe.ts';
import { atPoint } from '../cases/schemas.ts';

/** A tangent vector of any scale, for operations that are linear in it. */
function scaledTangent({ draw, tangent }: Draft, name: string): number[] {
  const factor = draw.pick(`${name} scale`, SCALES);
  return tangent(name, (_, reach) => 2 * reach * factor);
}

/** The Euclidean derivatives of a real function, so that on a Grassmann factor they belong to a function of the subspace. */
function derivatives({ draw, manifold, x }: Draft, v: number[]) {
  const f = drawFunction(draw.within('f'), manifold);
  const factor = draw.pick('f scale', SCALES);
  const extent = maxAbs(x) > 100 || (maxAbs(x) > 0 && maxAbs(x) < 0.01) ? 10 ** Math.round(Math.log10(maxAbs(x))) : 1;
  // The function is of x over its own scale, or one term would drown the others.
  const unit = scale(1 / extent, x);
  return {
    egrad: tidy(scale(factor, polynomialGradient(f, unit))),
    ehess: tidy(scale(factor / extent, polynomialHessian([f], [1], unit)(v))),
  };
}

export const dimensionProbe = pointProbe({
  name: 'dimension',
  needs: ['dimension'],
  share: 0.5,
  schema: atPoint(),
  complete: () => ({}),
  ask: ({ manifold }, subject) => subject.dimension({ manifold }),
  show: ({ manifold }) => ({ manifold }),
});

export const innerProbe = pointProbe({
  name: 'inner',
  needs: ['inner'],
  share: 1,
  schema: atPoint('u', 'v'),
  complete: (draft) => ({ u: scaledTangent(draft, 'u'), v: scaledTangent(draft, 'v') }),
  ask: (testCase, subject) => subject.inner(testCase),
});

export const projectProbe = pointProbe({
  name: 'project',
  needs: ['project'],
  share: 1,
  schema: atPoint('a'),
  complete: ({ draw, manifold }) => ({
    a: tidy(scale(draw.pick('a scale', SCALES), drawAmbient(draw, 'a', manifold))),
  }),
  ask: (testCase, subject) => subject.project(testCase),
});

export const gradientProbe = pointProbe({
  name: 'gradient',
  needs: ['gradient'],
  share: 1,
  schema: atPoint('egrad'),
  complete: (draft) => ({ egrad: derivatives(draft, draft.x).egrad }),
  ask: (testCase, subject) => subject.gradient(testCase),
});

export const hessianProbe = pointProbe({
  name: 'hessian',
  needs: ['hessian'],
  share: 1.5,
  schema: atPoint('egrad', 'ehess', 'v'),
  complete(draft) {
    const v = scaledTangent(draft, 'v');
    return { ...derivatives(draft, v), v };
  },
  ask: (testCase, subject) => subject.hessian(testCase),
});
