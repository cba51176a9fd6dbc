import { maxAbs, scale } from '../../src/linalg/vector.ts';
import { polynomialGradient, polynomialHessian } from '../../src/functions/polynomial.ts';
import { drawFunction } from '../cases/functions.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { atPoint } from '../cases/schemas.ts';
import { drawAmbient } from './cases.ts';
import { ORDINARY, pointProbe, type Draft } from './point-probe.ts';

/** A factor for an argument in which the operation is linear. A sweep varies it too, since it hides no relative error. */
const scaleOf = ({ acrossSweeps, isSweep }: Draft, name: string): number => (isSweep ? acrossSweeps.scale(name) : 1);

const scaledTangent = (draft: Draft, name: string): number[] =>
  draft.tangent(name, draft.isSweep ? scaleOf(draft, `${name} scale`) : 2);

/** The Euclidean derivatives of a real function, so that on a Grassmann factor they belong to a function of the subspace. */
function derivatives(draft: Draft, v: number[]) {
  const { draw, manifold, x } = draft;
  const f = drawFunction(draw.within('f'), manifold);
  const extent = maxAbs(x) > 100 || (maxAbs(x) > 0 && maxAbs(x) < 0.01) ? 10 ** Math.round(Math.log10(maxAbs(x))) : 1;
  // The function is of x over its own scale, or one term would drown the others.
  const unit = scale(1 / extent, x);
  const [gradient, wanted] = [polynomialGradient(f, unit), scaleOf(draft, 'f scale')];
  // The gradient's own size would blur the even spacing of the scales.
  const factor = wanted === 1 ? 1 : roundTo(2, wanted / (maxAbs(gradient) || 1), 'down');
  return {
    egrad: tidy(scale(factor, gradient)),
    ehess: tidy(scale(factor / extent, polynomialHessian([f], [1], unit)(v))),
  };
}

export const dimensionProbe = pointProbe({
  name: 'dimension',
  needs: ['dimension'],
  share: 0.5,
  plans: [ORDINARY],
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
  complete: (draft) => ({ a: tidy(scale(scaleOf(draft, 'a scale'), drawAmbient(draft.draw, 'a', draft.manifold))) }),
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
  share: 1,
  schema: atPoint('egrad', 'ehess', 'v'),
  complete(draft) {
    const v = scaledTangent(draft, 'v');
    return { ...derivatives(draft, v), v };
  },
  ask: (testCase, subject) => subject.hessian(testCase),
});
