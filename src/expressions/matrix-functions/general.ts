// expm, and the principal logm and sqrtm, of any square matrix. They take products and inverses alone, which are
// differentiated as they stand, so repeated eigenvalues and defective matrices are no special case.
import { invert, symmetricEigen } from '../../linalg/decompositions.ts';
import { identity, multiply, multiplyThree, transpose } from '../../linalg/matrix.ts';
import { accumulate, concatenate, EPSILON, norm, scale, subtract, sum } from '../../linalg/vector.ts';
import { zeros, type Vector } from '../../linalg/vector.ts';
import { once } from '../../once.ts';
import { affine, composed, undefinedJet, type Jet, type Rounding } from './jet.ts';

function squared(a: Vector, n: number): Jet {
  const value = multiply(a, a, n);
  const bothWays = (p: Vector, q: Vector): Vector => multiply(p, q, n, multiply(q, p, n));
  return { value: () => value, first: (e) => bothWays(a, e), second: (e) => (f) => bothWays(e, f) };
}

/** Σ Xᵏ/k! by Horner's rule, cut where the terms of the second derivative, at most ‖X‖ᵏ⁻²/(k − 2)!, are below rounding. */
function taylorSeries(x: Vector, n: number): Jet {
  const [size, terms] = [norm(x), [1 / 2, 1, 1]];
  for (let k = 3, bound = size; bound > EPSILON / 8; bound *= size / (k++ - 1)) terms.unshift(terms[0] / k);
  /** Pₖ = X·Pₖ₋₁ + own(k) from P₀, which each order of derivative obeys with a term of its own. */
  function horner(start: Vector, own: (k: number) => Vector): Vector[] {
    const partial = [start];
    for (let k = 1; k < terms.length; k++) partial.push(multiply(x, partial[k - 1], n, own(k)));
    return partial;
  }
  const [unit, last] = [identity(n), terms.length - 1];
  const sums = horner(scale(terms[0], unit), (k) => scale(terms[k], unit));
  const changes = (e: Vector): Vector[] => horner(zeros(n * n), (k) => multiply(e, sums[k - 1], n));
  return {
    value: () => sums[last],
    first: (e) => changes(e)[last],
    second(e) {
      const alongE = changes(e);
      return (f) => {
        const alongF = changes(f);
        return horner(zeros(n * n), (k) => multiply(e, alongF[k - 1], n, multiply(f, alongE[k - 1], n)))[last];
      };
    },
  };
}

/** By scaling to a norm of 1 and squaring (Higham, Functions of Matrices, chapter 10). */
export function exponential(a: Vector, n: number, rounded: Rounding): Jet {
  const squarings = Math.max(0, Math.ceil(Math.log2(norm(a))));
  if (!Number.isFinite(squarings)) return undefinedJet(n);
  const small = scale(2 ** -squarings, a);
  const stages = [affine(2 ** -squarings, small), taylorSeries(small, n)];
  for (let k = 0; k < squarings; k++) stages.push(squared(stages[k + 1].value(), n));
  return composed(stages, rounded);
}

/** The most that an interval's half-length may be of its middle's distance from a pole. Halving towards one gives 1/3. */
const REACH = 0.4;
/** A pole within ε of [0, 1] takes 52 halvings, and each leaves about three intervals. A nearer one counts as on it. */
const [SHORTEST, MOST_INTERVALS] = [EPSILON, 400];

/**
 * Each of Gauss's nodes gains the square of the Bernstein ellipse's parameter, exp(arcosh(1/reach)). These leave
 * e⁻³⁹ = ε/20, with one more for the two powers that a second derivative loses. At `REACH` they are 14.
 */
const nodesFor = (reach: number): number => 1 + Math.max(1, Math.ceil(39 / 2 / Math.acosh(1 / reach)));

/** Gauss's nodes on [−1, 1] and their weights, from the Jacobi matrix (Golub and Welsch, 1969). */
function gaussRule(count: number): { node: number; weight: number }[] {
  const jacobi = zeros(count ** 2);
  // Only its symmetric part counts.
  for (let k = 1; k < count; k++) jacobi[k * count + k - 1] = (2 * k) / Math.sqrt(4 * k * k - 1);
  const { values, vectors } = symmetricEigen(jacobi, count);
  return Array.from(values, (node, k) => ({ node, weight: 2 * vectors[k] ** 2 }));
}
const gaussRules: ReturnType<typeof gaussRule>[] = [];

/** ‖Z⁸‖^(1/8), which is at least the spectral radius, and far nearer to it than ‖Z‖ (Al-Mohy and Higham, 2009). */
const radiusOf = (z: Vector, n: number): number =>
  norm([2, 4, 8].reduce((power) => multiply(power, power, n), z)) ** (1 / 8);

interface Term {
  readonly t: number;
  readonly weight: number;
  readonly r: Vector;
}

/** The terms of a quadrature of R(t) = ((1 − t)I + tA)⁻¹ over [0, 1]. None if an eigenvalue is 0 or negative. */
function resolvents(a: Vector, n: number, rounded: Rounding): Term[] {
  const [unit, terms] = [identity(n), [] as Term[]];
  // 1 − middle is exact, so 1 − t keeps its digits where a tiny eigenvalue needs them.
  const at = (middle: number, offset: number): Vector =>
    rounded(invert(accumulate(scale(1 - middle - offset, unit), middle + offset, rounded(a)), n).inverse);
  const waiting = [{ middle: 1 / 2, half: 1 / 2 }];
  for (const { middle, half } of waiting) {
    if (half < SHORTEST || waiting.length > 2 * MOST_INTERVALS) return [];
    // The poles lie at middle − 1/λ, for the eigenvalues λ of (A − I)·R(middle).
    const z = scale(half, multiply(subtract(a, unit), at(middle, 0), n));
    if (radiusOf(z, n) <= REACH) {
      const count = nodesFor(Math.min(norm(z), REACH));
      for (const { node, weight } of (gaussRules[count] ??= gaussRule(count)))
        terms.push({ t: middle + half * node, weight: half * weight, r: at(middle, half * node) });
    } else waiting.push({ middle: middle - half / 2, half: half / 2 }, { middle: middle + half / 2, half: half / 2 });
  }
  return terms;
}

/** E ↦ Σ lefts[j]·E·rights[j], in two long products. */
function sumOfSandwiches(lefts: readonly Vector[], rights: readonly Vector[], n: number): (e: Vector) => Vector {
  const count = lefts.length;
  const interleaved = transpose(concatenate(lefts), count);
  const sideBySide = zeros(count * n * n);
  rights.forEach((right, j) =>
    right.forEach((entry, k) => (sideBySide[(k - (k % n)) * count + j * n + (k % n)] = entry)),
  );
  return (e) => multiply(interleaved, multiply(e, sideBySide, n), n * count);
}

/** log A = (A − I)·∫R(t) dt (Higham, chapter 11), whose derivative along E is ∫R·E·R dt. */
export function logarithm(given: Vector, n: number, rounded: Rounding): Jet {
  // The power of two that brings the determinant nearest to 1 moves the poles away, and rounds nothing.
  const exponent = Math.round(sum(invert(given, n).pivots.map((pivot) => Math.log2(Math.abs(pivot)))) / n);
  const a = scale(2 ** -exponent, given);
  const terms = Number.isFinite(exponent) ? resolvents(a, n, rounded) : [];
  if (terms.length === 0) return undefinedJet(n);
  const inverses = terms.map(({ r }) => r);
  const weighted = terms.map(({ weight, r }) => scale(weight, r));
  const integral = weighted.reduce((total, term) => accumulate(total, 1, term), zeros(n * n));
  const value = multiply(subtract(a, identity(n)), integral, n, scale(exponent * Math.LN2, identity(n)));
  const first = once(() => sumOfSandwiches(weighted, inverses, n));
  function second(e: Vector): (f: Vector) => Vector {
    const changes = terms.map(({ t, weight, r }) => scale(-t * weight, multiplyThree(r, e, r, n)));
    return sumOfSandwiches([...changes, ...inverses], [...inverses, ...changes], n);
  }
  const log: Jet = { value: () => value, first: (e) => first()(e), second };
  return composed([affine(2 ** -exponent, a), log], rounded);
}

export function squareRoot(a: Vector, n: number, rounded: Rounding): Jet {
  const log = logarithm(a, n, rounded);
  const half = scale(1 / 2, log.value());
  return composed([log, affine(1 / 2, half), exponential(half, n, rounded)], rounded);
}
