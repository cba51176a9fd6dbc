// The suite cannot draw points or tangents of a manifold that it does not know. A case says how to get them from the subject.
import { z } from 'zod';
import { requireLength } from '../../src/formats/numbers.ts';
import { norm, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import { Draw, STRATA } from '../cases/draw.ts';
import { requirePoint, vector } from '../cases/schemas.ts';
import { ROUGHNESS } from '../geometry/cases.ts';
import * as sweeps from '../geometry/sweeps.ts';
import type { Context } from '../subject/context.ts';
import { anyManifoldSchema, type OwnManifold } from '../subject/description.ts';

const { EQUAL_RATES, LONG, NEAR_CUT, ON_CUT, ORDINARY, SEVERAL, SHORT } = sweeps;

const share = z.number().min(0).max(1);
const places = z.array(sweeps.placeSchema).readonly();
const sweepSchema = z.object({ places, paths: places, gap: share });

export type Sweep = z.output<typeof sweepSchema>;

export const walkSchema = z
  .object({
    manifold: anyManifoldSchema,
    function: z.string().optional(),
    /** The case's point is reached from here, along the projection of `heading`, by a share of the reach. */
    start: vector.min(1),
    heading: vector,
    walk: share,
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
    /** In place of the walk and the length: the case lies beside special places, and is held to its neighbours. */
    sweep: sweepSchema.optional(),
    /** The first case of a task also answers for a few fixed ones at the given points. */
    opens: z.boolean().optional(),
  })
  .superRefine((walk, context) => {
    if (walk.manifold.kind !== 'own') requirePoint(context, walk.manifold, walk.start, ['start']);
    for (const name of ['heading', 'a', 'b'] as const) requireLength(context, [name], walk[name], walk.start.length);
  });

export type Walk = z.output<typeof walkSchema>;
export type Origin = Pick<Walk, 'manifold' | 'function' | 'start'>;

/** Whether a case rests on a subject's own manifolds or functions. */
export const isOwn = (testCase: Partial<Origin & { problem: Partial<Origin> }>): boolean =>
  (testCase.problem ?? testCase).manifold?.kind === 'own' || testCase.function !== undefined;

export interface Steps {
  /** Its ordinary cases on each variant, in a default run. Each takes dozens of requests. */
  readonly cases: number;
  /** Of its ordinary steps, simplest first, as shares of the reach. */
  readonly lengths?: readonly number[];
  /** Its cases in each of these sweeps are held to their neighbours. */
  readonly plans?: readonly sweeps.Plan[];
  /** Whether it measures short steps as it does ordinary ones. */
  readonly measuresShort?: boolean;
}

export const LENGTHS = [0.5, 1, 0.2, 0.9, 0.7, 0.3, 1, 0.1, 0.03];

/** Given points are often special ones, beside which code changes formula. */
const WALKS = [0, 0.3, 0.1, 0.5, 0.7, 1, 1e-3, 1e-7];

/** A law's plans, each entry standing for half of the cases that a sweep needs, and its number of cases in all. */
export function plansOf({ cases, plans: [, ...swept] = [], measuresShort }: Steps) {
  if (swept.length === 0) return { plans: [ORDINARY, ...(measuresShort ? [sweeps.at([], SHORT)] : [])], cases };
  // Cases that share no neighbours are dear.
  const cheap = swept.filter((plan) => plan !== SEVERAL && !plan.paths.includes(LONG));
  const plans = [...Array<sweeps.Plan>(Math.ceil((2 * cases) / STRATA)).fill(ORDINARY), ...swept, ...cheap];
  return { plans, cases: (plans.length * STRATA) / 2 };
}

export function drawWalk(
  whole: Draw,
  originOf: (draw: Draw) => Origin,
  plans: readonly sweeps.Plan[],
  law: Steps,
): Walk {
  const { plan, isSweep, draw: own, places, gap, scaleOf, ...drawn } = sweeps.drawPlan(whole, plans);
  // Where the cut locus is, if anywhere, only the answers tell. So it takes turns with the long paths.
  const paths =
    drawn.paths[0] === ON_CUT ? [own.pick('cut', [LONG, NEAR_CUT, { ...NEAR_CUT, ...EQUAL_RATES }])] : drawn.paths;
  const isOnCut = drawn.paths[0] === ON_CUT && paths[0] !== LONG;
  const isMeasured = !isSweep || (law.measuresShort && plan.paths[0] === SHORT && plan !== SEVERAL);
  // The cases of a sweep share their neighbours if they differ in nothing but the gap.
  const isSteady = !isMeasured && !isOnCut && paths[0] !== LONG;
  const draw = isSteady ? own.steady() : own;
  const origin = originOf(isSweep && law.plans && plan !== SEVERAL && places !== ORDINARY.places ? new Draw() : own);
  const size = origin.start.length;
  const array = (name: string): number[] => [...draw.numbers(name, size)];
  const length = !isMeasured ? 1 : isSweep ? gap('short step') : draw.pick('length', law.lengths ?? LENGTHS);
  const divisors = [...Array(size + 1).keys()].filter((count) => count === size || (count > 1 && size % count === 0));
  return {
    ...origin,
    // On a kind that the suite knows, the start is drawn and is as good as any point.
    walk: isOwn(origin) && !isSweep && length <= 1 ? draw.pick('walk', WALKS) : 0,
    heading: array('heading'),
    a: array('a'),
    b: array('b'),
    length,
    factor: isSweep ? scaleOf('linear argument scale') : draw.scaleAtTimes('linear argument scale'),
    turns: !isSweep && draw.pick('turns', [false, false, false, true]),
    columns: !isSweep || paths[0]?.near === 'symmetry' ? own.pick('columns', divisors) : size,
    ...(!isSweep && { roughness: draw.pick('roughness', ROUGHNESS) }),
    ...(!isMeasured && {
      sweep: { places, paths, gap: isOnCut ? 0 : isSteady ? gap('distance') : own.magnitude('long step', 0.3, 1) },
    }),
    ...(whole.setting.seed?.index === 0 && { opens: true }),
  };
}

/** The k-th of some fixed arrays that have no symmetry and no zeros. */
export const irregular = (size: number, k: number): Vector =>
  tabulate(size, (i) => (Math.round(97 * Math.sin((i + 1) ** 2 * (k + 1.37))) || 50) / 100);

export const nonZero = (a: Numbers, k: number): Numbers => (norm(a) > 0 ? a : irregular(a.length, k));

/** The points that a subject gives for a function, or else for its manifold. */
export function givenPoints({ manifold, function: name }: Omit<Origin, 'start'>, context: Context) {
  const isItsManifold = (own: OwnManifold) => manifold.kind === 'own' && own.name === manifold.name;
  return (
    context.ownFunctions.find((own) => own.name === name)?.points ?? context.ownManifolds.find(isItsManifold)?.points
  );
}
