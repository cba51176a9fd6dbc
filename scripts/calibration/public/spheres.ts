// The sphere, its products and the hyperboloid.
import { column, scaleColumns, toRows } from '../../../src/linalg/matrix.ts';
import {
  add,
  addScaled,
  concatenate,
  dot,
  EPSILON,
  norm,
  scale,
  subtract,
  tabulate,
  toVector,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { sinc } from '../../../src/manifolds/manifold.ts';
import { onKind } from '../faulty/geometry-kinds.ts';
import { along, arccos, carrying, checkedArccos } from './common.ts';
import { between, reported, type ReportedFault } from './witness.ts';

const CIRCLE = { kind: 'sphere', n: 2 } as const;
const OBLIQUE = { kind: 'oblique', n: 2, p: 2 } as const;
const HYPERBOLA = { kind: 'hyperbolic', n: 1 } as const;
/** Its computed square is 1 + ε. */
const DIAGONAL = [Math.SQRT1_2, Math.SQRT1_2];

const logByAngle = (x: Vector, z: Vector, angle: number): Vector => scale(1 / sinc(angle), addScaled(z, -dot(x, z), x));
const columnDots = (a: Vector, b: Vector, p: number): Vector =>
  tabulate(p, (j) => dot(column(a, p, j), column(b, p, j)));
const minkowski = (u: Vector, v: Vector): number => dot(u.subarray(1), v.subarray(1)) - u[0] * v[0];

function logByArcosh(x: Vector, z: Vector): Vector {
  const product = minkowski(x, z);
  const sinh = Math.sqrt(Math.max(product ** 2 - 1, 0));
  return scale(sinh < EPSILON ? 0 : Math.acosh(Math.max(1, -product)) / sinh, addScaled(z, product, x));
}

export const SPHERE_FAULTS: ReportedFault[] = [
  reported(
    'sphere: distance by arccos, and by the chord below 1e-7 (Manopt 2439702)',
    onKind('sphere')((_, x) => ({
      distance: (z) => (arccos(dot(x, z)) < 1e-7 ? norm(subtract(x, z)) : arccos(dot(x, z))),
    })),
    between('distance', CIRCLE, [1, 0], [Math.cos(1e-6), Math.sin(1e-6)]),
  ),
  reported(
    'sphere: distance throws when rounding takes the cosine past ±1 (Manifolds.jl abec36ad9)',
    onKind('sphere')((_, x) => ({ distance: (z) => checkedArccos(dot(x, z)) })),
    between('distance', CIRCLE, DIAGONAL, DIAGONAL),
  ),
  reported(
    'sphere: log has no branch for the opposite point, and no clamp (Manifolds.jl e4eaa5d2b)',
    onKind('sphere')((_, x) => ({ log: (z) => logByAngle(x, z, checkedArccos(dot(x, z))) })),
    between('log', CIRCLE, [1, 0], [-1, 0], [0, Math.PI]),
  ),
  reported(
    'sphere: log of the opposite point assumes three coordinates (Manifolds.jl 09b5631cc)',
    onKind('sphere')(({ project }, x, { n }) => ({
      log(z) {
        if (dot(x, z) > -1) return project(logByAngle(x, z, arccos(dot(x, z))));
        if (n !== 3) throw new RangeError('sizes do not match');
        // The original draws this direction at random.
        const direction = project(toVector([0.31, -1.17, 0.73]));
        return scale(Math.PI / norm(direction), direction);
      },
    })),
    between('log', CIRCLE, [1, 0], [-1, 0], [0, Math.PI]),
  ),
  reported(
    'sphere: the two terms of log cancel at the opposite point (geomstats #1218)',
    onKind('sphere')(({ log }, x) => ({
      log(z) {
        const angle = arccos(dot(x, z));
        return angle ** 2 < 1e-6 ? log(z) : addScaled(scale(angle / Math.sin(angle), z), -angle / Math.tan(angle), x);
      },
    })),
    between('log', CIRCLE, [1, 0], [-1, 0], [0, Math.PI]),
  ),
  reported(
    'sphere: log is 0 where the cosine is within 1e-16 of 1, and NaN above it (GTSAM 3245a2304)',
    onKind('sphere')(({ log, project }, x, { n }) => ({
      log(z) {
        if (n !== 3 || Math.abs(dot(x, z) + 1) < 1e-16) return log(z);
        return Math.abs(dot(x, z) - 1) < 1e-16 ? zeros(3) : project(logByAngle(x, z, Math.acos(dot(x, z))));
      },
    })),
    between('log', { kind: 'sphere', n: 3 }, [1, 0, 0], [1, 1e-8, 0]),
  ),

  reported(
    'oblique: exp scales a sinc that is scaled already (Pymanopt 0234cce)',
    onKind('oblique')((_, x, { p }) => ({
      exp(v) {
        const angles = columnDots(v, v, p).map(Math.sqrt);
        return add(
          scaleColumns(x, angles.map(Math.cos)),
          scaleColumns(
            v,
            angles.map((t) => (Math.PI * sinc(t)) / t),
          ),
        );
      },
    })),
    along('exp', OBLIQUE, [1, 0, 0, 1], [0, 1, 1, 0]),
  ),
  reported(
    'oblique: log divides 0 by 0 in a column that has not moved (Manopt da563b7)',
    onKind('oblique')(({ project }, x, { p }) => ({
      log(z) {
        const v = project(subtract(z, x));
        const lengths = columnDots(v, v, p).map(Math.sqrt);
        return scaleColumns(
          v,
          columnDots(x, z, p).map((cosine, j) => arccos(cosine) / lengths[j]),
        );
      },
    })),
    between('log', OBLIQUE, [1, 0, 0, 1], [1, 0.6, 0, 0.8]),
  ),
  reported(
    'oblique: log transposes twice, and projects the rows (Manopt 46a2006)',
    onKind('oblique')((_, x, { n, p }) => ({
      log(z) {
        const chords = toRows(subtract(z, x), n);
        const v = concatenate(toRows(x, n).map((row, i) => addScaled(chords[i], -dot(row, chords[i]), row)));
        const lengths = columnDots(v, v, p).map(Math.sqrt);
        return scaleColumns(
          v,
          columnDots(x, z, p)
            .map(arccos)
            .map((angle, j) => (angle <= 1e-6 ? 1 : angle / lengths[j])),
        );
      },
    })),
    between('log', OBLIQUE, [1, 1, 0, 0], [0.6, 0.8, 0.8, 0.6]),
  ),
  reported(
    'oblique: distance by arccos (Manopt 2439702)',
    onKind('oblique')((_, x, { p }) => ({ distance: (z) => norm(columnDots(x, z, p).map(arccos)) })),
    between('distance', OBLIQUE, [1, 0, 0, 1], [1, 0, 1e-8, 1]),
  ),

  reported(
    'hyperbolic: log by arcosh (Manifolds.jl #631)',
    onKind('hyperbolic')((_, x) => ({ log: (z) => logByArcosh(x, z) })),
    between('log', HYPERBOLA, [1, 0], [1, 1e-8]),
  ),
  reported(
    'hyperbolic: transport from two logs by arcosh (Manifolds.jl #631)',
    onKind('hyperbolic')(({ exp }, x) => ({
      transport(v, w) {
        const z = exp(v);
        const forward = logByArcosh(x, z);
        const square = minkowski(forward, forward);
        return square < EPSILON ** 2
          ? w
          : addScaled(w, -minkowski(forward, w) / square, add(forward, logByArcosh(z, x)));
      },
    })),
    carrying(HYPERBOLA, [1, 0], [0, 1e-8], [0, 1]),
  ),
  reported(
    'hyperbolic: exp throws when rounding makes the squared length negative (Manopt.jl 330555cbe)',
    onKind('hyperbolic')(({ exp }) => ({
      exp(v) {
        if (minkowski(v, v) < 0) throw new RangeError('the root of a negative number');
        return exp(v);
      },
    })),
    along('exp', HYPERBOLA, [1.25, 0.75], [EPSILON, EPSILON / 2]),
  ),
];
