// The suite cannot draw points or tangents of a manifold that it does not know. A case says how to get them from the subject.
import { z } from 'zod';
import { norm, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { Draw, LEAST, STRATA } from '../cases/draw.ts';
import { asLongAsPoint, vector } from '../cases/schemas.ts';
import { ROUGHNESS } from '../geometry/cases.ts';
import { CLOSE_POINTS, drawPlan, ON_CUT, ORDINARY, planSchema, SEVERAL, type Plan } from '../geometry/sweeps.ts';
import type { Context } from '../subject/context.ts';
import { anyManifoldSchema } from '../subject/description.ts';

export const walkSchema = z
  .object({
    manifold: anyManifoldSchema,
    function: z.string().optional(),
    /** The case's point is reached from here, along the projection of `heading`, by a share of the reach. */
    start: vector.min(1),
    heading: vector,
    walk: z.number().min(0).max(1),
    /** Arrays that are used as they are, or projected to the tangent vectors v and w. */
    a: vector,
    b: vector,
    /** Of a step, as a share of the longest that is sure to be a shortest way. */
    length: z.number().min(0).max(2),
    /** For operations that are linear. */
    factor: z.number().positive(),
    /** Whether a second point is reached round a corner. */
    turns: z.boolean(),
    /** The points may be matrices with so many columns, and a second point is sent with this error of rounding. */
    columns: z.int().positive().optional(),
    roughness: z.enum(ROUGHNESS).optional(),
    /** In place of the walk: the case lies that `length` from special places, and is held to its neighbours. */
    sweep: planSchema.optional(),
    /** The first case of a task also answers for a few fixed ones at the given points. */
    opens: z.boolean().optional(),
  })
  .superRefine(asLongAsPoint('start', 'heading', 'a', 'b'));

export type Walk = z.output<typeof walkSchema>;
export type Origin = Pick<Walk, 'manifold' | 'function' | 'start'>;

/** Whether a case rests on a subject's own manifolds or functions. */
export const isOwn = (testCase: Partial<Origin & { problem: Partial<Origin> }>): boolean =>
  (testCase.problem ?? testCase).manifold?.kind === 'own' || testCase.function !== undefined;

/** Of ordinary steps, simplest first. */
export const LENGTHS = [0.5, 1, 0.2, 0.9, 0.7, 0.3, 1, 0.1, 0.03];

/** A law's cases in all, and its plans. Each stands for half a sweep, since cases that share no neighbours are dear. */
export function plansOf(cases: number, [, ...swept]: readonly Plan[] = []) {
  const cheap = swept.filter((plan) => plan !== SEVERAL && !plan.paths.includes('long'));
  const plans = [...Array<Plan>(Math.ceil((2 * cases) / STRATA)).fill(ORDINARY), ...swept, ...cheap];
  return { plans, cases: swept.length > 0 ? (plans.length * STRATA) / 2 : cases };
}

export function drawWalk(whole: Draw, originOf: (draw: Draw) => Origin, plans: Plan[], lengths = LENGTHS): Walk {
  const { plan, isSweep, draw: own, place, gap, scaleOf, paths: listed } = drawPlan(whole, plans);
  // Only the answers tell whether there is a cut locus, so it takes turns with the long paths.
  const paths = plan === ON_CUT ? listed.toSpliced(own.pick('left out', [0, 1, 1]), 1) : listed;
  const isMeasured = !isSweep || plan === CLOSE_POINTS;
  // The cases of a sweep share their neighbours if they differ in nothing but the gap.
  const draw = isMeasured || plan.paths.includes('long') ? own.with({ size: undefined }) : own.steady();
  const origin = originOf(isMeasured || plan.place === ORDINARY.place ? own : new Draw());
  const size = origin.start.length;
  const [heading, a, b] = ['heading', 'a', 'b'].map((name) => [...draw.numbers(name, size)]);
  const name = paths[0] === 'long' ? 'long step' : `${plan.paths}` === 'short' ? 'short step' : 'distance';
  const length = isSweep ? gap(name, 1, paths[0] === 'long' ? 0.3 : LEAST) : draw.pick('length', lengths);
  // Given points are often special, and so are those just beside them. On a known kind the start is itself drawn.
  const walk = isOwn(origin) && !isSweep && length <= 1 ? draw.pick('walk', [0, 0.3, 0.1, 0.5, 0.7, 1, 1e-3, 1e-7]) : 0;
  const divisors = [...Array(size + 1).keys()].filter((count) => count === size || (count > 1 && size % count === 0));
  return {
    ...origin,
    heading,
    walk,
    a,
    b,
    length,
    factor: isSweep ? scaleOf('linear argument scale') : draw.scaleAtTimes('linear argument scale'),
    turns: !isSweep && draw.pick('turns', [false, false, false, true]),
    columns: own.pick('columns', divisors),
    roughness: draw.pick('roughness', ROUGHNESS),
    ...(!isMeasured && { sweep: { place, paths } }),
    ...(whole.setting.seed?.index === 0 && { opens: true }),
  };
}

/** The k-th of some fixed arrays that have no symmetry and no zeros. */
export const irregular = (size: number, k: number): Vector =>
  tabulate(size, (i) => (Math.round(97 * Math.sin((i + 1) ** 2 * (k + 1.37))) || 50) / 100);

export const nonZero = (a: Numbers, k: number): Numbers => (norm(a) > 0 ? a : irregular(a.length, k));

/** The points that a subject gives for a function, or else for its manifold. */
export const givenPoints = ({ manifold, function: name }: Omit<Origin, 'start'>, context: Context) =>
  context.ownFunctions.find((own) => own.name === name)?.points ??
  context.ownManifolds.find((own) => manifold.kind === 'own' && own.name === manifold.name)?.points;
