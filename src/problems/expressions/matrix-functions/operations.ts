// Matrix functions as operations. For a function with a power series, ⟨W, Df(A)[E]⟩ = ⟨Df(A)[Wᵀ]ᵀ, E⟩, and likewise for
// the second derivative, so gradients need no formulas of their own.
import { arbitraryVector } from '../../../linalg/arbitrary.ts';
import { identity, transpose } from '../../../linalg/matrix.ts';
import {
  accumulate,
  dot,
  entrywise,
  EPSILON,
  mapVector,
  norm,
  scale,
  sum,
  zeros,
  type Vector,
} from '../../../linalg/vector.ts';
import { once } from '../../../once.ts';
import { shake, type Random } from '../../functions/shake.ts';
import { chainSizes, type Local, type Operation } from '../operations/operation.ts';
import { scalarOperation, type ScalarAt } from '../operations/scalar.ts';
import { shakenOperation } from '../operations/shaken.ts';
import { jetOf, type MatrixFunction } from './functions.ts';
import type { Jet } from './jet.ts';
import { intoBasis, outOfBasis, withEigenvalues, type SpectralJet } from './spectral.ts';
import { isSymmetric, scaleOfEntry } from './symmetric.ts';

/**
 * A factorisation mixes entries, so even a zero is shaken, by as much as its row and column are, and each entry
 * takes part in some n rotations, whose errors add up as a random walk. A skew part that was taken for rounding
 * is shaken too.
 */
function shakenFactorisation(operation: Operation, n: number, random: Random): Operation {
  return ([a]) => {
    const dropped = isSymmetric(a, n) ? 1 : 0;
    const moved = mapVector(a, (entry, k) => {
      const [i, j] = [Math.floor(k / n), k % n];
      return (
        entry +
        random() * (6 * Math.sqrt(n) * EPSILON * scaleOfEntry(a, i, j, n) + dropped * Math.abs(entry - a[j * n + i]))
      );
    });
    return shakenOperation(operation, random)([moved]);
  };
}

/** A function of a tiny matrix rounds its result far more than its input. */
function withShakenValue(jet: Jet | SpectralJet, random: Random): Jet | SpectralJet {
  const value = once(() => shake(jet.value(), random));
  return 'images' in jet ? { ...jet, value, images: shake(jet.images, random) } : { ...jet, value };
}

/** The operation that `at` makes of a function's jet, with its shaken copies. */
function fromJets(name: MatrixFunction, n: number, at: (jet: Jet | SpectralJet, a: Vector) => Local): Operation {
  const shaken = (random: Random): Operation =>
    shakenFactorisation(([a]) => at(withShakenValue(jetOf(name, a, n), random), a), n, random);
  return ([a]) => ({ ...at(jetOf(name, a, n), a), shaken });
}

const pulled = (jet: Jet, w: Vector, n: number): Vector => transpose(jet.first(transpose(w, n)), n);

/** Estimates of the norms of the two derivatives: twice what they do to a direction from the power method. */
function derivativeNorms(jet: Jet, n: number): [number, number] {
  const unit = (e: Vector): Vector => scale(1 / (norm(e) || 1), e);
  const start = unit(arbitraryVector(n * n, 0));
  let e = start;
  for (let step = 0; step < 4; step++) e = unit(pulled(jet, unit(jet.first(e)), n));
  const bend = jet.second(e);
  return [2 * norm(jet.first(e)), 2 * Math.max(norm(bend(e)), norm(bend(start)))];
}

export const matrixFunction = (name: MatrixFunction) => (n: number) =>
  fromJets(name, n, (jet) => {
    const value = jet.value();
    return {
      value,
      push: ([da], out) => da && accumulate(out, 1, jet.first(da)),
      pull: (adjoint, [out]) => out && accumulate(out, 1, pulled(jet, adjoint, n)),
      curve(adjoint) {
        const bend = jet.second(transpose(adjoint, n));
        return ([da], [out]) => da && out && accumulate(out, 1, transpose(bend(da), n));
      },
      sizes(inputs) {
        const [first, second] = derivativeNorms(jet, n);
        const each = (size: number): Vector => zeros(n * n).fill(size);
        return chainSizes(
          value,
          inputs,
          ([p]) => each(first * norm(p)),
          ([p], [q]) => each(second * norm(p) * norm(q)),
        );
      },
    };
  });

/** Of L = f(A): trace(L), trace(L·L), or trace(Lᵀ·L). */
export type Trace = 'trace' | 'trace of square' | 'sumsq';

/** The gradient is diagonal in the eigenbasis, and so the Hessian works there entry by entry: four products in all. */
function spectralTrace(kind: Trace, jet: SpectralJet, n: number): ScalarAt {
  const { spectrum, images } = jet;
  const weights = mapVector(images, (image) => (kind === 'trace' ? 1 : 2 * image));
  const factors = once(() => {
    const [slopes, crossed, direct] = [jet.slopes(), zeros(n * n), zeros(n * n)];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const square = kind === 'trace' ? 0 : 2 * slopes[i * n + j] ** 2;
        const bend = weights[i] * jet.bend(i, i, j) + weights[j] * jet.bend(i, j, j);
        direct[i * n + j] = direct[j * n + i] = kind === 'sumsq' ? bend : bend + square;
        crossed[i * n + j] = crossed[j * n + i] = square;
      }
    }
    return { crossed, direct };
  });
  return {
    value: kind === 'trace' ? sum(images) : dot(images, images),
    gradient: () =>
      transpose(
        withEigenvalues(
          spectrum,
          mapVector(weights, (weight, i) => weight * jet.slopes()[i * (n + 1)]),
        ),
        n,
      ),
    hessian(v) {
      const [e, { crossed, direct }] = [intoBasis(spectrum, v), factors()];
      const out = entrywise(direct, e);
      if (kind === 'sumsq')
        for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) out[i * n + j] += crossed[i * n + j] * e[j * n + i];
      return transpose(outOfBasis(spectrum, out), n);
    },
  };
}

function generalTrace(kind: Trace, jet: Jet, n: number): ScalarAt {
  const twice = (l: Vector): Vector => scale(2, kind === 'sumsq' ? l : transpose(l, n));
  const weights = kind === 'trace' ? identity(n) : twice(jet.value());
  const bend = once(() => jet.second(transpose(weights, n)));
  return {
    value: dot(weights, jet.value()) / (kind === 'trace' ? 1 : 2),
    gradient: () => pulled(jet, weights, n),
    hessian(v) {
      const out = transpose(bend()(v), n);
      return kind === 'trace' ? out : accumulate(out, 1, pulled(jet, twice(jet.first(v)), n));
    },
  };
}

export const traceOfFunction = (kind: Trace, name: MatrixFunction) => (n: number) =>
  fromJets(name, n, (jet, a) => {
    const isDiagonal = 'spectrum' in jet && (kind !== 'sumsq' || jet.spectrum.isOrthogonal);
    return scalarOperation(() => (isDiagonal ? spectralTrace(kind, jet, n) : generalTrace(kind, jet, n)))([a]);
  });
