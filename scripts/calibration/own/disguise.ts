// The twelve kinds and a product, served as manifolds that the suite knows nothing of.
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { Draw } from '../../../properties/cases/draw.ts';
import { randomFrom } from '../../../properties/cases/sampling.ts';
import { drawPoint } from '../../../properties/geometry/cases.ts';
import { METHOD_NAMES, type Description, type Requests, type Subject } from '../../../properties/subject/subject.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';

/** Each with a reach inside its injectivity radius. */
export const DISGUISED: readonly [ManifoldSpec, reach: number][] = [
  [{ kind: 'euclidean', n: 2, p: 2 }, 1],
  [{ kind: 'sphere', n: 3 }, 3],
  [{ kind: 'symmetric', n: 2 }, 1],
  [{ kind: 'skew', n: 3 }, 1],
  [{ kind: 'positive', n: 2 }, 1],
  [{ kind: 'hyperbolic', n: 2 }, 1],
  [{ kind: 'oblique', n: 3, p: 2 }, 3],
  [{ kind: 'stiefel', n: 4, p: 2 }, 2],
  [{ kind: 'grassmann', n: 4, p: 2 }, 1.5],
  [{ kind: 'rotations', n: 3 }, 4],
  [{ kind: 'spd', n: 3 }, 1],
  [{ kind: 'fixed-rank', n: 3, p: 3, rank: 2 }, 0.4],
  [
    {
      kind: 'product',
      factors: [
        { kind: 'sphere', n: 3 },
        { kind: 'positive', n: 1 },
        { kind: 'sphere', n: 2 },
      ],
    },
    1,
  ],
];

/** The subject with each of its kinds as an own manifold, which is named after the kind. */
export function disguised(subject: Subject, declared: Description, kinds = declared.manifolds): Subject {
  const chosen = DISGUISED.filter(([{ kind }]) => kinds.includes(kind));
  const ownManifolds = chosen.map(([spec, reach]) => {
    const points = [new Draw(), new Draw(new Map(), { random: randomFrom(1) })].map((draw) =>
      drawPoint(draw, spec, 'mild'),
    );
    const edge = Math.min(...points.map((x) => new Geometry(spec).reach(x)));
    return { name: spec.kind, points, reach: reach * edge, quotient: spec.kind === 'grassmann' };
  });
  const revealed = (own: object) => chosen.find(([{ kind }]) => kind === Object(own).name)?.[0] as ManifoldSpec;
  const methods = METHOD_NAMES.slice(0, METHOD_NAMES.indexOf('value')).flatMap((method) => {
    const call = subject[method] as ((params: object) => unknown) | undefined;
    const reveal = (params: { manifold: { name: string } }) =>
      call?.({ ...params, manifold: revealed(params.manifold) });
    return call ? [[method, reveal]] : [];
  });
  const solve = ({ problem, ...rest }: Requests['solve']) =>
    subject.solve?.({ ...rest, problem: { ...problem, manifold: revealed(problem.manifold) } });
  return {
    ...Object.fromEntries(methods),
    solve: subject.solve && solve,
    describe: () => ({ ...declared, manifolds: [], steps: subject.solve ? declared.steps : [], ownManifolds }),
  } as Subject;
}
