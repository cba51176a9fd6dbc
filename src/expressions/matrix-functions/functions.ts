// expm, and the principal logm and sqrtm. A matrix with a sound eigenbasis goes through that. Any other, defective
// ones too, goes by scaling and squaring or its inverse, with each stage differentiated (Higham, Functions of Matrices).
import { identity } from '../../linalg/matrix.ts';
import {
  addScaled,
  allFinite,
  binaryUnit,
  EPSILON,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  sum,
  type Vector,
} from '../../linalg/vector.ts';
import { complex, complexNorm, diagonalOf, logOf, times, turnedBack, type ComplexMatrix } from './complex.ts';
import { complexSpectralJet, withComplexEigenvalues, type ComplexScalar } from './complex-spectral.ts';
import { complexSpectrum, realSpectrum } from './eigenbasis.ts';
import { affine, composed, powerSeries, squared, undefinedJet, type Jet } from './jet.ts';
import { COMPLEX_LOG, COMPLEX_SQRT, EXP, LOG, SQRT, type Scalar } from './scalars.ts';
import { schur, type Schur } from './schur.ts';
import { LARGEST_TABLE, spectralJet, type SpectralJet, type Spectrum } from './spectral.ts';
import { isSymmetric, symmetricSpectrum } from './symmetric.ts';
import { rootJet, triangularRoot } from './triangular.ts';

/** The norms within which each series is summed. This near the identity, log and √ need nothing else. */
const RADIUS = { exp: 1, log: 1 / 4, alone: 1e-3 };

function exponential(a: Vector, n: number): Jet {
  if (isSymmetric(a, n)) return spectralJet(EXP, symmetricSpectrum(a, n));
  const squarings = Math.max(0, Math.ceil(Math.log2(norm(a) / RADIUS.exp)));
  if (squarings === Infinity) return undefinedJet(n);
  const small = scale(2 ** -squarings, a);
  const stages = [affine(2 ** -squarings, small), powerSeries(EXP.series, small, n)];
  for (let k = 0; k < squarings; k++) stages.push(squared(stages[k + 1].value(), n));
  return composed(stages);
}

/** A result with a larger imaginary part comes from an eigenvalue that rounding has moved off the negative axis. */
const isReal = ({ re, im }: ComplexMatrix): boolean => norm(im) <= 1e-4 * norm(re);

function bySpectrum(f: Scalar, { values, ...basis }: Spectrum, n: number): Jet {
  // A semidefinite matrix has a root, although rounding makes its zero eigenvalues negative half of the time.
  const rounding = basis.isOrthogonal ? n * EPSILON * maxAbs(values) : 0;
  const clamped = mapVector(values, (value) => (value < 0 && value >= -rounding ? 0 : value));
  const jet = spectralJet(f, { ...basis, values: clamped });
  return allFinite(jet.images) ? jet : undefinedJet(n);
}

/** The stages from a matrix that was divided by `unit`, given in Schur form with the factor of its root. */
type Stages = (form: Schur, root: ComplexMatrix, unit: number, n: number) => Jet[] | undefined;

/** log or √, which need no eigenvalue on the closed negative axis. */
function principal(f: Scalar, inPlane: ComplexScalar, general: Stages) {
  return (a: Vector, n: number): Jet => {
    if (isSymmetric(a, n)) return bySpectrum(f, symmetricSpectrum(a, n), n);
    const step = subtract(a, identity(n));
    if (norm(step) <= RADIUS.alone) return powerSeries(f.series, step, n);
    const unit = binaryUnit(Math.sqrt(maxAbs(a))) ** 2;
    const scaled = mapVector(a, (entry) => entry / unit);
    const form = schur(scaled, n);
    if (!form || diagonalOf(form.t, n).some(({ re, im }) => re <= 0 && Math.abs(im) <= 8 * n * EPSILON))
      return undefinedJet(n);
    const spectrum = complexSpectrum(form, n);
    const real = spectrum && realSpectrum(scaled, spectrum, n);
    if (real) return bySpectrum(f, { ...real, values: scale(unit, real.values) }, n);
    if (spectrum && n <= LARGEST_TABLE) {
      const values = spectrum.values.map((value) => times(complex(unit), value));
      const images = values.map(inPlane.value);
      const value = withComplexEigenvalues(spectrum, images);
      return isReal(value) ? complexSpectralJet(inPlane, { ...spectrum, values }, images, value.re) : undefinedJet(n);
    }
    const root = triangularRoot(form.t, n);
    const stages = isReal(turnedBack(form, root, n)) && general(form, root, unit, n);
    return stages ? composed([affine(1 / unit, scaled), ...stages]) : undefinedJet(n);
  };
}

const squareRoot = principal(SQRT, COMPLEX_SQRT, (form, root, unit, n) => {
  const stage = rootJet(form, root, n);
  return [stage, affine(Math.sqrt(unit), scale(Math.sqrt(unit), stage.value()))];
});

/** Each root halves the logarithm, so a matrix that needs more than these has none that is worth a digit. */
const MOST_ROOTS = 64;

/** log A = 2ˢ·log(R) + m·I for R = (A/eᵐ)^(1/2ˢ), where m is the mean of log|λ|. */
const logarithm = principal(LOG, COMPLEX_LOG, (form, root, unit, n) => {
  const logs = diagonalOf(form.t, n).map(logOf);
  const mean = sum(logs.map(({ re }) => re)) / n;
  const stages: Jet[] = [];
  for (let u = root; stages.length < MOST_ROOTS; u = triangularRoot(u, n)) {
    const power = 2 ** stages.push(rootJet(form, u, n));
    const factor = Math.exp(-mean / power);
    // The diagonal of R − I comes from the eigenvalues, since subtracting 1 would lose s bits.
    const rest = { re: scale(factor, u.re), im: scale(factor, u.im) };
    logs.forEach(({ re, im }, i) => {
      const [growth, angle] = [(re - mean) / power, im / power];
      rest.re[i * (n + 1)] = Math.expm1(growth) * Math.cos(angle) - 2 * Math.sin(angle / 2) ** 2;
      rest.im[i * (n + 1)] = Math.exp(growth) * Math.sin(angle);
    });
    if (!(complexNorm(rest) <= RADIUS.log)) continue;
    const x = turnedBack(form, rest, n).re;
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
