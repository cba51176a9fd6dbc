// Real bugs that the first release passed, or caught only by luck. They are known, so they measure nothing unseen.
import { builtIn } from '../../../properties/subject/built-in.ts';
import { transpose } from '../../../src/linalg/matrix.ts';
import {
  addScaled,
  dot,
  EPSILON,
  mapVector,
  norm,
  scale,
  subtract,
  toVector,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { sinc } from '../../../src/manifolds/manifold.ts';
import { onKind } from '../faulty/geometry-kinds.ts';
import { RULES, withRules } from '../rules.ts';
import {
  largestDiagonal,
  logOfTurn,
  skewAxis,
  symmetricColumn,
  trace,
  withRotationVector,
} from './rotation-vectors.ts';
import { between, convergedWhen, reported, solving, type ReportedFault } from './witness.ts';
import { withPreconditionedCg } from '../preconditioned.ts';

const CIRCLE = { kind: 'sphere', n: 2 } as const;

const offAxisSquare = (x: Vector): number => dot(x.subarray(0, -1), x.subarray(0, -1));

/**
 * The sphere's log as Ceres takes it: reflect x onto the last axis, and read the angle there. An x whose
 * `offAxisSquare` is within `threshold` counts as on that axis. Where z has no part across it, `opposite` is the angle.
 */
function reflectedLog(x: Vector, z: Vector, threshold: number, opposite: number): Vector {
  const [last, square] = [x.length - 1, offAxisSquare(x)];
  const [pivot, onAxis] = [x[last], square <= threshold];
  const size = Math.sqrt(pivot * pivot + square);
  const mirror = toVector(x).fill(onAxis ? 1 : pivot <= 0 ? pivot - size : -square / (pivot + size), last);
  const reflect = (a: Vector): Vector =>
    onAxis && pivot > 0 ? toVector(a) : addScaled(a, (-2 * dot(mirror, a)) / dot(mirror, mirror), mirror);
  const across = reflect(z);
  const along = across[last];
  const sine = norm(across.fill(0, last));
  if (sine === 0) return reflect(across.fill(along < 0 ? opposite : 0, last - 1, last));
  return reflect(scale(Math.atan2(sine, along) / sine, across));
}

const plainExp = (x: Vector, v: Vector): Vector => addScaled(scale(Math.cos(norm(v)), x), sinc(norm(v)), v);

/** Gradient descent projects its gradient once. The built-in solver's second projection would stop the drift. */
const drifting = withRules({
  model(state) {
    const { space, values } = state.current;
    const barrier = values.jacobianTranspose(mapVector(values.constraints, (g) => state.mu / g));
    return { ...RULES.model(state), c: space.gradient(subtract(values.objectiveGradient(), barrier)) };
  },
  trial: ({ current }, d) => plainExp(current.x, d),
});

const diagonal = (a: number, b: number): number[][] => [
  [a, 0],
  [0, b],
];

export const KNOWN_FAULTS: ReportedFault[] = [
  reported(
    'rotations: log is of first order within 0.03 of a half turn (GTSAM #1233)',
    withRotationVector((R) => {
      if (!(trace(R) + 1 < 1e-3)) return undefined;
      const k = largestDiagonal(R);
      const [axis, sine] = [symmetricColumn(R, k), skewAxis(R)[k]];
      const angle = Math.PI - (2 * Math.abs(sine)) / Math.hypot(...axis, sine);
      return scale(((sine < 0 ? -1 : 1) * angle) / (2 * Math.sqrt(axis[k])), axis);
    }),
    logOfTurn([2.08, 2.08, 1.04]),
  ),
  reported(
    'sphere: log of the opposite point is 0 (Ceres f62dccdb3)',
    onKind('sphere')((_, x) => ({ log: (z) => reflectedLog(x, z, 0, 0) })),
    between('log', CIRCLE, [1, 0], [-1, 0], [0, Math.PI]),
  ),
  reported(
    'sphere: exactly opposite points are at distance 0 (Ceres 2.1)',
    onKind('sphere')((_, x) => ({ distance: (z) => norm(reflectedLog(x, z, 0, 0)) })),
    between('distance', CIRCLE, [0, 1], [0, -1]),
  ),
  reported(
    'sphere: log takes a point within 1.5e-8 of the last axis to be on it (Ceres 2.1)',
    onKind('sphere')((_, x) => ({ log: (z) => reflectedLog(x, z, EPSILON, Math.PI) })),
    between('log', CIRCLE, [1e-8, 1], [1e-8, 1]),
  ),
  reported(
    'rotations: a wrong term in the series for log (GTSAM #746)',
    withRotationVector((R) => (trace(R) - 3 < -1e-7 ? undefined : scale(0.5 - (trace(R) - 3) ** 2 / 12, skewAxis(R)))),
    logOfTurn([0, 0, 3e-4]),
  ),
  reported(
    'spd: distance throws unless z is symmetric to the last bit (Manifolds.jl #256)',
    onKind('spd')(({ distance }, x, { n }) => ({
      distance(z) {
        if (norm(subtract(x, z)) < EPSILON) return 0;
        if (transpose(z, n).some((value, k) => value !== z[k])) throw new Error('the matrix is not symmetric');
        return distance(z);
      },
    })),
    between('distance', { kind: 'spd', n: 2 }, [1, 0, 0, 1], [2, 0.3, 0.1 + 0.2, 1]),
  ),
  reported(
    'sphere: retracts by an exp that is not renormalised, and drifts (Manifolds.jl #616)',
    {
      ...onKind('sphere')((_, x) => ({ exp: (v) => plainExp(x, v), retract: (v) => plainExp(x, v) })),
      describe: () => ({ ...drifting.describe(), manifolds: ['sphere'], steps: ['cauchy'] }),
      solve: drifting.solve,
    },
    solving(
      {
        manifold: { kind: 'sphere', n: 3 },
        objective: { polynomial: [10, 11, 15].map((weight, i) => [weight, i, i]) },
        constraints: [],
      },
      [0.48, 0.6, 0.64],
      { step: 'cauchy', maxIterations: 60 },
    ),
    'iteration',
  ),
  reported(
    'tcg: the iterate is measured without the preconditioner, and the direction with it (Krylov.jl #868)',
    withPreconditionedCg({ lengths: ([, , pp], d, p) => [dot(d, d), dot(d, p), pp] }),
    {
      method: 'step',
      params: { solver: 'tcg', H: diagonal(1, 4), c: [1, 1], radius: 1.8, P: diagonal(0.25, 0.25) },
    },
    'step',
  ),
  // The random start has length 1e-6. Shrinking it gave the number ε^¼ in place of a vector.
  reported(
    'tcg: a random start that is outside the region is never brought inside (Pymanopt #164)',
    {
      ...builtIn,
      step(params) {
        if (params.solver === 'tcg' && params.radius < 1e-6) throw new Error('the start is no tangent vector');
        return builtIn.step(params);
      },
    },
    { method: 'step', params: { solver: 'tcg', H: [[1]], c: [1], radius: 1e-7 } },
    'step',
  ),
  reported(
    'status: a radius below 1e-8 is called success (SciPy #24109)',
    convergedWhen(({ radius }) => radius < 1e-8),
    solving(
      {
        manifold: { kind: 'euclidean', n: 2 },
        objective: {
          polynomial: [
            [1, 0],
            [1, 1, 1],
          ],
        },
        constraints: [{ polynomial: [[1, 0]] }],
      },
      [1e-12, 1],
      { step: 'exact' },
    ),
    'convergence',
  ),
];
