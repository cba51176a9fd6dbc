// f(A) = V·f(Λ)·V⁻¹ and its derivatives, which in the eigenbasis are products with divided differences of f
// (Daleckii and Krein).
import { bendOf, slopeOf } from '../../linalg/kernels/spectra.ts';
import { multiply, multiplyThree, scaleColumns, symmetricPart } from '../../linalg/matrix.ts';
import { entrywise, mapVector, tabulate, zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import type { Jet } from './jet.ts';
import type { Scalar } from './scalars.ts';

export interface Spectrum {
  readonly values: Vector;
  /** As columns. */
  readonly vectors: Vector;
  readonly inverse: Vector;
  readonly isOrthogonal: boolean;
}

export interface SpectralJet extends Jet {
  readonly spectrum: Spectrum;
  /** f(λᵢ) */
  readonly images: Vector;
}

/** Up to this size, the n³ second differences are kept. */
export const LARGEST_TABLE = 40;

const intoBasis = ({ values, vectors, inverse }: Spectrum, e: Vector): Vector =>
  multiplyThree(inverse, e, vectors, values.length);

const outOfBasis = ({ values, vectors, inverse }: Spectrum, e: Vector): Vector =>
  multiplyThree(vectors, e, inverse, values.length);

/** V·diag(images)·V⁻¹, exactly symmetric if V is orthogonal. */
function withEigenvalues({ vectors, inverse, isOrthogonal }: Spectrum, images: Vector): Vector {
  const product = multiply(scaleColumns(vectors, images), inverse, images.length);
  return isOrthogonal ? symmetricPart(product, images.length) : product;
}

export function spectralJet(f: Scalar, spectrum: Spectrum): SpectralJet {
  const [{ values }, n] = [spectrum, spectrum.values.length];
  const images = mapVector(values, f.value);
  const slopes = once(() => {
    const out = zeros(n * n);
    for (let i = 0; i < n; i++)
      for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = slopeOf(f.id, values[i], values[j]);
    return out;
  });

  function bend(i: number, j: number, k: number): number {
    if (values[i] < values[j]) return bend(j, i, k);
    if (values[j] < values[k]) return bend(i, k, j);
    return bendOf(f.id, f.series, values[i], values[j], values[k], slopes()[i * n + j] - slopes()[j * n + k]);
  }
  const rowOfBends = (pair: number): Vector => tabulate(n, (k) => bend(Math.floor(pair / n), pair % n, k));
  const rows: Vector[] = [];

  function second(e: Vector): (other: Vector) => Vector {
    const p = intoBasis(spectrum, e);
    return (other) => {
      const [q, out] = [intoBasis(spectrum, other), zeros(n * n)];
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          const pair = Math.max(i, j) * n + Math.min(i, j);
          const bends = n <= LARGEST_TABLE ? (rows[pair] ??= rowOfBends(pair)) : rowOfBends(pair);
          let total = 0;
          for (let k = 0; k < n; k++) total += bends[k] * (p[i * n + k] * q[k * n + j] + q[i * n + k] * p[k * n + j]);
          out[i * n + j] = total;
        }
      }
      return outOfBasis(spectrum, out);
    };
  }
  return {
    value: once(() => withEigenvalues(spectrum, images)),
    first: (e) => outOfBasis(spectrum, entrywise(slopes(), intoBasis(spectrum, e))),
    second,
    spectrum,
    images,
  };
}
