import { z } from 'zod';
import { optionsSchema } from '../../src/formats/options.ts';

const LONGEST_RUN = 5000;

const fraction = z.number().positive().lt(1);
const positive = z.number().positive();
const numbers = z.array(z.number());

const stepSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('fading'), rate: fraction }),
  z.strictObject({ kind: z.literal('dwindling'), power: positive }),
  z.strictObject({ kind: z.literal('turning'), rate: fraction }),
]);

const dualRuleSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('ratchet'), factor: positive }),
  z.strictObject({ kind: z.literal('overshooting'), factor: positive }),
  z.strictObject({ kind: z.literal('frozen') }),
  z.strictObject({ kind: z.literal('biased'), factor: positive }),
  z.strictObject({ kind: z.literal('fading'), rate: fraction }),
]);

const retractionSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('qr') }),
  z.strictObject({ kind: z.literal('straight') }),
  z.strictObject({ kind: z.literal('hurried'), factor: z.number() }),
  z.strictObject({
    kind: z.literal('stretching'),
    growth: z.enum(['power', 'exp']),
    rate: positive,
    power: z.int().min(3),
  }),
]);

const scheduleSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('held') }),
  z.strictObject({ kind: z.literal('hasty'), patience: z.int().positive() }),
]);

/** A problem, and the method that is tried on it. It is plain data, so it can be saved and run again without its generator. */
export const setupSchema = z.strictObject({
  /** A self-contained riptrm-problem/1, with its start. */
  problem: z.looseObject({}),
  options: optionsSchema.extend({ maxIterations: z.int().min(1).max(LONGEST_RUN) }).partial(),
  // What replaces a part of the method.
  step: stepSchema.optional(),
  dualRule: dualRuleSchema.optional(),
  retraction: retractionSchema.optional(),
  schedule: scheduleSchema.optional(),
  /** For a claim about short steps: their direction. With `across` they straddle the start, and do not begin at it. */
  steps: z.strictObject({ direction: numbers, across: z.boolean().optional() }).optional(),
  /** The point that the problem was built around. It stands for the limit of a run that ends beside it. */
  limit: numbers.optional(),
});

export type Setup = z.output<typeof setupSchema>;

/** A setup that violates an assumption, and the same with the assumption restored. */
export interface Pair {
  readonly case: Setup;
  readonly control: Setup;
}
