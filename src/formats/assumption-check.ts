import { z } from 'zod';

export const ASSUMPTION_CHECK_FORMAT = 'riptrm-assumption-check/1';

const point = z.array(z.number());

const resultSchema = z.object({
  assumption: z.string().describe('A name from riptrm falsify --list.'),
  violated: z
    .boolean()
    .nullable()
    .describe(
      'True with a witness, false where it is shown to hold or a solver was measured and kept it, and null where nothing was established.',
    ),
  suspected: z
    .boolean()
    .optional()
    .describe('In older files only: `violated` is null, and the witness proves nothing.'),
  reached: z.boolean().optional().describe('For a violation at one point of a problem: whether a run ends there.'),
  where: z.array(z.string()).optional().describe("A solver's kinds of manifold, or steps, that violate it."),
  declared: z.boolean().optional().describe('Whether the solver says so of itself, so that it is no bug.'),
  point: point.optional().describe('Where it is violated, in flat coordinates. For a path, its last point.'),
  path: z.array(point).optional().describe('Points along which the violation grows.'),
  witness: z.string().optional().describe('The measurement that shows the violation.'),
  reason: z.string().optional().describe('Why it holds, how far the search looked, or where the violation lies.'),
  conclusion: z
    .object({
      statement: z.string(),
      law: z.string().describe('The law of verify that makes the same claim.'),
      fails: z.boolean().describe('Whether a case was found on which it fails.'),
      measured: z.string().optional().describe('What was seen on that case, or how many were tried.'),
    })
    .optional()
    .describe('The conclusion of the paper that is at risk.'),
  counterexample: z.string().optional().describe('The file for riptrm replay, where the conclusion fails.'),
  picture: z.string().optional().describe('An SVG file.'),
});

export const assumptionCheckSchema = z.object({
  format: z.literal(ASSUMPTION_CHECK_FORMAT),
  problem: z.string().optional().describe('The file that was searched.'),
  subject: z.string().optional().describe('The solver that was searched.'),
  seed: z.number(),
  start: z
    .object({ found: z.boolean().nullable().describe('Null if the search ended first.'), reason: z.string() })
    .optional()
    .describe('For a problem: whether a strictly feasible point was found, which the method needs to start.'),
  results: z.array(resultSchema),
  incomplete: z.string().optional().describe('Why the search ended early, if it did.'),
});

export type AssumptionResult = z.output<typeof resultSchema>;
