// A = QTQ* with Q unitary and T upper triangular, by plane rotations: first to Hessenberg form, then by the QR
// iteration with Wilkinson's shift. Complex arithmetic spares every user the 2 × 2 blocks of the real form.
import { hypotenuse } from '../../linalg/kernels/eigen.ts';
import { identity, transpose } from '../../linalg/matrix.ts';
import { EPSILON, norm, scale, toVector, zeros, type Vector } from '../../linalg/vector.ts';
import {
  complex,
  entryOf,
  modulus,
  plus,
  rootOf,
  times,
  type Complex,
  type ComplexBasis,
  type ComplexMatrix,
} from './complex.ts';

export interface Schur extends ComplexBasis {
  readonly t: ComplexMatrix;
}

/** Replaces each of `count` pairs (u, v) by (c·u + s·v, c·v − s̄·u). */
function mix(
  { re, im }: ComplexMatrix,
  first: number,
  gap: number,
  step: number,
  count: number,
  c: number,
  s: Complex,
): void {
  const { re: sRe, im: sIm } = s;
  for (let u = first, k = 0; k < count; k++, u += step) {
    const v = u + gap,
      uRe = re[u],
      uIm = im[u],
      vRe = re[v],
      vIm = im[v];
    re[u] = c * uRe + sRe * vRe - sIm * vIm;
    im[u] = c * uIm + sRe * vIm + sIm * vRe;
    re[v] = c * vRe - sRe * uRe - sIm * uIm;
    im[v] = c * vIm - sRe * uIm + sIm * uRe;
  }
}

/** The eigenvalue of the 2 × 2 block that ends at the flat entry `last` which is nearer to that entry. */
function wilkinsonShift(t: ComplexMatrix, last: number, n: number): Complex {
  const [a, b, c, d] = [last - n - 1, last - n, last - 1, last].map((k) => entryOf(t, k));
  const half = times(complex(0.5), plus(a, d, -1));
  const root = rootOf(plus(times(half, half), times(b, c)));
  return plus(d, plus(half, root, half.re * root.re + half.im * root.im > 0 ? -1 : 1));
}

/** The iteration takes about three steps for an eigenvalue, and dozens for a defective one. */
const MOST_STEPS = 300;
/** Some matrices, such as cyclic permutations, are fixed points of the usual shift. */
const STEPS_BEFORE_ODD_SHIFT = 10;

/** For a finite matrix whose largest entry is near 1. Undefined if the iteration does not converge. */
export function schur(a: Vector, n: number): Schur | undefined {
  const [t, inverse] = [toVector(a), identity(n)].map((re) => ({ re, im: zeros(n * n) }));
  const at = (i: number, j: number): Complex => entryOf(t, i * n + j);
  const clear = (i: number, j: number): number => (t.re[i * n + j] = t.im[i * n + j] = 0);

  /** Turns rows and columns k and k + 1, the columns down to `height`, so that (x, y) would lose its second entry. */
  function rotate(k: number, x: Complex, y: Complex, from: number, height: number): void {
    const [size, other] = [modulus(x), modulus(y)];
    if (other === 0) return;
    const length = hypotenuse(size, other);
    const s = times(
      size === 0 ? complex(1) : complex(x.re / size, x.im / size),
      complex(y.re / length, -y.im / length),
    );
    mix(t, k * n + from, n, 1, n - from, size / length, s);
    mix(t, k, 1, n, height, size / length, complex(s.re, -s.im));
    mix(inverse, k * n, n, 1, n, size / length, s);
  }
  function annihilate(i: number, j: number, height: number): void {
    rotate(i - 1, at(i - 1, j), at(i, j), j, height);
    clear(i, j);
  }

  for (let j = 0; j < n - 2; j++) for (let i = n - 1; i > j + 1; i--) annihilate(i, j, n);
  const floor = EPSILON * norm(a);
  const isCoupled = (k: number): boolean =>
    modulus(at(k, k - 1)) > EPSILON * (modulus(at(k, k)) + modulus(at(k - 1, k - 1)) + floor);
  for (let last = n - 1, steps = 1; last > 0; steps++) {
    let first = last;
    while (first > 0 && isCoupled(first)) first--;
    if (first > 0) clear(first, first - 1);
    if (first === last) {
      [last, steps] = [last - 1, 0];
      continue;
    }
    if (steps > MOST_STEPS) return undefined;
    const odd = times(complex(modulus(at(last, last - 1))), complex(0.7, 0.4));
    const shift =
      steps % STEPS_BEFORE_ODD_SHIFT === 0 ? plus(at(last, last), odd) : wilkinsonShift(t, last * (n + 1), n);
    rotate(first, plus(at(first, first), shift, -1), at(first + 1, first), first, Math.min(last, first + 2) + 1);
    for (let i = first + 2; i <= last; i++) annihilate(i, i - 2, Math.min(last, i + 1) + 1);
  }
  return { q: { re: transpose(inverse.re, n), im: scale(-1, transpose(inverse.im, n)) }, inverse, t };
}
