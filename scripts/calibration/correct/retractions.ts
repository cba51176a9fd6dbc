import { inverse, Matrix } from 'ml-matrix';
import { polarFactor } from '../../../src/linalg/decompositions.ts';
import {
  column,
  identity,
  multiply,
  skewPart,
  timesTranspose,
  transpose,
  transposeTimes,
} from '../../../src/linalg/matrix.ts';
import { orthonormalise } from '../../../src/linalg/orthonormalise.ts';
import {
  add,
  addScaled,
  allFinite,
  concatenate,
  norm,
  subtract,
  toVector,
  zeros,
  type Vector,
} from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { Manifold, TangentSpace } from '../../../src/manifolds/manifold.ts';
import { product } from '../../../src/manifolds/product.ts';
import type { FactorKind, ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { shapeOf } from '../../../src/registry/index.ts';
import { noise } from './noise.ts';

/** One factor at one point, which is an n × p matrix. */
interface Placed {
  readonly manifold: Manifold;
  readonly space: TangentSpace;
  readonly x: Vector;
  readonly n: number;
  readonly p: number;
}

type Change = (placed: Placed) => Partial<TangentSpace>;

/** The built-in manifolds, with some operations changed on these kinds, inside products too. */
export function changing(kinds: readonly FactorKind[], change: Change): (spec: ManifoldSpec) => Manifold {
  return function create(spec): Manifold {
    if (spec.kind === 'product') return product(spec.factors.map(create));
    const manifold = createManifold(spec);
    if (!kinds.includes(spec.kind)) return manifold;
    const [n, p] = shapeOf(spec);
    const at = (x: Vector): TangentSpace => {
      const space = manifold.at(x);
      return { ...space, ...change({ manifold, space, x, n, p }) };
    };
    return { ...manifold, at };
  };
}

/** A formula that only preserves the constraints lets rounding build up over a run, unless each result is put back. */
const putBack = (manifold: Manifold, z: Vector): Vector => (allFinite(z) ? manifold.at(z).retract(zeros(z.length)) : z);

export const exponentialMap: Change = ({ manifold, space: { exp } }) =>
  exp ? { retract: (v) => putBack(manifold, exp(v)) } : {};

/** Wen and Yin's (I − W/2)⁻¹(I + W/2)X. It is second order where XᵀV = 0 or X is square, and so not on Stiefel. */
export const cayleyTransform: Change = ({ manifold, x, n, p }) => ({
  retract(v) {
    const halved = addScaled(v, -0.5, multiply(x, transposeTimes(x, v, n), p));
    const halfW = skewPart(timesTranspose(halved, x, p), n);
    const backward = inverse(Matrix.from1DArray(n, n, [...subtract(identity(n), halfW)])).to1DArray();
    return putBack(manifold, multiply(backward, multiply(add(identity(n), halfW), x, n), n));
  },
});

/** The Q of X + V = QR, where R has a positive diagonal. */
export const qrFactor: Change = ({ x, p }) => ({
  retract(v) {
    const columns: Vector[] = [];
    for (let j = 0; j < p; j++) columns.push(...orthonormalise([column(add(x, v), p, j)], { against: columns }));
    return transpose(concatenate(columns), p);
  },
});

/** A straight step in the coordinates x₁…xₙ of the hyperboloid: first order, except at the apex. */
export const graphChart: Change = ({ x }) => ({
  retract(v) {
    const spatial = add(x, v).subarray(1);
    return toVector([Math.hypot(1, norm(spatial)), ...spatial]);
  },
});

const inRandomBasis = (z: Vector, p: number): Vector => multiply(z, polarFactor(noise(z, p * p), p), p);

export const rebasedRetraction: Change = ({ space, p }) => ({ retract: (v) => inRandomBasis(space.retract(v), p) });

/** There is no transport, because a carried vector means nothing until the basis at its foot is known. */
export const rebasedExponential: Change = ({ space: { exp }, p }) => ({
  exp: exp && ((v) => inRandomBasis(exp(v), p)),
  transport: undefined,
});
