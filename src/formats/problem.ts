import { z } from 'zod';
import { ambientSize } from '../registry/index.ts';
import { manifoldSchema } from './manifold.ts';
import { numbersSchema, requireLength } from './numbers.ts';

/** `[a, i, j, …]` is a·x_i·x_j·…, and `[a]` is a constant. */
export type Term = number[];
export type Polynomial = Term[];

export const polynomialSchema = z.array(numbersSchema.refine((term) => term.length > 0, 'a term needs a coefficient'));

/** For `superRefine`: complain of any index that is not one of `size` coordinates. */
export function requireIndices(context: z.RefinementCtx, path: PropertyKey[], terms: Polynomial, size: number): void {
  terms.forEach((term, t) => {
    const k = term.findIndex((index, i) => i > 0 && !(Number.isInteger(index) && index >= 0 && index < size));
    if (k < 0) return;
    const message = `index ${term[k]} is not a whole number from 0 to ${size - 1}`;
    context.addIssue({ code: 'custom', path: [...path, t, k], message });
  });
}

const functionSchema = z.object({ polynomial: polynomialSchema });

/** A problem in polynomials: the only form that a port is sent. */
export const polynomialProblemSchema = z
  .object({
    format: z.literal('riptrm-problem/1'),
    name: z.string().optional(),
    manifold: manifoldSchema,
    objective: functionSchema,
    constraints: z.array(functionSchema).default([]),
    start: z.object({ x: numbersSchema, y: numbersSchema.optional() }).optional(),
  })
  .superRefine(({ manifold, objective, constraints, start }, context) => {
    const size = ambientSize(manifold);
    requireIndices(context, ['objective', 'polynomial'], objective.polynomial, size);
    constraints.forEach((g, i) => requireIndices(context, ['constraints', i, 'polynomial'], g.polynomial, size));
    requireLength(context, ['start', 'x'], start?.x, size);
    requireLength(context, ['start', 'y'], start?.y, constraints.length);
  });

export type PolynomialProblem = z.output<typeof polynomialProblemSchema>;
