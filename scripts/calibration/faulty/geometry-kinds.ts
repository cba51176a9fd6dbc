// Every operation of every manifold, off by 1%, and the faults that any manifold can have.
import { assembleSubject } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import { add, addScaled, concatenate, norm, scale, subtract, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { createManifold, MANIFOLD_KINDS } from '../../../src/manifolds/index.ts';
import { length, type Manifold, type TangentSpace } from '../../../src/manifolds/manifold.ts';
import { product } from '../../../src/manifolds/product.ts';
import type { ManifoldKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { faultsOf, inSinglePrecision, needing, type Fault } from './fault.ts';

/** The operations of a kind that has them all. */
export type FaultySpace = Required<TangentSpace>;
export type Change<Spec = ManifoldSpec> = (space: FaultySpace, x: Vector, spec: Spec) => Partial<TangentSpace>;

/** The built-in solver with one kind of manifold changed, alone and inside products. */
export function withManifold(
  kind: ManifoldKind,
  change: (manifold: Manifold, spec: ManifoldSpec) => Partial<Manifold>,
): Subject {
  function create(spec: ManifoldSpec): Manifold {
    const manifold = spec.kind === 'product' ? product(spec.factors.map(create)) : createManifold(spec);
    return spec.kind === kind ? { ...manifold, ...change(manifold, spec) } : manifold;
  }
  return assembleSubject({ manifold: create });
}

export const onKind =
  <Kind extends ManifoldKind>(kind: Kind) =>
  (change: Change<Extract<ManifoldSpec, { kind: Kind }>>): Subject =>
    withManifold(kind, (manifold, spec) => ({
      at(x) {
        const space = manifold.at(x);
        return { ...space, ...change(space as FaultySpace, x, spec as Extract<ManifoldSpec, { kind: Kind }>) };
      },
    }));

const OFF = 1.01;
const same = (v: Vector): Vector => v;

const ONE_PERCENT: Record<string, Change> = {
  metric: ({ lower = same }) => ({ lower: (v) => scale(OFF, lower(v)) }),
  projection: ({ project }) => ({ project: (a) => scale(OFF, project(a)) }),
  gradient: ({ gradient }) => ({ gradient: (egrad) => scale(OFF, gradient(egrad)) }),
  retraction: ({ retract }) => ({ retract: (v) => retract(scale(OFF, v)) }),
  'acceleration of the retraction': (space) => ({
    retract: (v) => space.retract(scale(1 + (OFF - 1) * length(space, v), v)),
  }),
  exp: ({ exp }) => ({ exp: exp && ((v) => exp(scale(OFF, v))) }),
  log: ({ log }) => ({ log: log && ((z) => scale(OFF, log(z))) }),
  distance: ({ distance }) => ({ distance: distance && ((z) => OFF * distance(z)) }),
  'curvature term of the Hessian': ({ hessian }) => ({ hessian: (egrad) => hessian(scale(OFF, egrad)) }),
  'turn of the transport': ({ transport }) => ({ transport: transport && ((v, w) => transport(scale(OFF, v), w)) }),
};

/** What a kind has no formula for, or has with nothing in it to be off. */
function lacks(kind: ManifoldKind, part: string): boolean {
  if (['euclidean', 'symmetric', 'skew'].includes(kind)) return /curvature term|turn/.test(part);
  if (kind === 'stiefel') return /log|distance|transport/.test(part);
  return kind === 'fixed-rank' && /exp|log|distance|transport/.test(part);
}

const systematic = MANIFOLD_KINDS.flatMap((kind): Fault[] => [
  {
    name: `${kind}: dimension one too many`,
    group: 'geometry',
    subject: withManifold(kind, ({ dimension }) => ({ dimension: dimension + 1 })),
  },
  ...Object.entries(ONE_PERCENT)
    .filter(([part]) => !lacks(kind, part))
    .map(([part, change]): Fault => ({
      name: `${kind}: ${part} off by 1%`,
      group: 'geometry',
      subject: onKind(kind)(change),
    })),
]);

const GENERAL: Record<string, Change> = {
  'retraction ignores steps below 1e-6': ({ retract }, x) => ({ retract: (v) => (norm(v) < 1e-6 ? x : retract(v)) }),
  'retraction leaves the manifold on long steps': (space, x) => ({
    retract: (v) => (length(space, v) > 1.5 ? add(x, v) : space.retract(v)),
  }),
  'retraction in single precision': ({ retract }) => ({ retract: (v) => inSinglePrecision(retract(v)) }),
  'Hessian in single precision': ({ hessian }) => ({
    hessian: (egrad) => (ehess, v) => inSinglePrecision(hessian(egrad)(ehess, v)),
  }),
  'Hessian without its curvature term': ({ gradient }) => ({ hessian: () => gradient }),
  'exp is right to second order only': ({ exp }) => ({ exp: (v) => exp(addScaled(v, norm(v) ** 2 / 100, v)) }),
  'exp divides by a zero norm': ({ exp }) => ({ exp: (v) => exp(scale(norm(v) / norm(v), v)) }),
  'log is NaN for close points': ({ log, distance }) => ({ log: (z) => scale(distance(z) < 1e-7 ? NaN : 1, log(z)) }),
  'log is the projected chord': ({ project }, x) => ({ log: (z) => project(subtract(z, x)) }),
  'distance is wrong for far points': ({ distance }) => ({ distance: (z) => Math.min(distance(z), 1.2) }),
  'transport swaps source and target': ({ transport }) => ({ transport: (v, w) => transport(scale(-1, v), w) }),
  'transport does nothing': () => ({ transport: (_, w) => w }),
};

const general = (['sphere', 'grassmann', 'spd', 'hyperbolic'] as const).flatMap((kind) =>
  faultsOf(
    'geometry',
    onKind(kind),
    Object.fromEntries(Object.entries(GENERAL).map(([name, change]) => [`${kind}: ${name}`, change])),
  ),
);

const lastSize = ({ factors }: { factors: ManifoldSpec[] }): number => createManifold(factors[factors.length - 1]).size;

const products = faultsOf('geometry', onKind('product'), {
  'product: retraction treats only the last factor': ({ retract }, _, spec) => ({
    retract: (v) => retract(concatenate([zeros(v.length - lastSize(spec)), v.subarray(-lastSize(spec))])),
  }),
  'product: Hessian of the last factor lacks its curvature term': ({ hessian }, _, spec) => ({
    hessian: (egrad) => hessian(spec.factors.length > 1 ? egrad.slice().fill(0, -lastSize(spec)) : egrad),
  }),
  'product: distances add instead of their squares': ({ distance }, x, spec) => ({
    distance:
      distance &&
      ((z) => {
        const joined = (head: Vector, tail: Vector): Vector =>
          concatenate([head.subarray(0, -lastSize(spec)), tail.subarray(-lastSize(spec))]);
        return distance(joined(z, x)) + distance(joined(x, z));
      }),
  }),
  'product: a nested product has the flat metric': ({ lower }, _, { factors }) => ({
    lower: factors.some(({ kind }) => kind === 'product') ? undefined : lower,
  }),
  'product: a third factor is not projected': ({ project }, _, spec) => ({
    project: (a) =>
      spec.factors.length < 3
        ? project(a)
        : concatenate([project(a).subarray(0, -lastSize(spec)), a.subarray(-lastSize(spec))]),
  }),
});

const bySize = [
  ...needing(
    5,
    faultsOf('geometry', onKind('sphere'), {
      'sphere: gradient wrong for n = 5 only': ({ gradient }, _, { n }) => ({ gradient: n === 5 ? same : gradient }),
    }),
  ),
  ...needing(
    6,
    faultsOf('geometry', onKind('sphere'), {
      'sphere: exp wrong from n = 6': ({ exp, retract }, _, { n }) => ({ exp: n >= 6 ? retract : exp }),
    }),
  ),
];

export const GENERIC_GEOMETRY_FAULTS: Fault[] = [...systematic, ...general, ...products, ...bySize];
