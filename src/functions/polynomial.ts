import type { Polynomial, PolynomialProblem, Term } from '../formats/problem.ts';
import { combine, dot, maxAbs, tabulate, zeros, type Numbers, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Evaluation, Problem, TermSizes } from '../riptrm/problem.ts';
import { shake, shakeNumber, type Random } from './shake.ts';

/** The term's value with the factors at two positions left out. Position 0 leaves out nothing. */
function productWithout(term: Term, x: Numbers, first: number, second: number): number {
  let product = term[0];
  for (let k = 1; k < term.length; k++) if (k !== first && k !== second) product *= x[term[k]];
  return product;
}

export function polynomialValue(terms: Polynomial, x: Numbers): number {
  let total = 0;
  for (const term of terms) total += productWithout(term, x, 0, 0);
  return total;
}

export function polynomialGradient(terms: Polynomial, x: Numbers): Vector {
  const gradient = zeros(x.length);
  for (const term of terms) for (let k = 1; k < term.length; k++) gradient[term[k]] += productWithout(term, x, k, 0);
  return gradient;
}

/** v ↦ ∇²(Σ weights[i]·polynomials[i])·v, from a list of the Hessian's entries. */
export function polynomialHessian(
  polynomials: readonly Polynomial[],
  weights: Numbers,
  x: Numbers,
): (v: Numbers) => Vector {
  const rows: number[] = [];
  const columns: number[] = [];
  const entries: number[] = [];
  polynomials.forEach((terms, i) => {
    for (const term of terms) {
      for (let k = 2; k < term.length; k++) {
        for (let l = 1; l < k; l++) {
          rows.push(term[k]);
          columns.push(term[l]);
          entries.push(weights[i] * productWithout(term, x, k, l));
        }
      }
    }
  });
  return (v) => {
    const out = zeros(x.length);
    for (let e = 0; e < entries.length; e++) {
      out[rows[e]] += entries[e] * v[columns[e]];
      out[columns[e]] += entries[e] * v[rows[e]];
    }
    return out;
  };
}

export function polynomialTermSizes(terms: Polynomial, x: Numbers): TermSizes {
  const largest = maxAbs(x);
  const sizes = { value: 0, gradient: 0, hessian: 0 };
  for (const term of terms) {
    const degree = term.length - 1;
    const coefficient = Math.abs(term[0]);
    sizes.value += Math.abs(productWithout(term, x, 0, 0));
    if (degree >= 1) sizes.gradient += coefficient * degree * largest ** (degree - 1);
    if (degree >= 2) sizes.hessian += coefficient * degree * (degree - 1) * largest ** (degree - 2);
  }
  return sizes;
}

/** Every rounding error in a polynomial or its derivatives amounts to one in a coefficient. */
export const shakenPolynomial = (terms: Polynomial, random: Random): Polynomial =>
  terms.map(([coefficient, ...indices]) => [shakeNumber(coefficient, random), ...indices]);

function evaluatePolynomials(all: readonly Polynomial[], x: Vector): Evaluation {
  const [f, ...g] = all;
  const rows = once(() => g.map((terms) => polynomialGradient(terms, x)));
  return {
    objective: polynomialValue(f, x),
    constraints: tabulate(g.length, (i) => polynomialValue(g[i], x)),
    objectiveGradient: once(() => polynomialGradient(f, x)),
    jacobian: (v) => tabulate(g.length, (i) => dot(rows()[i], v)),
    jacobianTranspose: (w) => combine(x.length, rows(), w),
    lagrangianHessian: (y) => polynomialHessian(all, [1, ...y.map((value) => -value)], x),
    termSizes: () => all.map((terms) => polynomialTermSizes(terms, x)),
    shaken(random) {
      const shaken = all.map((terms) => shakenPolynomial(terms, random));
      return evaluatePolynomials(shaken, shake(x, random));
    },
  };
}

export function compilePolynomials({ manifold, objective, constraints }: PolynomialProblem): Problem {
  const all = [objective, ...constraints].map(({ polynomial }) => polynomial);
  return { manifold, constraintCount: constraints.length, evaluate: (x) => evaluatePolynomials(all, x) };
}

/** A function of the flat coordinates, with its Euclidean derivatives. What is not defined is NaN. */
export interface Differentiable {
  value(x: Numbers): number;
  gradient(x: Numbers): number[];
  /** ∇²f(x)·v */
  hessian(x: Numbers, v: Numbers): number[];
}

export const polynomialFunction = (polynomial: Polynomial): Differentiable => ({
  value: (x) => polynomialValue(polynomial, x),
  gradient: (x) => [...polynomialGradient(polynomial, x)],
  hessian: (x, v) => [...polynomialHessian([polynomial], [1], x)(v)],
});

/** For each coordinate, or null where it has no such bound. */
export type Bounds = Partial<Record<'lower' | 'upper', (number | null)[]>>;

export const boundsAsConstraints = ({ lower = [], upper = [] }: Bounds): { name: string; polynomial: Polynomial }[] =>
  [lower, upper].flatMap((list, side) => {
    const [sign, name] = side ? [-1, 'the upper bound of x'] : [1, 'the lower bound of x'];
    return list.flatMap((bound, k) =>
      bound === null ? [] : { name: name + k, polynomial: [[sign, k], [-sign * bound]] },
    );
  });
