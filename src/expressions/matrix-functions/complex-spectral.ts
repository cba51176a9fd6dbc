// log and √ through a complex eigenbasis, as spectral.ts does through a real one. A rotation's goes this way.
import { NEAR, TERMS } from '../../linalg/kernels/spectra.ts';
import { once } from '../../once.ts';
import type { Vector } from '../../linalg/vector.ts';
import {
  complex,
  complexZeros,
  entryOf,
  modulus,
  over,
  plus,
  times,
  turnedBack,
  turnedInto,
  type Complex,
  type ComplexBasis,
  type ComplexMatrix,
} from './complex.ts';
import type { Jet } from './jet.ts';

export interface ComplexSpectrum extends ComplexBasis {
  readonly values: readonly Complex[];
}

/** A function that is cut along the negative axis. Near b it is a constant plus factor(b)·Σ series[k]·tᵏ, at b + t·b. */
export interface ComplexScalar {
  value(z: Complex): Complex;
  readonly series: Vector;
  factor(b: Complex): Complex;
}

/** Q·diag(images)·Q⁻¹ */
export function withComplexEigenvalues(basis: ComplexBasis, images: readonly Complex[]): ComplexMatrix {
  const [n, diagonal] = [images.length, complexZeros(images.length ** 2)];
  images.forEach((image, i) => put(diagonal, i * (n + 1), image));
  return turnedBack(basis, diagonal, n);
}

function put(a: ComplexMatrix, k: number, { re, im }: Complex): void {
  a.re[k] = re;
  a.im[k] = im;
}

/** Whether the series at b reaches a: it is near, and not across the cut. */
const reaches = (b: Complex, a: Complex): boolean =>
  modulus(plus(a, b, -1)) <= NEAR * modulus(b) && (b.re > 0 || a.im < 0 === b.im < 0);

/** f[a, b], or with c f[a, b, c], from the series at b. */
function bySeries(f: ComplexScalar, a: Complex, b: Complex, c?: Complex): Complex {
  const [x, y] = [over(plus(a, b, -1), b), over(plus(c ?? b, b, -1), b)];
  const order = c ? 2 : 1;
  let total = complex(f.series[order]);
  for (let m = 1, products = complex(1), power = complex(1); m < (a === b && (c ?? b) === b ? 1 : TERMS); m++) {
    power = times(power, y);
    products = plus(times(x, products), power);
    total = plus(total, products, f.series[m + order]);
  }
  const slope = over(times(total, f.factor(b)), b);
  return c ? over(slope, b) : slope;
}

/** `images` are f of the eigenvalues, and `value` is f of the matrix. */
export function complexSpectralJet(
  f: ComplexScalar,
  spectrum: ComplexSpectrum,
  images: readonly Complex[],
  value: Vector,
): Jet {
  const [{ values }, n] = [spectrum, spectrum.values.length];
  const gap = (i: number, j: number): Complex => plus(values[i], values[j], -1);
  const slopes = once(() => {
    const out = complexZeros(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const isNear = reaches(values[j], values[i]);
        const slope = isNear ? bySeries(f, values[i], values[j]) : over(plus(images[i], images[j], -1), gap(i, j));
        put(out, i * n + j, slope);
        put(out, j * n + i, slope);
      }
    }
    return out;
  });

  function bend(i: number, j: number, k: number): Complex {
    // The two that are farthest apart go to the ends.
    const ends = modulus(gap(i, k));
    if (modulus(gap(i, j)) > ends) return bend(i, k, j);
    if (modulus(gap(j, k)) > ends) return bend(j, i, k);
    if (reaches(values[j], values[i]) && reaches(values[j], values[k]))
      return bySeries(f, values[i], values[j], values[k]);
    return over(plus(entryOf(slopes(), i * n + j), entryOf(slopes(), j * n + k), -1), gap(i, k));
  }
  /** At (i·n + j)·n + k, for j ≤ i. */
  const bends = once(() => {
    const out = complexZeros(n ** 3);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        for (let k = 0; k <= j; k++) {
          const entry = bend(i, j, k);
          for (const at of [(i * n + j) * n + k, (i * n + k) * n + j, (j * n + k) * n + i]) put(out, at, entry);
        }
      }
    }
    return out;
  });

  function first(e: Vector): Vector {
    const [x, factors] = [turnedInto(spectrum, e, n), slopes()];
    for (let k = 0; k < n * n; k++) put(x, k, times(entryOf(x, k), entryOf(factors, k)));
    return turnedBack(spectrum, x, n).re;
  }
  function second(e: Vector): (other: Vector) => Vector {
    const [p, factors] = [turnedInto(spectrum, e, n), bends()];
    return (other) => {
      const [q, out] = [turnedInto(spectrum, other, n), complexZeros(n * n)];
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          for (let u = i * n, v = j, at = (Math.max(i, j) * n + Math.min(i, j)) * n; v < n * n; u++, v += n, at++) {
            const re = p.re[u] * q.re[v] - p.im[u] * q.im[v] + q.re[u] * p.re[v] - q.im[u] * p.im[v];
            const im = p.re[u] * q.im[v] + p.im[u] * q.re[v] + q.re[u] * p.im[v] + q.im[u] * p.re[v];
            out.re[i * n + j] += factors.re[at] * re - factors.im[at] * im;
            out.im[i * n + j] += factors.re[at] * im + factors.im[at] * re;
          }
        }
      }
      return turnedBack(spectrum, out, n).re;
    };
  }
  return { value: () => value, first, second };
}
