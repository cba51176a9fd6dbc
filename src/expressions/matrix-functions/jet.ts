// A function of a square matrix at one matrix, with its first two derivatives, and the rules that compose such.
import { identity, multiply } from '../../linalg/matrix.ts';
import { accumulate, norm, scale, zeros, type Vector } from '../../linalg/vector.ts';

export interface Jet {
  value(): Vector;
  /** Df(A)[E] */
  first(e: Vector): Vector;
  /** F ↦ D²f(A)[E, F], with the work that depends on E alone done once. */
  second(e: Vector): (f: Vector) => Vector;
}

export function undefinedJet(n: number): Jet {
  const value = (): Vector => zeros(n * n).fill(NaN);
  return { value, first: value, second: () => value };
}

/** Each stage is taken at the value of the one before. */
export function composed(stages: readonly Jet[]): Jet {
  return {
    value: stages[stages.length - 1].value,
    first: (e) => stages.reduce((change, stage) => stage.first(change), e),
    second(e) {
      let along = e;
      const seconds = stages.map((stage, k) => stage.second(k === 0 ? e : (along = stages[k - 1].first(along))));
      return (f) => {
        let [change, bend] = [f, seconds[0](f)];
        for (let k = 1; k < stages.length; k++) {
          change = stages[k - 1].first(change);
          bend = accumulate(stages[k].first(bend), 1, seconds[k](change));
        }
        return bend;
      };
    },
  };
}

/** A stage whose derivative is a multiple, and whose value the caller knows. */
export const affine = (factor: number, value: Vector): Jet => ({
  value: () => value,
  first: (e) => scale(factor, e),
  second: () => () => zeros(value.length),
});

/** AB + BA */
export const bothWays = (a: Vector, b: Vector, n: number): Vector => multiply(a, b, n, multiply(b, a, n));

export function squared(a: Vector, n: number): Jet {
  const value = multiply(a, a, n);
  return { value: () => value, first: (e) => bothWays(a, e, n), second: (e) => (f) => bothWays(e, f, n) };
}

/** Σ cₖXᵏ by Horner's rule, cut where the terms of the second derivative, at most k²|cₖ|‖X‖ᵏ⁻², are far below rounding. */
export function powerSeries(coefficients: Vector, x: Vector, n: number): Jet {
  const size = norm(x);
  const cut = coefficients.findIndex((c, k) => k > 2 && k * k * Math.abs(c) * size ** (k - 2) < 2 ** -55);
  const terms = coefficients.slice(0, cut < 0 ? undefined : cut).reverse();
  /** Pₖ = X·Pₖ₋₁ + own(k) from P₀, which each order of derivative obeys with a term of its own. */
  function horner(start: Vector, own: (k: number) => Vector): Vector[] {
    const partial = [start];
    for (let k = 1; k < terms.length; k++) partial.push(multiply(x, partial[k - 1], n, own(k)));
    return partial;
  }
  const unit = identity(n);
  const sums = horner(scale(terms[0], unit), (k) => scale(terms[k], unit));
  const changes = (e: Vector): Vector[] => horner(zeros(n * n), (k) => multiply(e, sums[k - 1], n));
  const last = terms.length - 1;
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
