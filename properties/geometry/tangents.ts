import {
  judgeDimension,
  judgeGradient,
  judgeHessian,
  judgeInner,
  judgeProjection,
} from '../../oracles/geometry/tangents.ts';
import { polynomialGradient, polynomialHessian } from '../../src/functions/polynomial.ts';
import { maxAbs, scale } from '../../src/linalg/vector.ts';
import { drawFunction } from '../cases/functions.ts';
import { roundTo, tidy } from '../cases/round.ts';
import { atPoint } from '../cases/schemas.ts';
import { definePointLaw, type Draft } from './point-law.ts';
import { ORDINARY } from './sweeps.ts';

const scaledTangent = (draft: Draft, name: string): number[] =>
  draft.tangent(name, draft.isSweep ? draft.scaleOf(`${name} scale`) : 2);

/** The Euclidean derivatives of a real function, so that on a Grassmann factor they belong to a function of the subspace. */
function derivatives(draft: Draft, v: number[]) {
  const { draw, manifold, x } = draft;
  const f = drawFunction(draw.within('f'), manifold);
  const extent = maxAbs(x) > 100 || (maxAbs(x) > 0 && maxAbs(x) < 0.01) ? 10 ** Math.round(Math.log10(maxAbs(x))) : 1;
  // The function is of x over its own scale, or one term would drown the others.
  const unit = scale(1 / extent, x);
  const [gradient, wanted] = [polynomialGradient(f, unit), draft.scaleOf('f scale')];
  // The gradient's own size would blur the even spacing of the scales.
  const factor = wanted === 1 ? 1 : roundTo(2, wanted / (maxAbs(gradient) || 1), 'down');
  return {
    egrad: tidy(scale(factor, gradient)),
    ehess: tidy(scale(factor / extent, polynomialHessian([f], [1], unit)(v))),
  };
}

definePointLaw({
  id: 'geometry/dimension',
  statement: 'The dimension is the number of independent tangent directions.',
  needs: ['dimension'],
  share: 0.5,
  plans: [ORDINARY],
  schema: atPoint(),
  complete: () => ({}),
  ask: ({ manifold }, subject) => subject.dimension({ manifold }),
  show: ({ manifold }) => ({ manifold }),
  judge: ({ frame, answer }) => judgeDimension(frame, answer),
});
definePointLaw({
  id: 'geometry/metric',
  statement: "The inner product of two tangent vectors is the manifold's metric.",
  needs: ['inner'],
  schema: atPoint('u', 'v'),
  complete: (draft) => ({ u: scaledTangent(draft, 'u'), v: scaledTangent(draft, 'v') }),
  ask: (testCase, subject) => subject.inner(testCase),
  judge: ({ frame, u, v, answer, accuracy }) => judgeInner(frame, u, v, answer, accuracy),
});
definePointLaw({
  id: 'geometry/projection',
  statement: 'The projection of an ambient vector is the tangent vector nearest to it.',
  needs: ['project'],
  schema: atPoint('a'),
  complete: ({ draw, x, scaleOf }) => ({ a: tidy(scale(scaleOf('a scale'), draw.numbers('a', x.length))) }),
  judge: ({ frame, a, answer, accuracy }) => judgeProjection(frame, a, answer, accuracy),
});
definePointLaw({
  id: 'geometry/gradient',
  statement: 'The gradient is the tangent vector whose inner product with any tangent v is the slope along v.',
  follows: ['geometry/projection'],
  needs: ['gradient'],
  schema: atPoint('egrad'),
  complete: (draft) => ({ egrad: derivatives(draft, draft.x).egrad }),
  judge: ({ frame, egrad, answer, accuracy }) => judgeGradient(frame, egrad, answer, accuracy),
});
definePointLaw({
  id: 'geometry/hessian',
  statement: 'The Hessian is the symmetric map on the tangent space that gives the second derivative along geodesics.',
  follows: ['geometry/projection', 'geometry/gradient'],
  needs: ['hessian'],
  schema: atPoint('egrad', 'ehess', 'v'),
  complete(draft) {
    const v = scaledTangent(draft, 'v');
    return { ...derivatives(draft, v), v };
  },
  judge: (analysis) => judgeHessian(analysis.frame, analysis, analysis.answer, analysis.accuracy),
});
