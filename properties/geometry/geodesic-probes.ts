import { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import { isOnCutLocus, shareLeftToCut } from '../../oracles/geometry/geodesics.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { norm } from '../../src/linalg/vector.ts';
import { shapeOf } from '../../src/registry/index.ts';
import { tidy } from '../cases/round.ts';
import { atPoint } from '../cases/schemas.ts';
import { BadAnswer, NothingToJudge, optional } from '../subject/checked.ts';
import { roughened, ROUGHNESS, walk, type Roughness } from './cases.ts';
import {
  ORDINARY,
  pointProbe,
  type CaseAtPoint,
  type Draft,
  type Placement,
  type PointAnalysis,
} from './point-probe.ts';
import {
  aboveQuarter,
  belowQuarter,
  firstOf,
  long,
  mild,
  moderate,
  nearAxis,
  nearCut,
  nearEqualRates,
  onCut,
  ordinary,
  pastCut,
  short,
  SPECIAL_PLACES,
  varied,
  type SweptPath,
} from './sweeps.ts';

const longOrOnCut = firstOf(onCut, long);

/** Special places are paired with paths that hide no error there. `shortest` paths stop at the cut locus. */
const plansFor = (paths: 'shortest' | 'any'): Placement[] => [
  ORDINARY,
  { place: mild, path: short },
  { place: mild, path: firstOf(nearCut, nearEqualRates) },
  { place: mild, path: paths === 'any' ? long : longOrOnCut },
  { place: varied, path: firstOf(paths === 'any' ? pastCut : onCut, short) },
  ...[firstOf(belowQuarter, nearAxis), firstOf(aboveQuarter, moderate), nearAxis, nearEqualRates].map((path, k) => ({
    place: SPECIAL_PLACES[k],
    path,
  })),
];

/** In a sweep the factors share their choices, so that a long step in one hides no short step in another. */
function velocity({ draw, plan, isSweep, frames, roughness }: Draft): number[] {
  return frames.flatMap((frame, k) => {
    const [{ facts }] = frame.geometry.factors;
    // Nor may one grow so large that the others are lost beside it.
    const outgrows = frames.length > 1 && facts.conditioning && [long, longOrOnCut].includes(plan.path as SweptPath);
    const path = firstOf(outgrows || !plan.path ? ordinary : plan.path, ordinary);
    const v = path(isSweep ? draw : draw.within(`path ${k}`), frame, facts) as number[];
    return roughened(v, roughness);
  });
}

type Between = CaseAtPoint & { v: number[]; otherBasis: boolean; roughness?: Roughness };

/** The end of the geodesic, with each subspace in another basis if asked: reversed, and its first column negated. */
function endPoint({ manifold, x, v, otherBasis, roughness }: Between): number[] {
  const geometry = new Geometry(manifold);
  const end = walk(geometry, x, v);
  return geometry.factors.flatMap(({ spec, facts, of }) => {
    // Tidying makes the opposite of a point exactly that.
    const [own, [, p]] = [roughened(facts.cutTime ? tidy(of(end)) : [...of(end)], roughness), shapeOf(spec)];
    if (!facts.isSubspace || !otherBasis) return own;
    return own.map((_, k) => (k % p === 0 ? -1 : 1) * own[k + p - 1 - 2 * (k % p)]);
  });
}

type Apart = PointAnalysis<CaseAtPoint & { v: number[] }, unknown>;

const SEPARATIONS = {
  'equal points': ({ v }: Apart) => norm(v) === 0,
  'close points': ({ frame, v }: Apart) => norm(v) > 0 && frame.length(v) <= 1e-3 * frame.reach,
  'points near the cut locus': ({ frame, v }: Apart) => shareLeftToCut(frame, v) < 0.04,
  'points on the cut locus': ({ frame, v }: Apart) => shareLeftToCut(frame, v) < 1e-15,
  'very far points': ({ frame, v }: Apart) => frame.length(v) >= 7 * frame.reach,
};

const between = {
  share: 1,
  plans: plansFor('shortest'),
  schema: z.intersection(atPoint('v'), z.object({ otherBasis: z.boolean(), roughness: z.enum(ROUGHNESS).optional() })),
  complete: (draft: Draft): Omit<Between, keyof CaseAtPoint> => ({
    v: velocity(draft),
    otherBasis: draft.draw.pick('other basis', [false, true]),
    ...(draft.roughness !== 'none' && { roughness: draft.roughness }),
  }),
  classes: SEPARATIONS,
};

export const expProbe = pointProbe({
  name: 'exp',
  needs: ['exp'],
  share: 1,
  plans: plansFor('any'),
  schema: atPoint('v'),
  complete: (draft) => ({ v: velocity(draft) }),
  ask: (testCase, subject) => subject.exp(testCase),
  classes: SEPARATIONS,
});

export const logProbe = pointProbe({
  ...between,
  name: 'log',
  needs: ['log'],
  async ask(testCase: Between, subject, { accuracy }) {
    const { manifold, x, v } = testCase;
    const z = endPoint(testCase);
    try {
      return { z, log: await subject.log({ manifold, x, z }) };
    } catch (error) {
      const isRefusal = error instanceof BadAnswer && error.kind === 'reported';
      if (!isRefusal || !isOnCutLocus(new Frame(new Geometry(manifold), x), v, accuracy)) throw error;
      throw new NothingToJudge('on the cut locus log may raise an error');
    }
  },
  show: ({ manifold, x, v, answer: { z } }) => ({ manifold, x, v, 'z = exp_x(v)': z }),
});

export const distanceProbe = pointProbe({
  ...between,
  name: 'distance',
  needs: ['distance'],
  async ask(testCase: Between, subject) {
    const z = endPoint(testCase);
    return { z, distance: await subject.distance({ manifold: testCase.manifold, x: testCase.x, z }) };
  },
  show: ({ manifold, x, v, answer: { z } }) => ({ manifold, x, v, 'z = exp_x(v)': z }),
});

export const transportProbe = pointProbe({
  name: 'transport',
  needs: ['transport'],
  share: 1,
  plans: plansFor('any'),
  schema: atPoint('v', 'w'),
  complete: (draft) => ({ v: velocity(draft), w: draft.tangent('w', 2) }),
  async ask({ manifold, x, v, w }, subject) {
    const carried = await subject.transport({ manifold, x, v, w });
    const hasSubspace = new Geometry(manifold).factors.some(({ facts }) => facts.isSubspace);
    return { carried, end: hasSubspace ? await optional(subject.exp({ manifold, x, v })) : undefined };
  },
  classes: SEPARATIONS,
});
