// The suite cannot draw points or tangents of a manifold that it does not know. A case says how to get them from the subject.
import { z } from 'zod';
import { requireLength } from '../../src/formats/numbers.ts';
import { norm, tabulate, type Numbers, type Vector } from '../../src/linalg/vector.ts';
import type { Draw } from '../cases/draw.ts';
import { requirePoint, vector } from '../cases/schemas.ts';
import type { Context } from '../subject/context.ts';
import { anyManifoldSchema, type OwnManifold } from '../subject/description.ts';

const share = z.number().min(0).max(1);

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
    /** Of a step, as a share of the longest that is allowed. */
    length: share,
    /** For operations that are linear. */
    factor: z.number().positive(),
    /** Whether a second point is reached round a corner. */
    turns: z.boolean(),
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
export const isOwn = (testCase: Partial<Origin>): boolean =>
  testCase.manifold?.kind === 'own' || testCase.function !== undefined;

/** The steps of a law: long ones, a sweep of short ones, or half of each and now and then the zero step. */
export type Steps = 'long' | 'short' | 'any';

function drawLength(draw: Draw, steps: Steps): number {
  if (steps === 'short') return draw.magnitude('short step', 1e-20, 1e-3);
  const [isSwept, own] = draw.branch('is swept', [false, steps === 'any']);
  if (!isSwept) return own.pick('length', [0.5, 1, 0.2, 0.9, 0.7, 0.3, 1, 0.1, 0.03]);
  return own.index('moves', 9) === 8 ? 0 : own.magnitude('short step', 1e-10, 0.1);
}

/** Given points are often special ones, beside which code changes formula. */
function drawDistance(draw: Draw): number {
  const [distance, own] = draw.branch('walk', [0, 0.3, 0.1, 0.5, 0.7, 1, 'beside', 'beside'] as const);
  return distance === 'beside' ? own.magnitude('approach.length', 1e-8, 0.05) : distance;
}

export function drawWalk(draw: Draw, origin: Origin, steps: Steps = 'long'): Walk {
  const array = (name: string): number[] => [...draw.numbers(name, origin.start.length)];
  return {
    ...origin,
    // On a kind that the suite knows, the start is drawn and is as good as any point.
    walk: isOwn(origin) ? drawDistance(draw) : 0,
    heading: array('heading'),
    a: array('a'),
    b: array('b'),
    length: drawLength(draw, steps),
    factor: draw.scaleAtTimes('linear argument scale'),
    turns: draw.pick('turns', [false, false, false, true]),
    ...(draw.setting.seed?.index === 0 && { opens: true }),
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
