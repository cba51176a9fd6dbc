// The cases of `falsify` as plain data, so that each can be saved and run again without its generator.
import { z } from 'zod';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/index.ts';
import { portOptionsSchema } from '../../src/formats/declared.ts';
import { STATUSES } from '../../src/riptrm/trace.ts';

/** The solver's own default, so that no edited file makes `replay` run for long. */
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

const record = z.object({ mu: z.number(), radius: z.number(), x: numbers, y: numbers, d: numbers, trial: numbers });

/** A part that is a port's own, with what the port answered, so that the case can be measured again without it. */
const portSchema = z.object({
  name: z.string(),
  accuracy: z.number().nonnegative().lt(1),
  precision: z.literal('single').optional(),
  /** Any but the whole `solver` works inside the built-in loop. */
  part: z.enum(['retraction', 'step', 'dual rule', 'solver']),
  /** The method of the protocol that answered. */
  through: z.enum(['retract', 'step', 'clip', 'solve']),
  /** In a stored case on a port's own manifold: the setup is in normal coordinates at x, along v. */
  own: z.object({ name: z.string(), x: numbers, v: numbers, w: numbers }).optional(),
  /** trial = R_x(d), for the short steps that the conclusion is judged on. */
  moves: z.array(z.object({ index: z.int(), x: numbers, d: numbers, trial: numbers })).optional(),
  run: z.object({ trace: z.array(record), x: numbers, y: numbers, status: z.enum(STATUSES) }).optional(),
});

export type PortPart = z.output<typeof portSchema>;
/** Which part of a port, and the method of the protocol by which it is reached. */
export type Source = Pick<PortPart, 'part' | 'through'>;

/** A problem, and the method that is tried on it. */
export const setupSchema = z.strictObject({
  /** A self-contained riptrm-problem/1, with its start. */
  problem: z.looseObject({}),
  options: portOptionsSchema.extend({ maxIterations: z.int().min(1).max(LONGEST_RUN) }).partial(),
  // What replaces a part of the method.
  step: stepSchema.optional(),
  dualRule: dualRuleSchema.optional(),
  retraction: retractionSchema.optional(),
  schedule: scheduleSchema.optional(),
  port: portSchema.optional(),
  /**
   * For a claim about short steps: their direction, and the `longest` as a share of the manifold's reach. With `across`
   * they straddle the start, and do not begin at it.
   */
  steps: z
    .strictObject({ direction: numbers, longest: fraction.optional(), across: z.boolean().optional() })
    .optional(),
  /** The point that the problem was built around. It stands for the limit of a run that ends beside it. */
  limit: numbers.optional(),
});

export type Setup = z.output<typeof setupSchema>;

/** A setup that violates an assumption, and the same with the assumption restored. A user's problem has no control. */
export type Pair = { readonly case: Setup; readonly control?: Setup };

export const SAVED_CASE_FORMAT = 'riptrm-assumption-case/1';

const measured = z.object({ witness: z.string(), conclusion: z.string() });

export const savedCaseSchema = z.object({
  format: z.literal(SAVED_CASE_FORMAT),
  assumption: z.enum(ASSUMPTION_NAMES),
  seed: z.number(),
  /** False for a case that violates the assumption and breaks no conclusion. */
  found: z.boolean(),
  case: setupSchema,
  control: setupSchema.optional(),
  /** `replay` measures everything again, and judges the conclusion that `law` names. */
  findings: z
    .object({ law: z.string(), case: measured, control: measured.optional(), breaks: z.array(z.string()).optional() })
    .optional(),
});

export type SavedCase = z.output<typeof savedCaseSchema>;

/** Whether this JSON is meant to be one, in any version. */
export const isSavedCase = (json: unknown): boolean =>
  String((json as { format?: unknown } | null)?.format).startsWith(SAVED_CASE_FORMAT.replace(/\d+$/, ''));
