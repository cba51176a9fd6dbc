import { z } from 'zod';
import { judgePullback, type Pullback } from '../../oracles/barrier/gap.ts';
import { judgeRetractionOrder, judgeRetractsOntoManifold, judgeShortStep } from '../../oracles/geometry/retractions.ts';
import { toleranceAt } from '../../oracles/geometry/tangents.ts';
import { polynomialSchema, requireIndices, type Polynomial } from '../../src/formats/problem.ts';
import { compilePolynomials, polynomialGradient, polynomialHessian } from '../../src/functions/polynomial.ts';
import { norm } from '../../src/linalg/vector.ts';
import { LEAST } from '../cases/draw.ts';
import { drawFunction, problemOf } from '../cases/functions.ts';
import { atPoint } from '../cases/schemas.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { definePointLaw, retractAlong, type CaseAtPoint, type Draft, type PointAnalysis } from './point-law.ts';
import { at, EVERY_PLACE, ORDINARY, SPECIAL_PLACES } from './sweeps.ts';

type Along = CaseAtPoint & { v: number[] };

const [AT_ZERO, FIRST_ORDER] = ['geometry/retraction-at-zero', 'geometry/retraction-first-order'] as const;

const oneStep = { needs: ['retract'], schema: atPoint('v') } as const;
const isZeroStep = ({ v }: Along): boolean => norm(v) === 0;
const endsNearStraightLine = ({ frame, v, answer, accuracy }: PointAnalysis<Along, number[]>) =>
  judgeShortStep(frame, v, answer, toleranceAt(frame, accuracy));

/** A rate's ratio measures no error, and its step sizes need room. */
const curve = {
  needs: ['retract'],
  isTargeted: false,
  plans: [ORDINARY, at(SPECIAL_PLACES[1].place)],
  share: 0.2,
  schema: atPoint('v').refine((along) => !isZeroStep(along), { path: ['v'], message: 'must not be zero' }),
  complete: ({ tangent }: Draft) => ({ v: tangent('v', 2) }),
  ask: (along: Along, subject: CheckedSubject) => retractAlong(along, subject),
} as const;

const pullback = {
  isTargeted: false,
  plans: [ORDINARY],
  share: 0.3,
  schema: curve.schema
    .and(z.object({ f: polynomialSchema }))
    .superRefine(({ f, x }, context) => requireIndices(context, ['f'], f, x.length)),
  complete: (draft: Draft) => ({ ...curve.complete(draft), f: drawFunction(draft.draw.within('f'), draft.manifold) }),
};

const followsPullback = ({ manifold, f, x, v, answer, accuracy }: PointAnalysis<Along & { f: Polynomial }, Pullback>) =>
  judgePullback(compilePolynomials(problemOf(manifold, f, [])), x, v, answer, accuracy);

definePointLaw({
  ...oneStep,
  id: 'geometry/retraction-on-manifold',
  statement: 'A retraction lands on the manifold, however long the step.',
  name: 'long step',
  complete({ draw, frames, tangent }) {
    const length = draw.magnitude('length', 0.03, 10, 0.03);
    // A manifold that states a reach has an edge, and retractions that are defined only short of it.
    return { v: tangent('v', (k) => (frames[k].geometry.factors[0].facts.reach ? Math.min(length, 1) : length)) };
  },
  classes: { 'step longer than π': ({ frame, v }) => frame.length(v) > Math.PI * frame.reach },
  judge: ({ frame, v, answer, accuracy }) => judgeRetractsOntoManifold(frame, v, answer, accuracy),
});
definePointLaw({
  ...oneStep,
  id: AT_ZERO,
  statement: 'The zero step stays where it is: R_x(0) = x.',
  name: 'zero step',
  share: 0.2,
  admits: isZeroStep,
  complete: ({ x }) => ({ v: x.map(() => 0) }),
  classes: { 'zero step': isZeroStep },
  judge: endsNearStraightLine,
});
definePointLaw({
  ...curve,
  id: FIRST_ORDER,
  statement: 'A retraction sets off in the direction of its step: R_x(tv) = x + tv + O(t²).',
  follows: [AT_ZERO],
  name: 'first-order curve',
  judge: ({ frame, v, answer, accuracy }) => judgeRetractionOrder(frame, v, answer, 1, accuracy),
});
definePointLaw({
  ...oneStep,
  id: 'geometry/retraction-short-steps',
  statement: 'Even the shortest steps are taken: R_x(v) is within a multiple of ‖v‖² of x + v.',
  source: 'the assumption of a bounded retraction distance, Section 4.2',
  follows: [AT_ZERO, FIRST_ORDER],
  name: 'short step',
  plans: [...EVERY_PLACE, at({})],
  complete({ draw, isSweep, tangent }) {
    // In ordinary cases each factor has its own length, so that one may stand still while another moves.
    const lengths = [1e-3, 0.01, 1e-4, 1e-5, 1e-6, draw.setting.isSingle ? 1e-12 : 1e-20, 0];
    return {
      v: tangent('v', (k) => (isSweep ? draw.magnitude('length', LEAST, 0.02) : draw.pick(`length ${k}`, lengths))),
    };
  },
  classes: {
    'zero step': isZeroStep,
    'tiny step': ({ frame, v }) => norm(v) > 0 && frame.length(v) <= 1e-8 * frame.reach,
  },
  judge: endsNearStraightLine,
});
definePointLaw({
  ...curve,
  id: 'geometry/retraction-second-order',
  statement: 'A retraction that is not declared first order stays within O(t³) of the geodesic.',
  source: 'the assumption of a second-order retraction, Section 4.2',
  follows: [AT_ZERO, FIRST_ORDER, 'geometry/retraction-on-manifold'],
  name: 'second-order curve',
  secondOrder: true,
  judge: ({ frame, v, answer, accuracy }) => judgeRetractionOrder(frame, v, answer, 2, accuracy),
});
definePointLaw({
  ...pullback,
  id: 'geometry/pullback-gradient',
  statement: 'The gradient of f∘R_x at 0 is grad f.',
  source: 'the pullback, Section 2.1',
  follows: ['geometry/gradient', AT_ZERO, FIRST_ORDER],
  name: 'pullback gradient',
  needs: ['retract', 'gradient'],
  async ask({ manifold, x, v, f }, subject) {
    const gradient = await subject.gradient({ manifold, x, egrad: [...polynomialGradient(f, x)] });
    return { gradient, curve: await retractAlong({ manifold, x, v }, subject) };
  },
  judge: followsPullback,
});
definePointLaw({
  ...pullback,
  id: 'geometry/pullback-hessian',
  statement: 'With a second-order retraction, the Hessian of f∘R_x at 0 is Hess f.',
  source: 'Proposition 2.1',
  follows: ['geometry/gradient', 'geometry/hessian', 'geometry/retraction-'],
  name: 'pullback Hessian',
  needs: ['retract', 'gradient', 'hessian'],
  secondOrder: true,
  async ask({ manifold, x, v, f }, subject) {
    const egrad = [...polynomialGradient(f, x)];
    const hessian = await subject.hessian({ manifold, x, egrad, ehess: [...polynomialHessian([f], [1], x)(v)], v });
    const gradient = await subject.gradient({ manifold, x, egrad });
    return { gradient, hessian, curve: await retractAlong({ manifold, x, v }, subject) };
  },
  judge: followsPullback,
});
