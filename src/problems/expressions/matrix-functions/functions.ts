// expm, and the principal logm and sqrtm. A matrix with a sound real eigenbasis goes through that. Any other, defective
// ones too, goes by scaling and squaring or its inverse, with each stage differentiated (Higham, Functions of Matrices).
import { symmetricEigen } from '../../../linalg/decompositions.ts';
import { identity, transpose } from '../../../linalg/matrix.ts';
import {
  allFinite,
  binaryUnit,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  addScaled,
  type Vector,
} from '../../../linalg/vector.ts';
import { affine, composed, powerSeries, squared, undefinedJet, type Jet } from './jet.ts';
import { complexProduct, entryOf, modulus, schur, type ComplexMatrix, type Schur } from './schur.ts';
import { spectralJet, type Scalar, type SpectralJet, type Spectrum } from './spectral.ts';
import { realSpectrum, rootJet, triangularRoot, turnedBack } from './triangular.ts';

/** Coefficients from c₀, c₁ and the ratio of each later one to the one before. */
function series(constant: number, linear: number, ratio: (k: number) => number): number[] {
  const coefficients = [constant, linear];
  for (let k = 2; k < 32; k++) coefficients.push(coefficients[k - 1] * ratio(k));
  return coefficients;
}

const EXP: Scalar = {
  value: Math.exp,
  slope: (a, b) => Math.exp(a) * (a === b ? 1 : Math.expm1(b - a) / (b - a)),
  series: series(1, 1, (k) => 1 / k),
  unit: () => 1,
  factor: Math.exp,
};
const LOG: Scalar = {
  value: Math.log,
  slope: (a, b) => (a === b ? 1 / a : Math.log1p((a - b) / b) / (a - b)),
  series: series(0, 1, (k) => (1 - k) / k),
  unit: (b) => b,
  factor: () => 1,
};
const SQRT: Scalar = {
  value: Math.sqrt,
  slope: (a, b) => 1 / (Math.sqrt(a) + Math.sqrt(b)),
  series: series(1, 0.5, (k) => (1.5 - k) / k),
  unit: (b) => b,
  factor: Math.sqrt,
};

/** The size of the terms that a product such as W·X·W sums for the entry (i, j), as far as the result shows it. */
export const scaleOfEntry = (a: Vector, i: number, j: number, n: number): number =>
  Math.max(Math.abs(a[i * n + j]), Math.sqrt(Math.abs(a[i * n + i])) * Math.sqrt(Math.abs(a[j * n + j])));

/** But for rounding: such a product is never exactly symmetric. */
export function isSymmetric(a: Vector, n: number): boolean {
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++)
      if (Math.abs(a[i * n + j] - a[j * n + i]) > 4 * (n + 4) * EPSILON * scaleOfEntry(a, i, j, n)) return false;
  return true;
}

function symmetricSpectrum(a: Vector, n: number): Spectrum {
  const { values, vectors } = symmetricEigen(a, n);
  return { values, vectors, inverse: transpose(vectors, n), isOrthogonal: true };
}

/** The norms within which each series is summed. That of √ converges as that of log does. */
const RADIUS = { exp: 1, log: 1 / 4 };

function exponential(a: Vector, n: number): Jet {
  if (isSymmetric(a, n)) return spectralJet(EXP, symmetricSpectrum(a, n));
  const squarings = Math.max(0, Math.ceil(Math.log2(norm(a) / RADIUS.exp)));
  if (squarings === Infinity) return undefinedJet(n);
  const small = scale(2 ** -squarings, a);
  const stages = [affine(2 ** -squarings, small), powerSeries(EXP.series, small, n)];
  for (let k = 0; k < squarings; k++) stages.push(squared(stages[k + 1].value(), n));
  return composed(stages);
}

/** An imaginary part above this share of a root is no rounding error: the root is not real. */
const IMAGINARY = 1e-4;

/** The triangular factor of the principal root, unless an eigenvalue lies on the closed negative axis. */
function principalRoot({ q, t, inverse }: Schur, n: number): ComplexMatrix | undefined {
  for (let k = 0; k < n * n; k += n + 1) if (t.re[k] <= 0 && Math.abs(t.im[k]) <= 8 * n * EPSILON) return undefined;
  const u = triangularRoot(t, n);
  const { re, im } = complexProduct(complexProduct(q, u, n), inverse, n);
  return norm(im) <= IMAGINARY * norm(re) ? u : undefined;
}

/** log or √, where `general` takes a matrix that was divided by `unit`, in Schur form, and the factor of its root. */
function principal(
  f: Scalar,
  general: (form: Schur, root: ComplexMatrix, unit: number, n: number) => Jet[] | undefined,
) {
  return (a: Vector, n: number): Jet => {
    function bySpectrum({ values, ...basis }: Spectrum): Jet {
      // A semidefinite matrix has a root, although rounding makes its zero eigenvalues negative half of the time.
      const rounding = basis.isOrthogonal ? n * EPSILON * maxAbs(values) : 0;
      const clamped = mapVector(values, (value) => (value < 0 && value >= -rounding ? 0 : value));
      return allFinite(mapVector(clamped, f.value)) ? spectralJet(f, { ...basis, values: clamped }) : undefinedJet(n);
    }
    if (isSymmetric(a, n)) return bySpectrum(symmetricSpectrum(a, n));
    const unit = binaryUnit(Math.sqrt(maxAbs(a))) ** 2;
    const scaled = mapVector(a, (entry) => entry / unit);
    const form = schur(scaled, n);
    const spectrum = form && realSpectrum(scaled, form, n);
    if (spectrum) return bySpectrum({ ...spectrum, values: scale(unit, spectrum.values) });
    const step = subtract(a, identity(n));
    if (norm(step) <= RADIUS.log) return powerSeries(f.series, step, n);
    const root = form && principalRoot(form, n);
    const stages = root && general(form, root, unit, n);
    return stages ? composed([affine(1 / unit, scaled), ...stages]) : undefinedJet(n);
  };
}

const squareRoot = principal(SQRT, (form, root, unit, n) => {
  const stage = rootJet(form, root, n);
  return [stage, affine(Math.sqrt(unit), scale(Math.sqrt(unit), stage.value()))];
});

/** Each root halves the logarithm, so a matrix that needs more than these has none that is worth a digit. */
const MOST_ROOTS = 64;

/** log A = 2ˢ·log(R) + m·I for R = (A/eᵐ)^(1/2ˢ), where m is the mean of log|λ|. */
const logarithm = principal(LOG, (form, root, unit, n) => {
  const eigenvalues = Array.from({ length: n }, (_, i) => entryOf(form.t, i * (n + 1)));
  const mean = sum(eigenvalues.map((value) => Math.log(modulus(value)))) / n;
  const stages: Jet[] = [];
  for (let u = root; stages.length < MOST_ROOTS; u = triangularRoot(u, n)) {
    const power = 2 ** stages.push(rootJet(form, u, n));
    const factor = Math.exp(-mean / power);
    // The diagonal of R − I comes from the eigenvalues, since subtracting 1 would lose s bits.
    const rest = { re: scale(factor, u.re), im: scale(factor, u.im) };
    eigenvalues.forEach((value, i) => {
      const [growth, angle] = [(Math.log(modulus(value)) - mean) / power, Math.atan2(value[1], value[0]) / power];
      rest.re[i * (n + 1)] = Math.expm1(growth) * Math.cos(angle) - 2 * Math.sin(angle / 2) ** 2;
      rest.im[i * (n + 1)] = Math.exp(growth) * Math.sin(angle);
    });
    if (!(Math.hypot(norm(rest.re), norm(rest.im)) <= RADIUS.log)) continue;
    const x = turnedBack(form, rest, n);
    const near = powerSeries(LOG.series, x, n);
    const value = addScaled(scale(power, near.value()), mean + Math.log(unit), identity(n));
    return [...stages, affine(factor, x), near, affine(power, value)];
  }
  return undefined;
});

const JETS = { expm: exponential, logm: logarithm, sqrtm: squareRoot };

export type MatrixFunction = keyof typeof JETS;

export const isMatrixFunction = (name: string): name is MatrixFunction => Object.hasOwn(JETS, name);

/** NaN throughout, outside the function's domain. */
export const jetOf = (name: MatrixFunction, a: Vector, n: number): Jet | SpectralJet =>
  allFinite(a) ? JETS[name](a, n) : undefinedJet(n);
