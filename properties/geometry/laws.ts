import { judgeDistance, judgeExp, judgeLog, judgeTransport } from '../../oracles/geometry/geodesics.ts';
import {
  judgePullback,
  judgeRetractionOrder,
  judgeRetractsOntoManifold,
  judgeShortStep,
} from '../../oracles/geometry/retractions.ts';
import {
  judgeDimension,
  judgeGradient,
  judgeHessian,
  judgeInner,
  judgeProjection,
  toleranceAt,
} from '../../oracles/geometry/tangents.ts';
import { defineLaw } from '../law.ts';
import { distanceProbe, expProbe, logProbe, transportProbe } from './geodesic-probes.ts';
import type { CaseAtPoint, PointAnalysis } from './point-probe.ts';
import {
  firstOrderProbe,
  longStepProbe,
  pullbackGradientProbe,
  pullbackHessianProbe,
  secondOrderProbe,
  shortStepProbe,
  zeroStepProbe,
} from './retraction-probes.ts';
import { dimensionProbe, gradientProbe, hessianProbe, innerProbe, projectProbe } from './tangent-probes.ts';

const PRELIMINARIES = 'subsec:notationRiemggeo';

const landsNearStraightLine = ({ frame, v, answer, accuracy }: PointAnalysis<CaseAtPoint & { v: number[] }, number[]>) =>
  judgeShortStep(frame, v, answer, toleranceAt(frame, accuracy));

defineLaw({
  id: 'geometry/dimension',
  statement: 'The dimension is the number of independent tangent directions.',
  source: PRELIMINARIES,
  probe: dimensionProbe,
  judge: ({ frame, answer }) => judgeDimension(frame, answer),
});
defineLaw({
  id: 'geometry/metric',
  statement: "The inner product of two tangent vectors is the manifold's metric.",
  source: PRELIMINARIES,
  probe: innerProbe,
  judge: ({ frame, u, v, answer, accuracy }) => judgeInner(frame, u, v, answer, accuracy),
});
defineLaw({
  id: 'geometry/projection',
  statement: 'The projection of an ambient vector is the tangent vector nearest to it.',
  source: PRELIMINARIES,
  probe: projectProbe,
  judge: ({ frame, a, answer, accuracy }) => judgeProjection(frame, a, answer, accuracy),
});
defineLaw({
  id: 'geometry/gradient',
  statement: 'The gradient is the tangent vector whose inner product with any tangent v is the slope along v.',
  source: PRELIMINARIES,
  probe: gradientProbe,
  follows: ['geometry/projection'],
  judge: ({ frame, egrad, answer, accuracy }) => judgeGradient(frame, egrad, answer, accuracy),
});
defineLaw({
  id: 'geometry/hessian',
  statement: 'The Hessian is the symmetric map on the tangent space that gives the second derivative along geodesics.',
  source: PRELIMINARIES,
  probe: hessianProbe,
  follows: ['geometry/projection', 'geometry/gradient'],
  judge: (analysis) => judgeHessian(analysis.frame, analysis, analysis.answer, analysis.accuracy),
});
defineLaw({
  id: 'geometry/retraction-on-manifold',
  statement: 'A retraction lands on the manifold, however long the step.',
  source: PRELIMINARIES,
  probe: longStepProbe,
  judge: ({ frame, v, answer, accuracy }) => judgeRetractsOntoManifold(frame, v, answer, accuracy),
});
defineLaw({
  id: 'geometry/retraction-at-zero',
  statement: 'The zero step stays where it is: R_x(0) = x.',
  source: PRELIMINARIES,
  probe: zeroStepProbe,
  judge: landsNearStraightLine,
});
defineLaw({
  id: 'geometry/retraction-first-order',
  statement: 'A retraction sets off in the direction of its step: R_x(tv) = x + tv + O(t²).',
  source: PRELIMINARIES,
  probe: firstOrderProbe,
  follows: ['geometry/retraction-at-zero'],
  judge: ({ frame, v, answer, accuracy }) => judgeRetractionOrder(frame, v, answer, 1, accuracy),
});
defineLaw({
  id: 'geometry/retraction-short-steps',
  statement: 'Even the shortest steps are taken: R_x(v) is within a multiple of ‖v‖² of x + v.',
  source: 'assu:retrdistbound',
  probe: shortStepProbe,
  follows: ['geometry/retraction-at-zero', 'geometry/retraction-first-order'],
  judge: landsNearStraightLine,
});
defineLaw({
  id: 'geometry/retraction-second-order',
  statement: 'A retraction that is not declared first order stays within O(t³) of the geodesic.',
  source: 'assu:retrsecondord',
  probe: secondOrderProbe,
  alsoNeeds: ['a retraction not declared first order'],
  follows: ['geometry/retraction-at-zero', 'geometry/retraction-first-order', 'geometry/retraction-on-manifold'],
  judge: ({ frame, v, answer, accuracy }) => judgeRetractionOrder(frame, v, answer, 2, accuracy),
});
defineLaw({
  id: 'geometry/pullback-gradient',
  statement: 'The gradient of f∘R_x at 0 is grad f.',
  source: 'def:pullbackfun',
  probe: pullbackGradientProbe,
  follows: ['geometry/gradient', 'geometry/retraction-at-zero', 'geometry/retraction-first-order'],
  judge: ({ frame, f, v, answer, accuracy }) => judgePullback(frame, f, v, answer.rungs, answer, accuracy),
});
defineLaw({
  id: 'geometry/pullback-hessian',
  statement: 'With a second-order retraction, the Hessian of f∘R_x at 0 is Hess f.',
  source: 'prop:secodrretrHess',
  probe: pullbackHessianProbe,
  alsoNeeds: ['a retraction not declared first order'],
  follows: ['geometry/gradient', 'geometry/hessian', 'geometry/retraction-'],
  judge: ({ frame, f, v, answer, accuracy }) => judgePullback(frame, f, v, answer.rungs, answer, accuracy),
});
defineLaw({
  id: 'geometry/exp',
  statement: 'exp_x(v) is where the geodesic from x with velocity v arrives at time 1.',
  source: PRELIMINARIES,
  probe: expProbe,
  judge: ({ frame, v, answer, accuracy }) => judgeExp(frame, v, answer, accuracy),
});
defineLaw({
  id: 'geometry/log',
  statement: 'log_x(z) is the velocity of the shortest geodesic from x to z.',
  source: PRELIMINARIES,
  probe: logProbe,
  follows: ['geometry/distance'],
  judge: ({ frame, v, answer, accuracy }) => judgeLog(frame, v, answer.z, answer.log, accuracy),
});
defineLaw({
  id: 'geometry/distance',
  statement: 'The distance is the length of the shortest geodesic, for close and far points alike.',
  source: PRELIMINARIES,
  probe: distanceProbe,
  judge: ({ frame, v, answer, accuracy }) => judgeDistance(frame, v, answer.z, answer.distance, accuracy),
});
defineLaw({
  id: 'geometry/transport',
  statement: 'Transport carries a vector in parallel along the geodesic.',
  source: PRELIMINARIES,
  probe: transportProbe,
  follows: ['geometry/exp'],
  judge: ({ frame, v, w, answer, accuracy }) => judgeTransport(frame, v, w, answer.carried, answer.end, accuracy),
});
