import type { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { stepSizes } from '../../oracles/geometry/retractions.ts';
import type { Accuracy } from '../../oracles/measure/tolerance.ts';
import { EPSILON, joined, maxAbs, scale, toList } from '../../src/linalg/vector.ts';
import { factorsOf } from '../../src/registry/index.ts';
import type { Draw } from '../cases/draw.ts';
import { areModest } from '../cases/round.ts';
import { classesOf, defineLaw, probe, type Classes, type Law, type Probe } from '../law.ts';
import { inTurn, type CheckedSubject } from '../subject/checked.ts';
import { familyOf } from '../subject/context.ts';
import type { Requests } from '../subject/subject.ts';
import { drawLargeManifold, drawManifold, roughened, ROUGHNESS } from './cases.ts';
import { drawPlaces, drawTangent, drawVelocity, framesOf } from './places.ts';
import { drawPlan, EVERY_PLACE, type Plan } from './sweeps.ts';

/** How far sizes may exceed their least: to about 50 coordinates, above which the dense oracles are slow. */
const ROOM = 5;
/** Its place among a probe's ordinary cases on one kind, of which a default run has eight or more. */
const LARGE_CASE = 6;

export const PRELIMINARIES = 'Section 2.1';

export type CaseAtPoint = Pick<Requests['project'], 'manifold' | 'x'>;
export type Draft = ReturnType<typeof drawDraft>;
export type PointAnalysis<Case, Answer> = Case & { frame: Frame; answer: Answer; accuracy: Accuracy };

/** By default its probe is named for the method that it needs, and sends the case as that request. Its share is a plan's. */
interface PointLaw<Extra, Answer, Case = CaseAtPoint & Extra, Analysis = PointAnalysis<Case, Answer>>
  extends Omit<Law<Analysis>, 'probe' | 'source'>, Partial<Omit<Probe<Case, Answer, Analysis>, 'variants' | 'schema'>> {
  readonly needs: Probe['needs'];
  readonly schema: z.ZodType<CaseAtPoint & Extra>;
  readonly source?: string;
  readonly plans?: readonly Plan[];
  /** The rest of the case. */
  complete(draft: Draft): Extra;
}

const SHAPES: Classes<CaseAtPoint> = {
  'point of 100 coordinates or more': ({ x }) => x.length >= 100,
  'n = p': ({ manifold }) => factorsOf(manifold).some(({ spec }) => spec.kind === 'stiefel' && spec.n === spec.p),
  'nested product': ({ manifold }) =>
    manifold.kind === 'product' && manifold.factors.some(({ kind }) => kind === 'product'),
};

const PLACES: Classes<PointAnalysis<CaseAtPoint, unknown>> = {
  'point of scale 1e-6 or less': ({ x }) => maxAbs(x) > 0 && maxAbs(x) <= 1e-6,
  'point of scale 1e6 or more': ({ x }) => maxAbs(x) >= 1e6,
  'point just off an axis': ({ x }) => x.some((entry) => entry !== 0 && Math.abs(entry) < 1e-6 * maxAbs(x)),
  'poorly conditioned point': ({ frame }) => frame.conditioning > 1e3,
};

function drawDraft(from: Draw, family: ReturnType<typeof familyOf>, plans: readonly Plan[]) {
  const plan = drawPlan(from, plans);
  const large = plan.isSweep ? undefined : drawLargeManifold(plan.draw, family, plan.draw.large([LARGE_CASE]));
  // The one large case must have no zeros that a fault could hide behind.
  const draw = large ? plan.draw.with({ size: 1 }) : plan.draw;
  const manifold = large ?? drawManifold(draw, family, plan.isSweep ? 2 : ROOM);
  const exact = drawPlaces(draw, manifold, plan);
  const roughness = plan.isSweep ? 'none' : draw.pick('roughness', ['none', 'none', ...ROUGHNESS] as const);
  const rough = (a: number[]) =>
    joined(factorsOf(manifold), ({ offset, size }) => roughened(a.slice(offset, offset + size), roughness));
  const [frames, x] = [framesOf(manifold, exact), rough(exact)];
  const tangent = (name: string, share: Parameters<typeof drawTangent>[3]) =>
    rough(drawTangent(draw, name, frames, share));
  // Now and then a velocity is nothing but rounding, as what is left of x − x is. That need not be tangent at all.
  const isRounding = () => !plan.isSweep && draw.index('rounding alone', 9) === 8;
  const velocity = () => (isRounding() ? toList(scale(EPSILON, x)) : rough(drawVelocity(draw, frames, plan)));
  return { draw, isSweep: plan.isSweep, scaleOf: plan.scaleOf, roughness, frames, manifold, x, tangent, velocity };
}

/** A law whose cases are a generated manifold, a point on it, and whatever `complete` adds. */
export function definePointLaw<Extra, Answer = number[]>(law: PointLaw<Extra, Answer>): Law {
  const { needs, name = needs[0], share = 1, plans = EVERY_PLACE, isTargeted = true } = law;
  // A case in none of these classes, and with no extreme number, is ordinary.
  const edges = { ...(plans.length > 1 && PLACES), ...law.classes };
  const needsBasis = needs.some((method) => !['retract', 'exp', 'log', 'distance', 'transport'].includes(method));
  const atPoints = probe<CaseAtPoint & Extra, Answer, PointAnalysis<CaseAtPoint & Extra, Answer>>({
    ask: (testCase, subject) => subject[needs[0]](testCase as never) as Promise<Answer>,
    ...law,
    name,
    isTargeted,
    share: share * plans.length,
    variants: ({ kinds }) => kinds,
    draw(draw, variant, context) {
      const draft = drawDraft(draw, familyOf(variant, context), plans);
      return { manifold: draft.manifold, x: draft.x, ...law.complete(draft) };
    },
    analyse: (testCase, answer, { accuracy }) =>
      Object.assign({ frame: frameAt(testCase, needsBasis), answer, accuracy }, testCase),
    classes: { ...SHAPES, ...edges },
    isOrdinary: (analysis) =>
      classesOf(edges, analysis).length === 0 &&
      areModest(...Object.values({ ...analysis, answer: undefined }).filter(Array.isArray)),
  });
  return defineLaw({ source: PRELIMINARIES, ...law, probe: atPoints });
}

export const frameAt = ({ manifold, x }: CaseAtPoint, hasBasis = false): Frame =>
  hasBasis ? new Frame(new Geometry(manifold), x) : Frame.forLengths(new Geometry(manifold), x);

/** The subject's R_x(tv) for each step size. */
export const retractAlong = ({ manifold, x, v }: Requests['retract'], subject: CheckedSubject, sizes?: number[]) =>
  inTurn(sizes ?? stepSizes(frameAt({ manifold, x }), v), async (t) => {
    return { t, point: await subject.retract({ manifold, x, v: toList(scale(t, v)) }) };
  });
