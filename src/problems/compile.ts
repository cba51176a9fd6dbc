import { validate } from '../formats/input-error.ts';
import { polynomialProblemSchema } from '../formats/problem.ts';
import { compilePolynomials } from '../functions/polynomial.ts';
import type { Problem } from '../functions/problem.ts';

/** A problem from the JSON of a self-contained problem file. Errors name `place`. */
export function compileProblem(json: unknown, place = 'problem'): Problem {
  return compilePolynomials(validate(polynomialProblemSchema, json, place));
}
