// Slips in one manifold's own formulas. Many were reported against public libraries; the names say which.
import { matrixFunction, polarFactor, singularSystem, symmetricEigen } from '../../../src/linalg/decompositions.ts';
import { exponential } from '../../../src/linalg/exponential.ts';
import {
  column,
  multiply,
  multiplyThree,
  skewPart,
  symmetricPart,
  timesTranspose,
  transpose,
  transposeTimes,
} from '../../../src/linalg/matrix.ts';
import { orthonormalise } from '../../../src/linalg/orthonormalise.ts';
import {
  add,
  addScaled,
  concatenate,
  dot,
  maxAbs,
  norm,
  scale,
  subtract,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { faultsOf, needing, type Fault } from './fault.ts';
import { onKind, withManifold } from './geometry-kinds.ts';

const arccos = (cosine: number): number => Math.acos(Math.max(-1, Math.min(1, cosine)));
const inverse = (x: Vector, n: number): Vector => matrixFunction(symmetricEigen(x, n), (value) => 1 / value);

function gramSchmidt(a: Vector, p: number): Vector {
  const columns: Vector[] = [];
  for (let j = 0; j < p; j++) columns.push(...orthonormalise([column(a, p, j)], { against: [...columns] }));
  return transpose(concatenate(columns), p);
}

export const FORMULA_FAULTS: Fault[] = [
  ...faultsOf('geometry', onKind('sphere'), {
    'sphere: distance by arccos (Pymanopt 2.2)': (_, x) => ({ distance: (z) => arccos(dot(x, z)) }),
    'sphere: distance by arcsin of the sine': ({ project }) => ({
      distance: (z) => Math.asin(Math.min(1, norm(project(z)))),
    }),
    'sphere: curvature term taken from ehess (Pymanopt f27f64a)': ({ project }, x) => ({
      hessian: () => (ehess, v) => addScaled(project(ehess), -dot(x, ehess), v),
    }),
    'sphere: gradient not projected': () => ({ gradient: (egrad) => egrad }),
    'sphere: Hessian not projected': (_, x) => ({
      hessian: (egrad) => (ehess, v) => addScaled(ehess, -dot(x, egrad), v),
    }),
    'sphere: retraction normalises by 1 + ‖v‖²/2': (_, x) => ({
      retract: (v) => scale(1 / (1 + dot(v, v) / 2), add(x, v)),
    }),
    'sphere: retraction adds 1e-8 to its norm': (_, x) => ({
      retract: (v) => scale(1 / (norm(add(x, v)) + 1e-8), add(x, v)),
    }),
    'sphere: retraction overshoots twentyfold': ({ retract }) => ({ retract: (v) => retract(scale(20, v)) }),
    'sphere: transport by projection': ({ exp }) => ({ transport: (v, w) => addScaled(w, -dot(exp(v), w), exp(v)) }),
  }),
  ...faultsOf('geometry', onKind('symmetric'), {
    'symmetric: gradient not symmetrised': () => ({ gradient: (egrad) => egrad }),
    'symmetric: metric counts each pair once': (_, __, { n }) => ({
      lower: (v) => v.map((value, k) => (k % n >= Math.floor(k / n) ? value : 0)),
    }),
  }),
  ...faultsOf('geometry', onKind('skew'), {
    'skew: projection has the wrong sign': ({ project }, _, { n }) => ({ project: (a) => project(transpose(a, n)) }),
  }),
  ...faultsOf('geometry', onKind('stiefel'), {
    'stiefel: projection of the Grassmannian': (_, x, { n, p }) => ({
      project: (a) => subtract(a, multiply(x, transposeTimes(x, a, n), p)),
    }),
    'stiefel: canonical metric': (_, x, { n, p }) => ({
      lower: (v) => addScaled(v, -0.5, multiply(x, transposeTimes(x, v, n), p)),
    }),
    'stiefel: retraction is NaN when n = p': ({ retract }, _, { n, p }) => ({
      retract: (v) => scale(n === p ? NaN : 1, retract(v)),
    }),
  }),
  ...needing(
    6,
    faultsOf('geometry', onKind('stiefel'), {
      'stiefel: QR retraction, not declared (Pymanopt 2.2)': (_, x, { p }) => ({
        retract: (v) => gramSchmidt(add(x, v), p),
      }),
      'stiefel: curvature term not symmetrised (Manifolds.jl #859)': ({ project }, x, { n, p }) => ({
        hessian: (egrad) => (ehess, v) => project(subtract(ehess, multiply(v, transposeTimes(x, egrad, n), p))),
      }),
    }),
  ),
  ...faultsOf('geometry', onKind('grassmann'), {
    'grassmann: distance by arccos (Pymanopt 2.2)': (_, x, { n, p }) => ({
      distance: (z) => norm(singularSystem(transposeTimes(x, z, n), p).values.map(arccos)),
    }),
    'grassmann: orthogonal lines at distance 0 (geomstats #2052)': ({ distance }, x, { n }) => ({
      distance: (z) => (maxAbs(transposeTimes(x, z, n)) < 1e-12 ? 0 : distance(z)),
    }),
    'grassmann: distance depends on the basis': ({ distance }, x) => ({
      distance: (z) => (dot(x, z) < 0 ? Math.PI - distance(z) : distance(z)),
    }),
    'grassmann: chordal distance': ({ project }) => ({ distance: (z) => norm(project(z)) }),
  }),
  ...needing(
    6,
    faultsOf('geometry', onKind('grassmann'), {
      'grassmann: projection of the Stiefel manifold': (_, x, { n, p }) => ({
        project: (a) => subtract(a, multiply(x, symmetricPart(transposeTimes(x, a, n), p), p)),
      }),
    }),
  ),
  ...faultsOf('geometry', onKind('spd'), {
    'spd: inner product lacks a transpose (Pymanopt #128)': (_, x, { n }) => ({
      lower: (v) => multiplyThree(inverse(x, n), inverse(x, n), v, n),
    }),
    'spd: distance measured after conjugating back (Pymanopt #70)': ({ log }) => ({ distance: (z) => norm(log(z)) }),
    'spd: gradient not symmetrised': (_, x, { n }) => ({ gradient: (egrad) => multiplyThree(x, egrad, x, n) }),
    'spd: retraction without its half': (_, x, { n }) => ({
      retract: (v) => symmetricPart(add(add(x, v), multiplyThree(v, inverse(x, n), v, n)), n),
    }),
    'spd: retraction is X + V': (_, x) => ({ retract: (v) => add(x, v) }),
    'spd: metric inverts X + 1e-12·I': (_, x, { n }) => {
      const damped = matrixFunction(symmetricEigen(x, n), (value) => 1 / (value + 1e-12));
      return { lower: (v) => multiplyThree(damped, v, damped, n) };
    },
  }),
  {
    name: 'spd: dimension n(n−1)/2 (Manopt ed2b717)',
    group: 'geometry',
    subject: withManifold('spd', ({ dimension, size }) => ({ dimension: size - dimension })),
  },
  ...faultsOf('geometry', onKind('rotations'), {
    'rotations: retraction reads its step as Lie algebra (Pymanopt #203)': (_, x, { n }) => ({
      retract: (v) => multiply(x, exponential(skewPart(v, n), n), n),
    }),
    'rotations: log answers in the Lie algebra (Pymanopt #219)': ({ log }, x, { n }) => ({
      log: (z) => transposeTimes(x, log(z), n),
    }),
    'rotations: distance is the angle': ({ distance }) => ({ distance: (z) => distance(z) / Math.SQRT2 }),
    'rotations: retraction reflects on long steps': (_, x, { n }) => ({
      retract: (v) => polarFactor(add(x, v), n).map((value, k) => (norm(v) > 3 && k < n ? -value : value)),
    }),
  }),
  ...needing(
    9,
    faultsOf('geometry', onKind('rotations'), {
      'rotations: transport by left translation': ({ exp }, x, { n }) => ({
        transport: (v, w) => multiply(timesTranspose(exp(v), x, n), w, n),
      }),
    }),
  ),
  ...faultsOf('geometry', onKind('oblique'), {
    'oblique: one sphere for all columns': (_, x, { p }) => ({ project: (a) => addScaled(a, -dot(x, a) / p, x) }),
  }),
  ...faultsOf('geometry', onKind('hyperbolic'), {
    'hyperbolic: gradient without the sign of time': ({ project }) => ({ gradient: project }),
    'hyperbolic: Euclidean projection': ({ lower }, x) => ({
      project: (a) => addScaled(a, -dot(lower(x), a) / dot(x, x), lower(x)),
    }),
    'hyperbolic: distance by arcosh': ({ lower }, x) => ({
      distance: (z) => Math.acosh(Math.max(1, -dot(lower(x), z))),
    }),
  }),
  ...faultsOf('geometry', onKind('positive'), {
    'positive: metric divides by x once': (_, x) => ({ lower: (v) => v.map((value, i) => value / x[i]) }),
    'positive: retraction clamps at 1e-8': ({ retract }) => ({
      retract: (v) => retract(v).map((value) => Math.max(value, 1e-8)),
    }),
  }),
  ...faultsOf('geometry', onKind('fixed-rank'), {
    'fixed-rank: Hessian without its curvature term': ({ project }) => ({ hessian: () => project }),
    'fixed-rank: retraction is X + V': (_, x) => ({ retract: (v) => add(x, v) }),
  }),
];
