import { z } from 'zod';
import { STATUSES } from '../riptrm/trace.ts';

export const CERTIFICATE_FORMAT = 'riptrm-certificate/1';
export const SOLUTION_FORMAT = 'riptrm-solution/1';

const verdict = (meaning: string) => z.boolean().nullable().describe(`${meaning} Null is undecided.`);
const measured = (meaning: string) => z.number().nullable().describe(meaning);
const indices = z.array(z.int().nonnegative());

export const certificateSchema = z.object({
  format: z.literal(CERTIFICATE_FORMAT),
  feasible: verdict('The point is on the manifold and meets the constraints.'),
  kkt: verdict('It is near a KKT point that is exact to rounding.'),
  licq: verdict("The active constraints' gradients are linearly independent."),
  strictComplementarity: verdict('It is a KKT point, and every active inequality has a positive multiplier.'),
  weakSecondOrder: verdict('It is a KKT point with no negative curvature on the null space of the active gradients.'),
  secondOrder: verdict('It is a KKT point with no negative curvature on the critical cone.'),
  objective: measured('Null where it is not finite.'),
  residual: measured('The KKT residual. Null where it cannot be computed.'),
  tolerance: measured(
    'The tolerance on the residual, or the residual itself if the last digits of the point explain it.',
  ),
  active: indices.describe('The active constraints, from 0.'),
  degenerate: indices.describe('The active constraints whose multipliers count as zero.'),
  y: z.array(z.number()),
  multipliers: z.enum(['given', 'estimated']),
  minCurvature: measured(
    'The least curvature on the null space of the active gradients. Null if that space is {0}, or was not searched.',
  ),
  curvatureBound: z
    .object({ value: z.number(), risk: z.number() })
    .optional()
    .describe(
      'Where Hessian products stood in for the matrix: no curvature there is below `value`, but for a chance of `risk`.',
    ),
  witness: z
    .object({
      kind: z
        .enum(['kkt', 'lower'])
        .describe('A KKT point that is exact to rounding, or a feasible point that is lower.'),
      x: z.array(z.number()),
      y: z.array(z.number()).optional().describe("A KKT point's multipliers."),
      objective: z.number(),
      distance: z.number().describe('The largest difference in a coordinate between the point and the witness.'),
      gap: z.number().describe("The point's objective minus the witness's."),
    })
    .optional()
    .describe('The point on which the verdict `kkt` rests.'),
  direction: z.array(z.number()).optional().describe('A unit tangent vector that shows why the point is refused.'),
  directionKind: z.enum(['feasibility', 'descent', 'curvature']).optional(),
  reason: z.string().optional().describe('Why the point is refused, or left undecided.'),
  warnings: z.array(z.string()),
});

export type Certificate = z.output<typeof certificateSchema>;

/** The solver's own statuses, and the reasons for which `solve` stops it or never starts it. */
export const ENDINGS = [...STATUSES, 'unbounded', 'infeasible', 'time-limit', 'interrupted'] as const;
export type Ending = (typeof ENDINGS)[number];

export const solutionSchema = z.object({
  format: z.literal(SOLUTION_FORMAT),
  status: z.enum(ENDINGS),
  reason: z.string().describe('The status in a sentence.'),
  x: z.array(z.number()),
  y: z.array(z.number()),
  objective: measured('Null where it is not finite.'),
  residual: measured('The KKT residual. Null where it is not finite.'),
  iterations: z.int().nonnegative(),
  seconds: z.number(),
  certificate: certificateSchema,
});

export type SolutionFile = z.output<typeof solutionSchema>;

/** JSON has no NaN or infinity. */
export const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** For messages: three digits. */
export const brief = (value: number): string =>
  value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5)
    ? String(Number(value.toPrecision(3)))
    : value.toExponential(2).replace(/\.?0+e/, 'e');
