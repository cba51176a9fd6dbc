import { polarFactor } from '../../../src/linalg/decompositions.ts';
import { identity, multiply, transposeTimes } from '../../../src/linalg/matrix.ts';
import {
  add,
  addScaled,
  concatenate,
  dot,
  EPSILON,
  norm,
  scale,
  type Numbers,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { sinc } from '../../../src/manifolds/manifold.ts';
import { onKind } from '../faulty/geometry-kinds.ts';
import { along, arccos, checkedArccos } from './common.ts';
import {
  hat,
  largestDiagonal,
  logOfTurn,
  skewAxis,
  SO3,
  symmetricColumn,
  trace,
  turn,
  withRotationVector,
} from './rotation-vectors.ts';
import { between, reported, type ReportedFault } from './witness.ts';

const I = [...identity(3)];
const AXES = [0, 1, 2];
const cosine = (R: Vector): number => (trace(R) - 1) / 2;
const angleOf = (R: Vector): number => Math.atan2(norm(skewAxis(R)), trace(R) - 1);
/** The length of the rotation vector along axis k, from the diagonal alone. */
const fromDiagonal = (R: Vector, k: number, angle: number): number =>
  angle * Math.sqrt(Math.max(0, (R[4 * k] - Math.cos(angle)) / (1 - Math.cos(angle))));

/** Shepperd's conversion. Its real part is negative for some turns of more than a third. */
function quaternion(R: Vector): { real: number; imaginary: Vector } {
  if (trace(R) > 0) {
    const real = Math.sqrt(1 + trace(R)) / 2;
    return { real, imaginary: scale(1 / (4 * real), skewAxis(R)) };
  }
  const k = largestDiagonal(R);
  const axis = symmetricColumn(R, k).fill(1 + 2 * R[4 * k] - trace(R), k, k + 1);
  const factor = 1 / (2 * Math.sqrt(axis[k]));
  return { real: factor * skewAxis(R)[k], imaginary: scale(factor, axis) };
}

const logFault = (name: string, change: Parameters<typeof withRotationVector>[0], w: Numbers): ReportedFault =>
  reported(`rotations: ${name}`, withRotationVector(change), logOfTurn(w));

/** Its witness is the exact half turn about (1, −1, 0). */
const halfTurnFault = (name: string, change: Parameters<typeof withRotationVector>[0]): ReportedFault =>
  reported(
    `rotations: ${name}`,
    withRotationVector(change),
    between('log', SO3, I, [0, -1, 0, -1, 0, 0, 0, 0, -1], [...hat(scale(Math.PI * Math.SQRT1_2, [1, -1, 0]))]),
  );

export const ROTATION_FAULTS: ReportedFault[] = [
  halfTurnFault('log loses the signs of the axis where sin θ ≤ 1e-12 (Ceres cd358c760)', (R) => {
    const sine = norm(skewAxis(R)) / 2;
    return sine > 1e-12 || cosine(R) > 0 ? undefined : AXES.map((k) => fromDiagonal(R, k, angleOf(R)));
  }),
  halfTurnFault('log takes signs from the skew part, within 0.01 of a half turn (Pinocchio #1647)', (R) => {
    const angle = arccos(cosine(R));
    if (angle < Math.PI - 1e-2) return undefined;
    return skewAxis(R).map((sine, k) => (sine > 0 ? 1 : -1) * fromDiagonal(R, k, angle));
  }),
  halfTurnFault('log multiplies by the sign of a zero real part (PyPose #172)', (R) => {
    const { real, imaginary } = quaternion(R);
    return Math.abs(real) > EPSILON ? undefined : scale(Math.sign(real) * Math.PI, imaginary);
  }),
  halfTurnFault('log has no branch for a half turn (Manifolds.jl 4bbae7eb2)', (R) =>
    scale(1 / (2 * sinc(arccos(cosine(R)))), skewAxis(R)),
  ),
  logFault(
    'log goes the long way round for a negative real part (Ceres 383c04f42)',
    (R) => {
      const { real, imaginary } = quaternion(R);
      return real < 0 ? scale((2 * Math.atan2(norm(imaginary), real)) / norm(imaginary), imaginary) : undefined;
    },
    [-2.5, 0, 0],
  ),
  logFault(
    'log reads one column, within 1e-5 of a half turn (GTSAM 1a97b1413)',
    (R) => {
      if (!(trace(R) + 1 < 1e-10)) return undefined;
      const k = [2, 1].find((k) => Math.abs(R[4 * k] + 1) > 1e-5) ?? 0;
      return AXES.map((i) => (Math.PI * (R[3 * i + k] + (i === k ? 1 : 0))) / Math.sqrt(2 + 2 * R[4 * k]));
    },
    scale(Math.PI - 5e-6, [0.6, 0, -0.8]),
  ),
  logFault(
    'log corrects its length with the wrong sign, within 0.01 of a half turn (GTSAM 462fdb4ff)',
    (R) => {
      if (!(trace(R) + 1 < 1e-4)) return undefined;
      const k = largestDiagonal(R);
      const [axis, sine] = [symmetricColumn(R, k), skewAxis(R)[k]];
      return scale((sine < 0 ? -1 : 1) * (Math.PI / (2 * Math.sqrt(axis[k])) - sine / (2 * axis[k])), axis);
    },
    [0, 0, -3.135],
  ),
  reported(
    'rotations: a wrong sign in the series for log at the quaternion −1 (GTSAM 559da158f)',
    withRotationVector((R, x, z) => {
      const [from, to] = [quaternion(x), quaternion(z)];
      const real = from.real * to.real + dot(from.imaginary, to.imaginary);
      return real < -1 + 1e-10 ? scale(8 / 3 - (2 / 3) * real, quaternion(R).imaginary) : undefined;
    }),
    between('log', SO3, turn([-2.09439, 0, 0]), turn([-2.0944, 0, 0])),
  ),
  logFault(
    'a misplaced bracket halves log (manif 20488fb)',
    (R) => {
      const { real, imaginary } = quaternion(R);
      const sine = norm(imaginary);
      return sine ** 2 > 1e-10 ? scale(Math.atan(sine / real) / sine, imaginary) : undefined;
    },
    [0, 0, 1],
  ),
  logFault(
    'log takes its branch for a half turn near the identity too (PyTorch3D #1953)',
    (R) => {
      if (Math.abs(Math.abs(cosine(R)) - 1) > 1e-8 + 1e-5) return undefined;
      const axis = [R[0] + 1, R[1], R[2]];
      return scale(angleOf(R) / norm(axis), axis);
    },
    [0, 0, 1e-3],
  ),
  logFault(
    'log guards its angle, not the sine that it divides by (PyTorch3D #188)',
    (R) => {
      const angle = arccos(cosine(R));
      const guarded = Math.max(angle, 1e-4) * Math.sign(angle);
      return scale(guarded / (2 * Math.sin(guarded)), skewAxis(R));
    },
    [0, 0, 0],
  ),
  logFault(
    'log extrapolates arccos along a line beyond ±0.9999 (PyTorch3D 292acc71)',
    (R) => {
      if (Math.abs(cosine(R)) < 1 - 1e-4) return undefined;
      const bound = Math.sign(cosine(R)) * (1 - 1e-4);
      const angle = Math.acos(bound) - (cosine(R) - bound) / Math.sqrt(1 - bound * bound);
      return scale(1 / (2 * sinc(angle)), skewAxis(R));
    },
    [0, 0, 3.135],
  ),
  reported(
    'rotations: exp clamps the squared angle at 1e-4 (PyTorch3D 292acc71)',
    onKind('rotations')(({ exp }, x, { n }) => ({
      exp(v) {
        const spin = transposeTimes(x, v, n);
        if (n !== 3 || dot(spin, spin) / 2 >= 1e-4) return exp(v);
        const linear = addScaled(I, sinc(0.01), spin);
        return multiply(x, addScaled(linear, (1 - Math.cos(0.01)) / 1e-4, multiply(spin, spin, 3)), 3);
      },
    })),
    along('exp', SO3, I, [...hat([0, 0, 0.005])]),
  ),
  reported(
    'rotations: log throws when rounding takes the cosine past ±1 (Manifolds.jl b59aad0f4)',
    withRotationVector((R) => void checkedArccos(cosine(R))),
    between('log', SO3, [...scale(1 + EPSILON, I)], [...scale(1 + EPSILON, I)]),
  ),
  reported(
    'rotations: log in the plane by arcsin (Manifolds.jl fb7c5b0d0)',
    onKind('rotations')(({ log }, x, { n }) => ({
      log(z) {
        if (n !== 2) return log(z);
        const angle = Math.asin(transposeTimes(x, z, 2)[1]);
        return multiply(x, [0, angle, -angle, 0], 2);
      },
    })),
    between('log', { kind: 'rotations', n: 2 }, [1, 0, 0, 1], [-0.6, -0.8, 0.8, -0.6]),
  ),
  reported(
    'product: of several equal rotations, only the last is retracted (Manopt 5b5d8ab)',
    onKind('product')(({ retract }, x, { factors }) => ({
      retract(v) {
        const [first] = factors;
        if (first.kind !== 'rotations' || !factors.every((f) => f.kind === 'rotations' && f.n === first.n))
          return retract(v);
        const [moved, size] = [add(x, v), first.n ** 2];
        return concatenate([moved.subarray(0, -size), polarFactor(moved.subarray(-size), first.n)]);
      },
    })),
    along('retract', { kind: 'product', factors: [SO3, SO3] }, [...I, ...I], [...hat([0, 0, 1]), ...hat([0, 0, 1])]),
  ),
];
