import { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { ladder, type Rung } from '../../oracles/geometry/retractions.ts';
import { polynomialSchema, requireIndices } from '../../src/formats/problem.ts';
import { polynomialGradient, polynomialHessian } from '../../src/functions/polynomial.ts';
import { norm, scale } from '../../src/linalg/vector.ts';
import { drawFunction } from '../cases/functions.ts';
import { atPoint } from '../cases/schemas.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { ORDINARY, pointProbe, type CaseAtPoint, type Draft } from './point-probe.ts';
import { mild, SPECIAL_PLACES } from './sweeps.ts';

type Along = CaseAtPoint & { v: number[] };

/** The subject's R_x(tv) for each step size. */
export async function climb({ manifold, x, v }: Along, subject: CheckedSubject, sizes?: number[]): Promise<Rung[]> {
  const rungs: Rung[] = [];
  for (const t of sizes ?? ladder(new Frame(new Geometry(manifold), x), v)) {
    rungs.push({ t, point: await subject.retract({ manifold, x, v: [...scale(t, v)] }) });
  }
  return rungs;
}

const direction = ({ tangent }: Draft) => ({ v: tangent('v', 2) });
const withDirection = atPoint('v').refine(({ v }) => norm(v) > 0, { path: ['v'], message: 'must not be zero' });

export const longStepProbe = pointProbe({
  name: 'long step',
  needs: ['retract'],
  share: 1,
  schema: atPoint('v'),
  complete({ draw, frames, tangent }) {
    const length = draw.magnitude('length', 0.03, 10, 0.03);
    // A manifold that states a reach has an edge, and retractions that are defined only short of it.
    return { v: tangent('v', (k) => (frames[k].geometry.factors[0].facts.reach ? Math.min(length, 1) : length)) };
  },
  ask: (testCase, subject) => subject.retract(testCase),
  classes: { 'step longer than π': ({ frame, v }) => frame.length(v) > Math.PI * frame.reach },
});

export const zeroStepProbe = pointProbe({
  name: 'zero step',
  needs: ['retract'],
  share: 0.2,
  schema: atPoint('v'),
  admits: ({ v }) => norm(v) === 0,
  complete: ({ x }) => ({ v: x.map(() => 0) }),
  ask: (testCase, subject) => subject.retract(testCase),
  classes: { 'zero step': ({ v }) => norm(v) === 0 },
});

export const shortStepProbe = pointProbe({
  name: 'short step',
  needs: ['retract'],
  share: 1,
  schema: atPoint('v'),
  plans: [ORDINARY, ...[mild, ...SPECIAL_PLACES].map((place) => ({ place }))],
  // In ordinary cases each factor has its own length, so that one may stand still while another moves.
  complete: ({ draw, isSweep, tangent }) => ({
    v: tangent('v', (k) =>
      isSweep
        ? draw.magnitude('length', 1e-16, 0.02)
        : draw.pick(`length ${k}`, [1e-3, 0.01, 1e-4, 1e-5, 1e-6, draw.setting.isSingle ? 1e-12 : 1e-20, 0]),
    ),
  }),
  ask: (testCase, subject) => subject.retract(testCase),
  classes: {
    'zero step': ({ v }) => norm(v) === 0,
    'tiny step': ({ frame, v }) => norm(v) > 0 && frame.length(v) <= 1e-8 * frame.reach,
  },
});

/** A rate's ratio measures no error, and its ladder needs room. */
const RATE = { isTargeted: false, plans: [ORDINARY, { place: SPECIAL_PLACES[1] }] };

const curve = {
  needs: ['retract'],
  ...RATE,
  share: 0.2,
  schema: withDirection,
  complete: direction,
  ask: (along: Along, subject: CheckedSubject) => climb(along, subject),
} as const;

export const firstOrderProbe = pointProbe({ ...curve, name: 'first-order curve' });
export const secondOrderProbe = pointProbe({ ...curve, name: 'second-order curve', secondOrder: true });

const pullback = {
  isTargeted: false,
  plans: [ORDINARY],
  share: 0.3,
  schema: z
    .intersection(withDirection, z.object({ f: polynomialSchema }))
    .superRefine(({ f, x }, context) => requireIndices(context, ['f'], f, x.length)),
  complete: (draft: Draft) => ({ ...direction(draft), f: drawFunction(draft.draw.within('f'), draft.manifold) }),
};

export const pullbackGradientProbe = pointProbe({
  ...pullback,
  name: 'pullback gradient',
  needs: ['retract', 'gradient'],
  async ask({ manifold, x, v, f }, subject) {
    const gradient = await subject.gradient({ manifold, x, egrad: [...polynomialGradient(f, x)] });
    return { gradient, rungs: await climb({ manifold, x, v }, subject) };
  },
});

export const pullbackHessianProbe = pointProbe({
  ...pullback,
  name: 'pullback Hessian',
  needs: ['retract', 'gradient', 'hessian'],
  secondOrder: true,
  async ask({ manifold, x, v, f }, subject) {
    const egrad = [...polynomialGradient(f, x)];
    const hessian = await subject.hessian({ manifold, x, egrad, ehess: [...polynomialHessian([f], [1], x)(v)], v });
    const gradient = await subject.gradient({ manifold, x, egrad });
    return { gradient, hessian, rungs: await climb({ manifold, x, v }, subject) };
  },
});
