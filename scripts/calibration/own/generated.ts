// Correct manifolds that are in no catalogue.
import { randomFrom } from '../../../properties/cases/sampling.ts';
import { builtIn } from '../../../properties/subject/built-in.ts';
import { NotImplemented, type Description, type Subject } from '../../../properties/subject/subject.ts';
import { invert } from '../../../src/linalg/decompositions.ts';
import { identity, multiply, symmetricPart, timesTranspose, transposeTimes } from '../../../src/linalg/matrix.ts';
import {
  add,
  addScaled,
  combine,
  concatenate,
  dot,
  scale,
  subtract,
  tabulate,
  toVector,
  unitVector,
  type Numbers,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { disguised } from './disguise.ts';

function arrays(seed: number): (length: number, size: number) => Vector {
  const random = randomFrom(seed);
  return (length, size) => tabulate(length, () => (size * random.nextInt(-1000, 1000)) / 1000);
}

const NEWTON_STEPS = 8;

/**
 * Up to two random quadrics through the origin, under the metric I + B(x)B(x)ᵀ with B affine. The projection is oblique.
 * With an odd seed the retraction is of first order, and has an inverse.
 */
export function levelSet(seed: number): Subject {
  const draw = arrays(seed);
  const [k, isFirstOrder] = [seed % 3, seed % 2 === 1];
  const n = k + 1 + (seed % 5);
  const rows = Array.from({ length: k }, (_, i) => ({
    slope: add(unitVector(n, i), draw(n, 0.2)),
    curvature: symmetricPart(draw(n * n, 1 / n ** 0.5), n),
  }));
  const normals = concatenate(rows.map(({ slope }) => add(slope, draw(n, 0.3))));
  const [constant, linear] = [draw(n * n, 0.6), Array.from({ length: n }, () => draw(n * n, 1 / n))];
  const apply = (matrix: Numbers, v: Numbers): Vector => multiply(matrix, v, v.length);
  const change = (v: Numbers): Vector => combine(n * n, linear, v);
  const root = (x: Numbers): Vector => add(constant, change(x));
  const metric = (x: Numbers): Vector => add(identity(n), timesTranspose(root(x), root(x), n));
  const metricSlope = (x: Numbers, v: Numbers): Vector =>
    scale(2, symmetricPart(timesTranspose(change(v), root(x), n), n));
  const jacobian = (x: Numbers): Vector =>
    concatenate(rows.map(({ slope, curvature }) => add(slope, apply(curvature, x))));

  /** a, moved along the rows of `along` until the constraints' slopes along it are −`offset`. */
  function corrected(x: Numbers, a: Numbers, along: Numbers, offset: Numbers = rows.map(() => 0)): Vector {
    if (k === 0) return toVector(a);
    const { inverse } = invert(timesTranspose(jacobian(x), along, n), k);
    return subtract(a, transposeTimes(along, apply(inverse, add(apply(jacobian(x), a), offset)), k));
  }
  function raise(x: Numbers, covector: Numbers, offset?: Numbers): Vector {
    const { inverse } = invert(metric(x), n);
    return corrected(x, apply(inverse, covector), k > 0 ? multiply(jacobian(x), inverse, n) : [], offset);
  }
  /** The ambient Christoffel symbols, and the normal force that keeps a curve on the quadrics. */
  function turn(x: Numbers, v: Numbers, w: Numbers): Vector {
    const across = tabulate(n, (i) => dot(v, apply(metricSlope(x, unitVector(n, i)), w)));
    const force = scale(0.5, subtract(across, add(apply(metricSlope(x, v), w), apply(metricSlope(x, w), v))));
    return raise(
      x,
      force,
      rows.map(({ curvature }) => dot(v, apply(curvature, w))),
    );
  }
  function retract(x: Numbers, v: Numbers): Vector {
    let z = isFirstOrder ? add(x, v) : addScaled(add(x, v), 0.5, turn(x, v, v));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const values = rows.map(({ slope, curvature }) => dot(z, addScaled(slope, 0.5, apply(curvature, z))));
      z = add(z, corrected(z, scale(0, z), normals, values));
    }
    return z;
  }
  const name = 'level set';
  return {
    describe: () => ({
      protocol: 1,
      name: `${name} ${seed}`,
      manifolds: [],
      steps: [],
      firstOrderRetractions: isFirstOrder ? [name] : [],
      ownManifolds: [{ name, points: [Array.from({ length: n }, () => 0)], reach: 0.25 }],
    }),
    dimension: () => n - k,
    inner: ({ x, u, v }) => dot(u, apply(metric(x), v)),
    project: ({ x, a }) => corrected(x, a, normals),
    retract: ({ x, v }) => retract(x, v),
    gradient: ({ x, egrad }) => raise(x, egrad),
    hessian: ({ x, egrad, ehess, v }) =>
      raise(
        x,
        tabulate(n, (i) => ehess[i] + dot(egrad, turn(x, v, unitVector(n, i)))),
      ),
    vectorTransport: ({ x, v, w }) => corrected(retract(x, v), w, normals),
    ...(isFirstOrder && { inverseRetract: ({ x, z }) => corrected(x, subtract(z, x), normals) }),
  };
}

/** One of the twelve kinds, in the coordinates y = x + e·sin(c·x + 1) with c·e = 0. Nothing is orthogonal there. */
export function sheared(kind: string, seed: number): Subject {
  const plain = disguised(builtIn, builtIn.describe(), [kind]) as Required<Subject>;
  const declared = plain.describe() as Required<Description>;
  const [own] = declared.ownManifolds;
  const draw = arrays(seed);
  const [c, raw] = [0, 1].map(() => draw(own.points[0].length, 1));
  const e = addScaled(raw, -dot(raw, c) / dot(c, c), c);
  const phase = (x: Numbers): number => dot(c, x) + 1;
  const point = (sign: number, x: Numbers): number[] => [...addScaled(x, sign * Math.sin(phase(x)), e)];
  const vector = (sign: number, x: Numbers, v: Numbers): number[] => [
    ...addScaled(v, sign * Math.cos(phase(x)) * dot(c, v), e),
  ];
  const covector = (x: Numbers, a: Numbers): number[] => [...addScaled(a, Math.cos(phase(x)) * dot(e, a), c)];

  /** A request in the plain coordinates. */
  function pulled<Params extends { x: number[] }>(params: Params): Params {
    const { x: y, z, egrad, ehess, ...rest } = params as unknown as Record<string, number[]>;
    const x = point(-1, y);
    const vectors = ['u', 'v', 'w', 'a'].flatMap((name) => (rest[name] ? [[name, vector(-1, x, rest[name])]] : []));
    const bent = ehess && addScaled(covector(x, ehess), -Math.sin(phase(x)) * dot(c, rest.v) * dot(e, egrad), c);
    const others = { z: z && point(-1, z), egrad: egrad && covector(x, egrad), ehess: bent && [...bent] };
    return { ...params, x, ...Object.fromEntries(vectors), ...others };
  }
  const moved = (method: 'retract' | 'exp') => (params: Parameters<typeof plain.exp>[0]) =>
    point(1, plain[method](pulled(params)) as Vector);
  const pushed = (method: 'project' | 'log' | 'gradient' | 'hessian') => (params: { x: number[] }) =>
    vector(1, params.x, plain[method](pulled(params) as never) as Vector);
  return {
    describe: () => ({
      ...declared,
      name: `sheared ${kind} ${seed}`,
      ownManifolds: [{ ...own, points: own.points.map((x) => point(1, x)) }],
    }),
    dimension: plain.dimension,
    inner: (params) => plain.inner(pulled(params)),
    distance: (params) => plain.distance(pulled(params)),
    retract: moved('retract'),
    exp: moved('exp'),
    project: pushed('project'),
    log: pushed('log'),
    gradient: pushed('gradient'),
    hessian: pushed('hessian'),
    transport: (params) => vector(1, moved('exp')(params), plain.transport(pulled(params)) as Vector),
  };
}

/**
 * A subject that also has f(x) = exp(a·x) + cos(b·x) on its first own manifold, with derivatives by its own `gradient`
 * and `hessian`. It is no function on a quotient.
 */
export function withFunction(subject: Subject, seed: number): Subject {
  const declared = subject.describe() as Required<Description>;
  const [{ name, points }] = declared.ownManifolds;
  const manifold = { kind: 'own', name } as const;
  const draw = arrays(seed);
  const [a, b] = [draw(points[0].length, 0.5), draw(points[0].length, 1)];
  const egrad = (x: Numbers): number[] => [...addScaled(scale(Math.exp(dot(a, x)), a), -Math.sin(dot(b, x)), b)];
  const ehess = (x: Numbers, v: Numbers): number[] => [
    ...addScaled(scale(Math.exp(dot(a, x)) * dot(a, v), a), -Math.cos(dot(b, x)) * dot(b, v), b),
  ];
  const { gradient, hessian } = subject as Required<Subject>;
  return {
    ...subject,
    describe: () => ({ ...declared, ownFunctions: [{ name: 'f', manifold }] }),
    value: ({ x }) => Math.exp(dot(a, x)) + Math.cos(dot(b, x)),
    functionGradient: ({ x }) => gradient({ manifold: manifold as never, x, egrad: egrad(x) }),
    functionHessian: ({ x, v }) => hessian({ manifold: manifold as never, x, v, egrad: egrad(x), ehess: ehess(x, v) }),
  };
}

/** The built-in solver, with a vector transport by projection and the inverse of its retraction on the sphere. */
export const withMoves: Subject = {
  ...builtIn,
  vectorTransport: ({ manifold, x, v, w }) =>
    builtIn.project({ manifold, x: [...builtIn.retract({ manifold, x, v })], a: w }),
  inverseRetract({ manifold, x, z }) {
    if (manifold.kind !== 'sphere') throw new NotImplemented('only on the sphere');
    return subtract(scale(1 / dot(x, z), z), x);
  },
};
