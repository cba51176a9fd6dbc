import { z } from 'zod';
import { STATUSES, type RunResult, type TraceRecord } from '../solver/trace.ts';
import { numbersSchema, requireLength } from './numbers.ts';
import { optionsSchema } from './options.ts';

export const TRACE_FORMAT = 'riptrm-trace/1';

/** The first line of a trace. Its problem is validated apart, because it may hold expressions. */
export const traceHeaderSchema = z.object({
  format: z.literal(TRACE_FORMAT),
  problem: z.looseObject({}),
  options: optionsSchema.partial().default({}),
});

/** A record for `size` coordinates and `count` constraints. Signs are for the laws to judge, not the format. */
export function traceRecordSchema(size: number, count: number): z.ZodType<TraceRecord> {
  return z
    .object({
      mu: z.number(),
      radius: z.number(),
      x: numbersSchema,
      y: numbersSchema,
      d: numbersSchema,
      trial: numbersSchema,
    })
    .superRefine((record, context) => {
      for (const field of ['x', 'd', 'trial'] as const) requireLength(context, [field], record[field], size);
      requireLength(context, ['y'], record.y, count);
    });
}

export function runResultSchema(size: number, count: number): z.ZodType<RunResult> {
  return z.object({ x: numbersSchema, y: numbersSchema, status: z.enum(STATUSES) }).superRefine(({ x, y }, context) => {
    requireLength(context, ['x'], x, size);
    requireLength(context, ['y'], y, count);
  });
}
