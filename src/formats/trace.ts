import { z } from 'zod';
import { STATUSES, type RunResult, type TraceRecord } from '../riptrm/trace.ts';
import { declaredShape, portOptionsSchema } from './declared.ts';
import { numbersSchema, requireLength } from './numbers.ts';

export const TRACE_FORMAT = 'riptrm-trace/1';

/** The first line of a trace. Its problem is validated apart, because it may hold expressions. */
export const traceHeaderSchema = z.object({
  format: z.literal(TRACE_FORMAT),
  problem: z.looseObject({}),
  options: portOptionsSchema.partial().default({}),
  ...declaredShape,
});

/** With no constraints y may be left out, and so may μ, which is then 0. */
const multipliers = (count: number) => (count === 0 ? numbersSchema.default([]) : numbersSchema);

/** A record for `size` coordinates and `count` constraints. Signs are for the laws to judge, not the format. */
export function traceRecordSchema(size: number, count: number): z.ZodType<TraceRecord> {
  return z
    .object({
      mu: count === 0 ? z.preprocess((mu) => mu ?? 0, z.number()) : z.number(),
      radius: z.number(),
      x: numbersSchema,
      y: multipliers(count),
      d: numbersSchema,
      trial: numbersSchema,
      units: z.array(z.number().positive()).optional(),
      share: z.number().positive().max(1).optional(),
      correction: numbersSchema.optional(),
      restarted: z.boolean().optional(),
    })
    .superRefine((record, context) => {
      for (const field of ['x', 'd', 'trial', 'units', 'correction'] as const)
        if (record[field]) requireLength(context, [field], record[field], size);
      requireLength(context, ['y'], record.y, count);
    });
}

export function runResultSchema(size: number, count: number): z.ZodType<RunResult> {
  return z
    .object({ x: numbersSchema, y: multipliers(count), status: z.enum(STATUSES) })
    .superRefine(({ x, y }, context) => {
      requireLength(context, ['x'], x, size);
      requireLength(context, ['y'], y, count);
    });
}
