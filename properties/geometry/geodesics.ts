import { z } from 'zod';
import { Frame } from '../../oracles/geometry/frame.ts';
import {
  isOnCutLocus,
  judgeDistance,
  judgeExp,
  judgeLog,
  judgeTransport,
  shareLeftToCut,
} from '../../oracles/geometry/geodesics.ts';
import { Geometry } from '../../oracles/geometry/geometry.ts';
import { joined, norm, toList } from '../../src/linalg/vector.ts';
import { shapeOf } from '../../src/registry/index.ts';
import { tidy } from '../cases/round.ts';
import { atPoint } from '../cases/schemas.ts';
import type { Classes } from '../law.ts';
import { optional, type CheckedSubject } from '../subject/checked.ts';
import type { Answers } from '../subject/subject.ts';
import { roughened, ROUGHNESS, walk, type Roughness } from './cases.ts';
import { definePointLaw, frameAt, type CaseAtPoint, type Draft } from './point-law.ts';
import { plansFor } from './sweeps.ts';

type Between = CaseAtPoint & { v: number[]; otherBasis: boolean; roughness?: Roughness };
type Answered = Between & { answer: { z: number[] } };

/** The end of the geodesic, with each subspace in another basis if asked: reversed, and its first column negated. */
function endPoint({ manifold, x, v, otherBasis, roughness }: Between): number[] {
  const geometry = new Geometry(manifold);
  const end = walk(geometry, x, v);
  return joined(geometry.factors, ({ spec, facts, of }) => {
    // Tidying makes the opposite of a point exactly that.
    const [own, [, p]] = [roughened(facts.cutTime ? tidy(of(end)) : toList(of(end)), roughness), shapeOf(spec)];
    if (!facts.isSubspace || !otherBasis) return own;
    return own.map((_, k) => (k % p === 0 ? -1 : 1) * own[k + p - 1 - 2 * (k % p)]);
  });
}

const classes: Classes<{ frame: Frame; v: number[] }> = {
  'equal points': ({ v }) => norm(v) === 0,
  'close points': ({ frame, v }) => norm(v) > 0 && frame.length(v) <= 1e-3 * frame.reach,
  'points near the cut locus': ({ frame, v }) => shareLeftToCut(frame, v) < 0.04,
  'points on the cut locus': ({ frame, v }) => shareLeftToCut(frame, v) < 1e-15,
  'very far points': ({ frame, v }) => frame.length(v) >= 7 * frame.reach,
};

/** For a method that is asked about x and the end of a geodesic from there. */
const between = <Method extends 'log' | 'distance'>(method: Method) => ({
  needs: [method],
  plans: plansFor('shortest'),
  schema: atPoint('v').and(z.object({ otherBasis: z.boolean(), roughness: z.enum(ROUGHNESS).optional() })),
  complete: (draft: Draft): Omit<Between, keyof CaseAtPoint> => ({
    v: draft.velocity(),
    otherBasis: draft.draw.pick('other basis', [false, true]),
    ...(draft.roughness !== 'none' && { roughness: draft.roughness }),
  }),
  async ask(testCase: Between, subject: CheckedSubject) {
    const z = endPoint(testCase);
    return { z, found: (await subject[method]({ manifold: testCase.manifold, x: testCase.x, z })) as Answers[Method] };
  },
  show: ({ manifold, x, v, answer }: Answered) => ({ manifold, x, v, 'z = exp_x(v)': answer.z }),
  classes,
});

definePointLaw({
  id: 'geometry/exp',
  statement: 'exp_x(v) is where the geodesic from x with velocity v arrives at time 1.',
  needs: ['exp'],
  plans: plansFor('any'),
  schema: atPoint('v'),
  complete: (draft) => ({ v: draft.velocity() }),
  classes,
  judge: ({ frame, v, answer, accuracy }) => judgeExp(frame, v, answer, accuracy),
});
definePointLaw({
  ...between('log'),
  id: 'geometry/log',
  statement: 'log_x(z) is the velocity of the shortest geodesic from x to z.',
  follows: ['geometry/distance'],
  excuse: ({ kind }, testCase, { accuracy }) =>
    kind === 'reported' &&
    isOnCutLocus(frameAt(testCase), testCase.v, accuracy) &&
    'on the cut locus log may raise an error',
  judge: ({ frame, v, answer, accuracy }) => judgeLog(frame, v, answer.z, answer.found, accuracy),
});
definePointLaw({
  ...between('distance'),
  id: 'geometry/distance',
  statement: 'The distance is the length of the shortest geodesic, for close and far points alike.',
  judge: ({ frame, v, answer, accuracy }) => judgeDistance(frame, v, answer.z, answer.found, accuracy),
});
definePointLaw({
  id: 'geometry/transport',
  statement: 'Transport carries a vector in parallel along the geodesic.',
  follows: ['geometry/exp'],
  needs: ['transport'],
  plans: plansFor('any'),
  schema: atPoint('v', 'w'),
  complete: (draft) => ({ v: draft.velocity(), w: draft.tangent('w', 2) }),
  async ask({ manifold, x, v, w }, subject) {
    const carried = await subject.transport({ manifold, x, v, w });
    const hasSubspace = new Geometry(manifold).factors.some(({ facts }) => facts.isSubspace);
    return { carried, end: hasSubspace ? await optional(subject.exp({ manifold, x, v })) : undefined };
  },
  classes,
  judge: ({ frame, v, w, answer, accuracy }) => judgeTransport(frame, v, w, answer.carried, answer.end, accuracy),
});
