import { z } from 'zod';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { norm } from '../../src/linalg/vector.ts';
import { shapeOf } from '../../src/registry/index.ts';
import { optional } from '../subject/checked.ts';
import { walk } from './cases.ts';
import { pointProbe, type AtPoint, type PointAnalysis, type Draft } from './point-probe.ts';
import { atPoint } from '../cases/schemas.ts';

/** Where geodesics stay shortest for ever, lengths stop here: further out the end point has few digits left. */
const FURTHEST = 3;
/** Shares of the injectivity radius: from far to equal points. */
const SHARES = [0.3, 0.1, 0.6, 0.9, 0.95, 0.95, 1e-2, 1e-4, 1e-6, 1e-7, 1e-8, 1e-9, 0];

type Extreme = 'beyond' | 'cut locus';

function velocity({ draw, tangent }: Draft, extreme?: Extreme): number[] {
  const shares: (number | Extreme)[] = extreme ? [...SHARES, extreme, extreme] : SHARES;
  const together = draw.pick('together', [true, false]);
  return tangent('v', ({ spec, facts, offset }, reach) => {
    const share = draw.pick(`share ${together ? 0 : offset}`, shares);
    const radius = facts.injectivityRadius ?? reach;
    if (share === 'beyond')
      return Math.min(2.5 * radius, radius < Infinity && !facts.reach ? 8 : Math.min(FURTHEST, radius));
    // Opposite points and orthogonal lines, where the distance is still defined and the logarithm is not.
    if (share === 'cut locus') return spec.kind === 'sphere' || spec.kind === 'grassmann' ? { exactly: radius } : 0;
    return share * (radius < Infinity ? radius : FURTHEST);
  });
}

/** The end of the geodesic, with each subspace in another basis if asked: reversed, and its first column negated. */
function endPoint({ manifold, x, v, otherBasis }: AtPoint & { v: number[]; otherBasis: boolean }): number[] {
  const geometry = new Geometry(manifold);
  const end = walk(geometry, x, v);
  return geometry.factors.flatMap(({ spec, facts, of }) => {
    const [own, [, p]] = [[...of(end)], shapeOf(spec)];
    if (!facts.isSubspace || !otherBasis) return own;
    return own.map((_, k) => (k % p === 0 ? -1 : 1) * own[k + p - 1 - 2 * (k % p)]);
  });
}

type Apart = PointAnalysis<AtPoint & { v: number[] }, unknown>;

const SEPARATIONS = {
  'equal points': ({ v }: Apart) => norm(v) === 0,
  'close points': ({ frame, v }: Apart) => norm(v) > 0 && frame.length(v) <= 1e-6 * frame.reach,
  'far points': ({ frame, v }: Apart) => frame.length(v) >= 1.4 * frame.reach,
};

const between = (extreme?: Extreme) => ({
  share: 1,
  schema: z.intersection(atPoint('v'), z.object({ otherBasis: z.boolean() })),
  complete: (draft: Draft) => ({
    v: velocity(draft, extreme),
    otherBasis: draft.draw.pick('other basis', [false, true]),
  }),
  classes: SEPARATIONS,
});

export const expProbe = pointProbe({
  name: 'exp',
  needs: ['exp'],
  share: 1,
  schema: atPoint('v'),
  complete: (draft) => ({ v: velocity(draft, 'beyond') }),
  ask: (testCase, subject) => subject.exp(testCase),
  classes: SEPARATIONS,
});

export const logProbe = pointProbe({
  ...between(),
  name: 'log',
  needs: ['log'],
  async ask(testCase, subject) {
    const z = endPoint(testCase);
    return { z, log: await subject.log({ manifold: testCase.manifold, x: testCase.x, z }) };
  },
  show: ({ manifold, x, v, answer: { z } }) => ({ manifold, x, v, 'z = exp_x(v)': z }),
});

export const distanceProbe = pointProbe({
  ...between('cut locus'),
  name: 'distance',
  needs: ['distance'],
  async ask(testCase, subject) {
    const z = endPoint(testCase);
    return { z, distance: await subject.distance({ manifold: testCase.manifold, x: testCase.x, z }) };
  },
  show: ({ manifold, x, v, answer: { z } }) => ({ manifold, x, v, 'z = exp_x(v)': z }),
});

export const transportProbe = pointProbe({
  name: 'transport',
  needs: ['transport'],
  share: 1,
  schema: atPoint('v', 'w'),
  complete: (draft) => ({ v: velocity(draft), w: draft.tangent('w', (_, reach) => 2 * reach) }),
  async ask({ manifold, x, v, w }, subject) {
    const carried = await subject.transport({ manifold, x, v, w });
    const hasSubspace = new Geometry(manifold).factors.some(({ facts }) => facts.isSubspace);
    return { carried, end: hasSubspace ? await optional(subject.exp({ manifold, x, v })) : undefined };
  },
  classes: SEPARATIONS,
});
