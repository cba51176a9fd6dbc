// Two real bugs that show only at a step whose parts differ in scale, or at two points that a symmetry relates.
import { builtIn } from '../../../properties/subject/built-in.ts';
import { NotImplemented, type Description, type Subject } from '../../../properties/subject/subject.ts';
import { identity, multiply, timesTranspose } from '../../../src/linalg/matrix.ts';
import { add, combine, norm, subtract, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import { sinc } from '../../../src/manifolds/manifold.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { disguised } from './disguise.ts';

const POSE: ManifoldSpec = {
  kind: 'product',
  factors: [
    { kind: 'rotations', n: 3 },
    { kind: 'euclidean', n: 3 },
  ],
};
const STIEFEL: ManifoldSpec = { kind: 'stiefel', n: 4, p: 2 };
const declaring = (declared: Partial<Description>) => (): Description => ({
  protocol: 1,
  name: 'edge',
  manifolds: [],
  steps: [],
  ...declared,
});

/** Below this angle g2o moves by (I + Ω + Ω²)·t, where the series has I + Ω/2 + Ω²/6. */
const TINY_TURN = 1e-5;

/** The translation of SE(3)'s group exponential. */
function translation(x: Numbers, v: Numbers, isFaulty: boolean): Vector {
  const spin = timesTranspose(v.slice(0, 9), x.slice(0, 9), 3);
  const angle = norm(spin) / Math.SQRT2;
  const third = angle < 0.01 ? 1 / 6 - angle ** 2 / 120 : (1 - sinc(angle)) / angle ** 2;
  const weights = isFaulty && angle < TINY_TURN ? [1, 1, 1] : [1, sinc(angle / 2) ** 2 / 2, third];
  return multiply(combine(9, [identity(3), spin, multiply(spin, spin, 3)], weights), v.slice(9), 3);
}

/** SE(3) as an own manifold, whose retraction is the group exponential. */
const rigidMotions = (isFaulty: boolean): Subject => ({
  describe: declaring({
    ownManifolds: [{ name: 'SE(3)', points: [[...identity(3), 0, 0, 0]] }],
    firstOrderRetractions: ['SE(3)'],
  }),
  inner: (request) => builtIn.inner({ ...request, manifold: POSE }),
  project: (request) => builtIn.project({ ...request, manifold: POSE }),
  retract: ({ x, v }) => [
    ...builtIn.exp({ manifold: POSE, x, v }).slice(0, 9),
    ...add(x.slice(9), translation(x, v, isFaulty)),
  ],
});

/** As a known kind, whose exp has the same error. */
const poses = (isFaulty: boolean): Subject => ({
  describe: declaring({ instances: [POSE] }),
  exp: ({ manifold, x, v }) =>
    add(builtIn.exp({ manifold, x, v }), [
      ...Array<number>(9).fill(0),
      ...subtract(translation(x, v, isFaulty), translation(x, v, false)),
    ]),
});

/** Its distance is NaN between two bases of one subspace. */
const stiefel = (isFaulty: boolean): Subject => ({
  ...builtIn,
  describe: declaring({ manifolds: ['stiefel'], instances: [STIEFEL] }),
  distance({ x, z }) {
    const isSameSpan = norm(subtract(timesTranspose(x, x, 2), timesTranspose(z, z, 2))) < 1e-14;
    if (isFaulty && isSameSpan && norm(subtract(x, z)) > 0.01 && norm(add(x, z)) > 0.01) return NaN;
    // By shooting, which arrives where the points are not far apart.
    for (let [v, shot] = [x.map(() => 0), 0]; shot < 200 && norm(v) < 2; shot++) {
      const left = subtract(z, builtIn.exp({ manifold: STIEFEL, x, v }));
      v = [...builtIn.project({ manifold: STIEFEL, x, a: [...add(v, left)] })];
      if (norm(left) < 1e-14) return norm(v);
    }
    throw new NotImplemented('the points are too far apart');
  },
});

const ownStiefel = (isFaulty: boolean): Subject => disguised(stiefel(isFaulty), declaring({})(), ['stiefel']);

/** Each with the law that it breaks, and the subject with or without it. */
export const EDGE_FAULTS: readonly [name: string, law: string, subject: (isFaulty: boolean) => Subject][] = [
  ['exp drops a term for a tiny turn with an ordinary translation (g2o #221)', 'geometry/exp', poses],
  ['the same in the retraction of an own SE(3)', 'geometry/retraction-on-manifold', rigidMotions],
  ['distance is NaN between two bases of one subspace (Manifolds.jl)', 'geometry/distance', stiefel],
  ['the same on an own Stiefel manifold', 'geometry/distance', ownStiefel],
];
