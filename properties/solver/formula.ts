// Generated functions as plain data, so that a case with callbacks can be saved, shown and written as a problem file.
import { z } from 'zod';
import { polynomialSchema, type Polynomial } from '../../src/formats/problem.ts';
import { addScaled, dot } from '../../src/linalg/vector.ts';
import { constant, scaled, summed } from '../cases/polynomials.ts';
import { tidyNumber } from '../cases/round.ts';
import { polynomialFunction, type Differentiable } from '../../src/functions/polynomial.ts';

/** Each with its first two derivatives, and under its name in an expression. */
const OUTER = {
  exp: (t) => [Math.exp(t), Math.exp(t), Math.exp(t)],
  log: (t) => (t < 0 ? [NaN, NaN, NaN] : [Math.log(t), 1 / t, -1 / t ** 2]),
  sqrt: (t) => [Math.sqrt(t), 0.5 / Math.sqrt(t), -0.25 / t ** 1.5],
  cos: (t) => [Math.cos(t), -Math.sin(t), -Math.cos(t)],
} satisfies Record<string, (t: number) => number[]>;

export const formulaSchema = z.object({
  polynomial: polynomialSchema,
  /** A further term, weight·outer(inner). */
  composed: z
    .object({ weight: z.number(), outer: z.enum(['exp', 'log', 'sqrt', 'cos']), inner: polynomialSchema })
    .optional(),
  equality: z.boolean().optional(),
});

export type Formula = z.output<typeof formulaSchema>;

export const composed = (weight: number, outer: keyof typeof OUTER, inner: Polynomial, polynomial = constant(0)) =>
  ({ polynomial, composed: { weight: tidyNumber(weight), outer, inner } }) as Formula;

export const plus = (f: Formula, ...terms: Polynomial[]) => ({ ...f, polynomial: summed(f.polynomial, ...terms) });

export const times = (factor: number, { polynomial, composed, equality }: Formula): Formula => ({
  polynomial: scaled(factor, polynomial),
  composed: composed && { ...composed, weight: factor * composed.weight },
  equality,
});

export function codeOf({ polynomial, composed }: Formula): Differentiable {
  const p = polynomialFunction(polynomial);
  if (!composed) return p;
  const inner = polynomialFunction(composed.inner);
  const outer = (x: Parameters<typeof p.value>[0]): number[] =>
    OUTER[composed.outer](inner.value(x)).map((entry) => composed.weight * entry);
  return {
    value: (x) => p.value(x) + outer(x)[0],
    gradient: (x) => [...addScaled(p.gradient(x), outer(x)[1], inner.gradient(x))],
    hessian(x, v) {
      const [[, slope, bend], along] = [outer(x), inner.gradient(x)];
      return [...addScaled(addScaled(p.hessian(x, v), slope, inner.hessian(x, v)), bend * dot(along, v), along)];
    },
  };
}

/** As text, with each polynomial written by `write`. */
export function formulaText(f: Formula, write: (terms: Polynomial) => string, sign = '·'): string {
  const { polynomial, composed } = f;
  if (!composed) return write(polynomial);
  const { weight, outer, inner } = composed;
  const factor = Math.abs(weight) === 1 ? '' : write([[Math.abs(weight)]]) + sign;
  return `${write(polynomial)} ${weight < 0 ? '-' : '+'} ${factor}${outer}(${write(inner)})`;
}
