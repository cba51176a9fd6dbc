// Matrix functions as operations.
import { identity, transpose } from '../../linalg/matrix.ts';
import { accumulate, allFinite, dot, EPSILON, toVector, scale, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { shake, type Random } from '../../functions/shake.ts';
import type { Local, Operation } from '../operations/operation.ts';
import { scalarOperation, type ScalarAt } from '../operations/scalar.ts';
import { shakenOperation } from '../operations/shaken.ts';
import { exponential, logarithm, squareRoot } from './general.ts';
import { localOfJet, undefinedJet, type Jet } from './jet.ts';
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
    power ? scalarOperation(() => jet.trace?.(power) ?? traceOf(jet, power, n))([a]) : localOfJet(jet, n);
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
