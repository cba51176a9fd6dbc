// Matrix functions as operations.
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { identity, transpose } from '../../linalg/matrix.ts';
import { accumulate, allFinite, dot, EPSILON, toVector, norm, scale, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { shake, type Random } from '../../functions/shake.ts';
import { chainSizes, type Form, type Local, type Operation } from '../operations/operation.ts';
import { scalarOperation, type ScalarAt } from '../operations/scalar.ts';
import { shakenOperation } from '../operations/shaken.ts';
import { exponential, logarithm, squareRoot } from './general.ts';
import { localOfJet, pulled, undefinedJet, type Jet } from './jet.ts';
import { EXP, isSymmetric, LOG, scaleOfEntry, spectralJet, SQRT } from './spectral.ts';

// The eigenbasis of a symmetric matrix is far quicker, and gives a semidefinite one its root.
const FUNCTIONS = {
  expm: { general: exponential, scalar: EXP },
  logm: { general: logarithm, scalar: LOG },
  sqrtm: { general: squareRoot, scalar: SQRT },
};

export type MatrixFunction = keyof typeof FUNCTIONS;

export const isMatrixFunction = (name: string): name is MatrixFunction => Object.hasOwn(FUNCTIONS, name);

/** NaN throughout, outside the function's domain. */
function jetOf(name: MatrixFunction, a: Vector, n: number, symmetric: boolean, rounded = (b: Vector) => b): Jet {
  const { general, scalar } = FUNCTIONS[name];
  return !allFinite(a) ? undefinedJet(n) : symmetric ? spectralJet(scalar, a, n, rounded) : general(a, n, rounded);
}

/** Estimates of the norms of the two derivatives: twice what they do to a direction from the power method. */
function derivativeNorms(jet: Jet, n: number): [number, number] {
  const unit = (e: Vector): Vector => scale(1 / (norm(e) || 1), e);
  const start = unit(arbitraryVector(n * n, 0));
  let e = start;
  for (let step = 0; step < 4; step++) e = unit(pulled(jet, unit(jet.first(e)), n));
  const bend = jet.second(e);
  return [2 * norm(jet.first(e)), 2 * Math.max(norm(bend(e)), norm(bend(start)))];
}

function wholeMatrix(jet: Jet, n: number): Local {
  const norms = once(() => derivativeNorms(jet, n));
  const second: Form = ([p], [q]) => zeros(n * n).fill(norms()[1] * norm(p) * norm(q));
  const sizes = chainSizes(jet.value(), ([p]) => zeros(n * n).fill(norms()[0] * norm(p)), second);
  return localOfJet(jet, n, sizes);
}

function traceOf(jet: Jet, power: 1 | 2, n: number): ScalarAt {
  const weights = power === 1 ? identity(n) : scale(2, jet.value());
  const bend = once(() => jet.second(weights));
  return {
    value: dot(transpose(weights, n), jet.value()) / power,
    gradient: () => transpose(jet.first(weights), n),
    hessian: (v) => transpose(power === 1 ? bend()(v) : accumulate(bend()(v), 2, jet.first(jet.first(v))), n),
  };
}

/**
 * A factorisation mixes entries, so even a zero is shaken, by as much as its row and column are. Each entry takes part
 * in some n steps, whose errors add up as a random walk; functions.slow.test.ts checks that this covers the true error.
 * The skew part of a matrix that counts as symmetric is an error too.
 */
function shakenMatrix(a: Vector, n: number, symmetric: boolean, random: Random): Vector {
  const [out, rounding] = [toVector(a), 6 * Math.sqrt(n) * EPSILON];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const dropped = symmetric ? Math.abs(a[i * n + j] - a[j * n + i]) : 0;
      out[i * n + j] += random() * (rounding * scaleOfEntry(a, i, j, n) + dropped);
    }
  }
  return out;
}

/** f(A), or with a `power` the trace of that power of it. */
export function matrixFunction(name: MatrixFunction, n: number, power?: 1 | 2): Operation {
  const localOf = (jet: Jet, a: Vector): Local =>
    power ? scalarOperation(() => jet.trace?.(power) ?? traceOf(jet, power, n))([a]) : wholeMatrix(jet, n);
  return ([a]) => {
    const symmetric = isSymmetric(a, n);
    const shaken = (random: Random): Operation =>
      shakenOperation(([input]) => {
        const moved = shakenMatrix(input, n, symmetric, random);
        const jet = jetOf(name, moved, n, symmetric, (b) => shake(b, random));
        return localOf(jet, moved);
      }, random);
    return { ...localOf(jetOf(name, a, n, symmetric), a), shaken };
  };
}
