import { z } from 'zod';
import { optionsSchema } from '../../src/formats/options.ts';

const LONGEST_RUN = 5000;

const fraction = z.number().positive().lt(1);
const positive = z.number().positive();
const numbers = z.array(z.number());
const part = <Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) =>
  z.strictObject({ kind: z.literal(kind), ...shape });

const stepSchema = z.discriminatedUnion('kind', [
  part('fading', { rate: fraction }),
  part('dwindling', { power: positive }),
  part('turning', { rate: fraction }),
]);

const dualRuleSchema = z.discriminatedUnion('kind', [
  part('ratchet', { factor: positive }),
  part('overshooting', { factor: positive }),
  part('frozen', {}),
  part('biased', { factor: positive }),
  part('fading', { rate: fraction }),
]);

const retractionSchema = z.discriminatedUnion('kind', [
  part('qr', {}),
  part('straight', {}),
  part('hurried', { factor: z.number() }),
  part('stretching', { growth: z.enum(['power', 'exp']), rate: positive, power: z.int().min(3) }),
]);

const scheduleSchema = z.discriminatedUnion('kind', [
  part('held', {}),
  part('hasty', { patience: z.int().positive() }),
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
