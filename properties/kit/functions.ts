import type { Polynomial, PolynomialProblem } from '../../src/formats/problem.ts';
import { polynomialGradient, polynomialHessian, polynomialValue } from '../../src/functions/polynomial.ts';
import type { Numbers } from '../../src/linalg/vector.ts';

/** A function of the flat coordinates, with its Euclidean derivatives. */
interface Differentiable {
  value(x: Numbers): number;
  gradient(x: Numbers): number[];
  /** ∇²f(x)·v */
  hessian(x: Numbers, v: Numbers): number[];
}

export interface ProblemFunctions {
  readonly objective: Differentiable;
  /** Each must stay at 0 or above. */
  readonly constraints: Differentiable[];
}

const differentiable = ({ polynomial }: { polynomial: Polynomial }): Differentiable => ({
  value: (x) => polynomialValue(polynomial, x),
  gradient: (x) => [...polynomialGradient(polynomial, x)],
  hessian: (x, v) => [...polynomialHessian([polynomial], [1], x)(v)],
});

/** The problem of a `barrier` or `solve` request, as functions. */
export const functionsOf = ({ objective, constraints = [] }: PolynomialProblem): ProblemFunctions => ({
  objective: differentiable(objective),
  constraints: constraints.map(differentiable),
});
