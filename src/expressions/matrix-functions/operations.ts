// Matrix functions as operations. For a function with a power series, ⟨W, Df(A)[E]⟩ = ⟨Df(A)[Wᵀ]ᵀ, E⟩, and likewise for
// the second derivative, so gradients need no formulas of their own.
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { compiled } from '../../linalg/compiled.ts';
import { shakeMatrices } from '../../linalg/kernels/shake.ts';
import { transpose } from '../../linalg/matrix.ts';
import { accumulate, norm, scale, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { seedFrom, shake, type Random } from '../../functions/shake.ts';
import { chainSizes, type Local, type Operation } from '../operations/operation.ts';
import { shakenOperation } from '../operations/shaken.ts';
import { jetOf, type MatrixFunction } from './functions.ts';
import type { Jet } from './jet.ts';
import type { SpectralJet } from './spectral.ts';
import { isSymmetric } from './symmetric.ts';

const shakeEach = compiled(shakeMatrices, 1);

/** An operation that factorises each n × n matrix of its input, with rounding errors of its own. */
export function shakenFactorisation(operation: Operation, n: number, random: Random, symmetrised?: boolean): Operation {
  return ([a]) => {
    const moved = zeros(a.length);
    const dropped = symmetrised ?? isSymmetric(a, n);
    shakeEach(moved, a, dropped, a.length / (n * n), n, seedFrom(random), random.strength ?? 1);
    return shakenOperation(operation, random)([moved]);
  };
}

/** A function of a tiny matrix rounds its result far more than its input. */
function withShakenValue(jet: Jet | SpectralJet, random: Random): Jet | SpectralJet {
  const value = once(() => shake(jet.value(), random));
  return 'images' in jet ? { ...jet, value, images: shake(jet.images, random) } : { ...jet, value };
}

/** The operation that `at` makes of a function's jet, with its shaken copies. */
export function fromJets(name: MatrixFunction, n: number, at: (jet: Jet | SpectralJet, a: Vector) => Local): Operation {
  const shaken = (random: Random): Operation =>
    shakenFactorisation(([a]) => at(withShakenValue(jetOf(name, a, n), random), a), n, random);
  return ([a]) => ({ ...at(jetOf(name, a, n), a), shaken });
}

export const pulled = (jet: Jet, w: Vector, n: number): Vector => transpose(jet.first(transpose(w, n)), n);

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
