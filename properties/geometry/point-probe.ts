import type { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import type { Accuracy } from '../../oracles/measure/tolerance.ts';
import { maxAbs, type Numbers } from '../../src/linalg/vector.ts';
import type { FactorSpec, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { factorsOf, factsOf } from '../../src/registry/index.ts';
import { STRATA, type Draw } from '../cases/draw.ts';
import { arbitraryOf } from '../cases/recipe-arbitrary.ts';
import { classesOf, probe } from '../law.ts';
import type { CheckedSubject } from '../subject/checked.ts';
import { familyOf, type Context } from '../subject/context.ts';
import type { MethodName } from '../subject/subject.ts';
import {
  drawLargeManifold,
  drawManifold,
  drawTangent,
  framesOf,
  roughened,
  ROUGHNESS,
  type ManifoldFamily,
  type Roughness,
} from './cases.ts';
import { firstOf, mild, SPECIAL_PLACES, varied, type SpecialPlace, type SweptPath } from './sweeps.ts';

const ROOM = 5;
/** Its place among a probe's ordinary cases on one kind, of which a default run has eight or more. */
const LARGE_CASE = 6;

export interface CaseAtPoint {
  manifold: ManifoldSpec;
  x: number[];
}

/** Where the cases of one stream lie. The first plan of a probe is for ordinary cases, and each other one is a sweep. */
export interface Placement {
  readonly place: SpecialPlace;
  readonly path?: SweptPath;
}

export interface Draft extends CaseAtPoint {
  readonly draw: Draw;
  /** For a choice that is stratified over all the sweeps together, since it has more strata than one has cases. */
  readonly acrossSweeps: Draw;
  readonly plan: Placement;
  readonly isSweep: boolean;
  readonly roughness: Roughness;
  /** One for each factor. */
  readonly frames: readonly Frame[];
  /** A tangent vector of this share of the reach. */
  tangent(name: string, share: Parameters<typeof drawTangent>[3]): number[];
}

export type PointAnalysis<Case, Answer> = Case & { frame: Frame; answer: Answer; accuracy: Accuracy };

interface PointProbe<Extra, Answer> {
  readonly name: string;
  readonly needs: readonly MethodName[];
  /** For each plan. */
  readonly share: number;
  /** Default: ordinary points, and every special place. */
  readonly plans?: readonly Placement[];
  readonly isTargeted?: boolean;
  readonly schema: z.ZodType<CaseAtPoint & Extra>;
  /** Whether it is only for manifolds with a second-order retraction. */
  readonly secondOrder?: boolean;
  admits?(testCase: CaseAtPoint & Extra): boolean;
  /** The rest of the case. */
  complete(draft: Draft): Extra;
  ask(testCase: CaseAtPoint & Extra, subject: CheckedSubject, context: Context): Promise<Answer>;
  show?(analysis: PointAnalysis<CaseAtPoint & Extra, Answer>): unknown;
  /** The edge classes. A case in none of them, and with no extreme number, is ordinary. */
  readonly classes?: Record<string, (analysis: PointAnalysis<CaseAtPoint & Extra, Answer>) => boolean>;
}

export const ORDINARY: Placement = { place: varied };
const EVERY_PLACE = [ORDINARY, ...SPECIAL_PLACES.map((place) => ({ place }))];

const SHAPES: Record<string, (testCase: CaseAtPoint) => boolean> = {
  'point of 100 coordinates or more': ({ x }) => x.length >= 100,
  'n = p': ({ manifold }) => factorsOf(manifold).some(({ spec }) => spec.kind === 'stiefel' && spec.n === spec.p),
  'nested product': ({ manifold }) =>
    manifold.kind === 'product' && manifold.factors.some(({ kind }) => kind === 'product'),
};

const PLACES: Record<string, (analysis: PointAnalysis<CaseAtPoint, unknown>) => boolean> = {
  'point of scale 1e-6 or less': ({ x }) => maxAbs(x) > 0 && maxAbs(x) <= 1e-6,
  'point of scale 1e6 or more': ({ x }) => maxAbs(x) >= 1e6,
  'point just off an axis': ({ x }) => x.some((entry) => entry !== 0 && Math.abs(entry) < 1e-6 * maxAbs(x)),
  'poorly conditioned point': ({ frame }) => frame.conditioning > 1e3,
};

/** Whether a vector is zero or of an everyday size. */
export const isModest = (a: Numbers): boolean => maxAbs(a) === 0 || (maxAbs(a) >= 1e-3 && maxAbs(a) <= 1e3);

function drawDraft(from: Draw, family: ManifoldFamily, plans: readonly Placement[]): Draft {
  const [drawn, own] = from.branch('plan', plans);
  const { place, path } = drawn;
  const [isSweep, acrossSweeps] = from.branch(
    'plan',
    plans.map((other) => other !== plans[0]),
  );
  // Either half of a plan can be shrunk away without the other.
  const plan = { place: own.keeps('place') ? place : mild, path: path && own.keeps('path') ? path : undefined };
  // A sweep's first pass meets each distance once, so it keeps to the commonest size: that of SO(3).
  const isFirstPass = isSweep && (own.setting.seed?.index ?? Infinity) < STRATA;
  const large = isSweep
    ? undefined
    : drawLargeManifold(
        own,
        family,
        own.large((index) => index === LARGE_CASE),
      );
  // The one large case must have no zeros that a fault could hide behind.
  const draw = isFirstPass || large ? own.with({ size: 1 }) : own;
  const manifold = large ?? drawManifold(draw, family, isSweep ? 2 : ROOM);
  const factors = factorsOf(manifold);
  // An error is relative to the whole answer, so in a product a factor of another scale would hide the rest.
  const isUneven = (spec: FactorSpec): boolean =>
    factors.length > 1 && SPECIAL_PLACES.indexOf(place) > 0 && !!factsOf(spec).conditioning;
  const parts = factors.map(
    ({ spec }, k) => firstOf(isUneven(spec) ? mild : plan.place, mild)(draw.within(`point ${k}`), spec) as number[],
  );
  const frames = framesOf(new Geometry(manifold), parts.flat());
  const roughness = isSweep ? 'none' : draw.pick('roughness', ['none', 'none', ...ROUGHNESS] as const);
  const x = parts.flatMap((part) => roughened(part, roughness));
  const tangent: Draft['tangent'] = (name, share) => drawTangent(draw, name, frames, share, roughness);
  return { draw, acrossSweeps, plan, isSweep, roughness, frames, manifold, x, tangent };
}

/** A probe whose cases are a generated manifold, a point on it, and whatever `complete` adds. */
export function pointProbe<Extra, Answer>({
  secondOrder,
  plans = EVERY_PLACE,
  complete,
  classes,
  share,
  isTargeted = true,
  ...rest
}: PointProbe<Extra, Answer>) {
  const edges = { ...(plans.length > 1 && PLACES), ...classes };
  return probe<CaseAtPoint & Extra, Answer, PointAnalysis<CaseAtPoint & Extra, Answer>>({
    ...rest,
    isTargeted,
    share: share * plans.length,
    variants: (context) => (secondOrder ? context.secondOrderKinds : context.kinds),
    cases: (variant, context) =>
      arbitraryOf((draw) => {
        const draft = drawDraft(draw, familyOf(variant, context, secondOrder), plans);
        return { manifold: draft.manifold, x: draft.x, ...complete(draft) };
      }, context.accuracy),
    analyse: (testCase, answer, { accuracy }) => {
      return { ...testCase, frame: new Frame(new Geometry(testCase.manifold), testCase.x), answer, accuracy };
    },
    classes: { ...SHAPES, ...edges },
    isOrdinary: (analysis) =>
      classesOf(edges, analysis).length === 0 &&
      Object.entries(analysis).every(([name, value]) => name === 'answer' || !Array.isArray(value) || isModest(value)),
  });
}
