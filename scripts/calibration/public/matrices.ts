// Positive definite matrices, positive vectors, orthonormal frames and matrices of fixed rank.
import { matrixFunction, singularSystem, symmetricEigen } from '../../../src/linalg/decompositions.ts';
import {
  multiply,
  multiplyThree,
  scaleColumns,
  sideBySide,
  sliceColumns,
  timesTranspose,
  toRows,
  transpose,
  transposeTimes,
} from '../../../src/linalg/matrix.ts';
import { orthonormalise } from '../../../src/linalg/orthonormalise.ts';
import { add, concatenate, subtract, tabulate, unitVector, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { onKind } from '../faulty/geometry-kinds.ts';
import { along, carrying } from './common.ts';
import { between, reported, type ReportedFault } from './witness.ts';

const SPD = { kind: 'spd', n: 2 } as const;
const FRAME = { kind: 'stiefel', n: 2, p: 1 } as const;
const RANK_ONE = { kind: 'fixed-rank', n: 2, p: 2, rank: 1 } as const;
const SPD_TRANSPORT = carrying(SPD, [2, 0, 0, 1], [1, 1, 1, 0], [1, 0, 0, 1]);

const spectral = (a: Vector, n: number, f: (value: number) => number): Vector =>
  matrixFunction(symmetricEigen(a, n), f);
const inverse = (a: Vector, n: number): Vector => spectral(a, n, (value) => 1 / value);
/** E·A·Eᵀ */
const congruence = (e: Vector, a: Vector, n: number): Vector => timesTranspose(multiply(e, a, n), e, n);

/** The Q of a thin QR factorisation, completed by axes where the rank is short. */
function orthonormalFactor(a: Vector, rows: number): Vector {
  const columns = toRows(transpose(a, rows), a.length / rows);
  const found = orthonormalise(columns);
  const axes = Array.from({ length: rows }, (_, k) => unitVector(rows, k));
  const all = found.length < columns.length ? orthonormalise([...found, ...axes], { limit: columns.length }) : found;
  return transpose(concatenate(all), columns.length);
}

/** X = U·S·Vᵀ, and a tangent as U·M·Vᵀ + Up·Vᵀ + U·Vpᵀ. */
function factored(x: Vector, v: Vector, { n, p, rank }: { n: number; p: number; rank: number }) {
  const { left, values, right } = singularSystem(x, n);
  const [U, V] = [left, right].map((vectors) => sliceColumns(vectors, values.length, 0, rank));
  const M = transposeTimes(U, multiply(v, V, p), n);
  const Up = subtract(multiply(v, V, p), multiply(U, M, rank));
  const Vp = subtract(transposeTimes(v, U, n), timesTranspose(V, M, rank));
  return { U, V, M, Up, Vp, S: tabulate(rank * rank, (k) => (k % (rank + 1) === 0 ? values[k % rank] : 0)) };
}

export const MATRIX_FAULTS: ReportedFault[] = [
  reported(
    'spd: transport by ZX⁻¹, without the root (geomstats 26afbdf39)',
    onKind('spd')(({ exp }, x, { n }) => ({
      transport: (v, w) => congruence(multiply(exp(v), inverse(x, n), n), w, n),
    })),
    SPD_TRANSPORT,
  ),
  reported(
    'spd: transport by XZ⁻¹ (geomstats cf44c2e6b)',
    onKind('spd')(({ exp }, x, { n }) => ({
      transport: (v, w) => congruence(multiply(x, inverse(exp(v), n), n), w, n),
    })),
    SPD_TRANSPORT,
  ),
  reported(
    'spd: transport takes X for its root (Manifolds.jl f7e7b07c2)',
    onKind('spd')(({ exp }, x, { n }) => ({
      transport(v, w) {
        const half = spectral(congruence(inverse(x, n), exp(v), n), n, Math.sqrt);
        return congruence(multiplyThree(x, half, inverse(x, n), n), w, n);
      },
    })),
    SPD_TRANSPORT,
  ),
  reported(
    'spd: log conjugates back by X, not by its root (Manopt.jl d73687297)',
    onKind('spd')((_, x, { n }) => ({
      log: (z) =>
        congruence(
          x,
          spectral(
            congruence(
              spectral(x, n, (value) => value ** -0.5),
              z,
              n,
            ),
            n,
            Math.log,
          ),
          n,
        ),
    })),
    between('log', SPD, [2, 0, 0, 1], [1, 0, 0, 1]),
  ),
  reported(
    'positive: the gradient is the Euclidean one (Pymanopt 39d0d7b)',
    onKind('positive')(({ project }) => ({ gradient: project })),
    { method: 'gradient', params: { manifold: { kind: 'positive', n: 1 }, x: [2], egrad: [1] } },
  ),
  reported(
    'stiefel: retraction divides by the Gram matrix, not by its Cholesky factor (Optim.jl #752)',
    onKind('stiefel')((_, x, { n, p }) => ({
      retract: (v) => multiply(add(x, v), inverse(transposeTimes(add(x, v), add(x, v), n), p), p),
    })),
    along('retract', FRAME, [1, 0], [0, 1]),
  ),
  reported(
    'stiefel: exp returns its first row (Pymanopt cc386e8)',
    onKind('stiefel')(({ exp }, _, { p }) => ({ exp: (v) => exp(v).slice(0, p) })),
    along('exp', FRAME, [1, 0], [0, 1]),
  ),
  reported(
    'stiefel: exp is the QR retraction (SauersML/gam #447)',
    onKind('stiefel')((_, x, { n }) => ({ exp: (v) => orthonormalFactor(add(x, v), n) })),
    along('exp', FRAME, [1, 0], [0, 1]),
  ),
  reported(
    'grassmann: transport projects at the end point (SauersML/gam #449)',
    onKind('grassmann')(({ exp }, _, { n, p }) => ({
      transport: (v, w) => subtract(w, multiply(exp(v), transposeTimes(exp(v), w, n), p)),
    })),
    carrying({ kind: 'grassmann', n: 2, p: 1 }, [1, 0], [0, 1], [0, 1]),
  ),
  reported(
    'fixed-rank: retraction has Up·Vpᵀ for U·Vpᵀ (Manifolds.jl #396)',
    onKind('fixed-rank')(({ retract }, x, spec) => ({
      retract(v) {
        const { U, Up, Vp } = factored(x, v, spec);
        return retract(add(v, timesTranspose(subtract(Up, U), Vp, spec.rank)));
      },
    })),
    along('retract', RANK_ONE, [1, 0, 0, 0], [0, 1, 0, 0]),
  ),
  reported(
    'fixed-rank: retraction takes the Vᵀ of its small SVD for V (Pymanopt d4741e1)',
    onKind('fixed-rank')((_, x, spec) => ({
      retract(v) {
        const { n, p, rank } = spec;
        const { U, V, S, M, Up, Vp } = factored(x, v, spec);
        const [Qu, Qv] = [orthonormalFactor(Up, n), orthonormalFactor(Vp, p)];
        const core = concatenate([
          sideBySide(add(S, M), transposeTimes(Vp, Qv, p), rank),
          sideBySide(transposeTimes(Qu, Up, n), zeros(rank * rank), rank),
        ]);
        const { left, values, right } = singularSystem(core, 2 * rank);
        const leading = (basis: Vector, mix: Vector): Vector =>
          multiply(basis, sliceColumns(mix, 2 * rank, 0, rank), 2 * rank);
        const scaled = scaleColumns(leading(sideBySide(U, Qu, n), left), values.slice(0, rank));
        return timesTranspose(scaled, leading(sideBySide(V, Qv, p), transpose(right, 2 * rank)), rank);
      },
    })),
    along(
      'retract',
      { kind: 'fixed-rank', n: 3, p: 3, rank: 2 },
      [2, 0, 0, 0, 1, 0, 0, 0, 0],
      [0, 1, 1, 0, 0, 1, 1, 0, 0],
    ),
  ),
];
