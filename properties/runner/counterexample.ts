import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import { hintSchema } from '../findings/hint.ts';
import { rankOf, SEVERITIES } from '../findings/severity.ts';
import type { Context } from '../subject/context.ts';
import { COUNTEREXAMPLE_FORMAT } from './format.ts';

export { COUNTEREXAMPLE_FORMAT };

// JSON writes NaN and Infinity as null.
const shown = z.union([z.number(), z.string(), z.array(z.number().nullable()).readonly(), z.null()]);

/** Another law that fails in a counterexample's own case. */
const breachSchema = z.object({
  law: z.string(),
  variant: z.string(),
  /** In a run: it fails at the same record. */
  isSameRecord: z.boolean().optional(),
  /** There was no valid answer. */
  isError: z.boolean().optional(),
  /** It only loses digits there. */
  isMild: z.boolean().optional(),
  /** It does not fail in the case as that is shown. */
  beforeShrinking: z.boolean().optional(),
});

export type Breach = z.output<typeof breachSchema>;

/** The case at other values of one quantity. A failure with nothing to measure has no ratio. */
const sweepSchema = z.object({
  quantity: z.string(),
  /** The value in the case itself. */
  at: z.number(),
  samples: z.array(z.object({ at: z.number(), ratio: z.number().nullable() })),
});

export type Sweep = z.output<typeof sweepSchema>;

const numbers = z.array(z.number());
const iterateSchema = z.object({ record: z.number(), x: numbers, y: numbers, mu: z.number(), radius: z.number() });

/** A run, for the plots: some of its iterates from the start to the answer, and the point at which it broke the law. */
const pathSchema = z.object({
  iterates: z.array(iterateSchema.partial({ y: true, mu: true, radius: true })).min(1),
  solution: numbers.optional(),
  offending: z.object({ x: numbers, record: z.number().optional() }).optional(),
});

export type Path = z.output<typeof pathSchema>;

export const counterexampleSchema = z.object({
  format: z.literal(COUNTEREXAMPLE_FORMAT),
  law: z.string(),
  /** The manifold kind or the step on which the law failed. */
  variant: z.string(),
  subject: z.string(),
  accuracy: z.number(),
  /** What the law's probe runs again. A failure of `audit` has an `excerpt` instead. */
  case: z.unknown().optional(),
  excerpt: z.unknown().optional(),
  /** In a run: the index of the offending record. */
  record: z.number().optional(),
  /** The case as a reader needs it. */
  input: z.unknown(),
  what: z.string(),
  expected: shown.optional(),
  actual: shown.optional(),
  /** The error divided by what is allowed; absent where there is nothing to measure. */
  ratio: z.number().optional(),
  /** The least power of ten at which, as `--accuracy`, the case would not fail. */
  passesAtAccuracy: z.number().optional(),
  /** The kinds and steps that take part in the case. */
  involves: z.array(z.string()).default([]),
  /** Only in stored files: whether the answer's numbers are those of single precision. */
  looksSingle: z.boolean().optional(),
  severity: z.enum(SEVERITIES).optional(),
  /** Where an earlier run found the same law to fail less seriously. */
  severityBefore: z.enum(SEVERITIES).optional(),
  /** Where there is no valid answer: the subject reported an error, gave something else, or crashed or timed out. */
  error: z.enum(['reported', 'malformed', 'breakdown']).optional(),
  /** The method asked first and, unless `actual` and `expected` are these, its answer and a right one. */
  method: z.string().optional(),
  returned: z.unknown().optional(),
  rightAnswer: z.unknown().optional(),
  /** The likely cause, as a value and in words. */
  cause: hintSchema.optional(),
  hint: z.string().optional(),
  where: z.string().optional(),
  sweep: sweepSchema.optional(),
  path: pathSchema.optional(),
  alsoBreaks: z.array(breachSchema).optional(),
  /** See `originOf`. */
  origin: z.string().optional(),
  /** What the port printed during this request. */
  log: z.string().optional(),
  /** Where a rate is wrong: the remainder's size and its noise at each step size, for the plot. */
  rate: z
    .object({
      order: z.number(),
      samples: z.array(z.object({ t: z.number(), size: z.number().nullable(), noise: z.number().nullable() })),
    })
    .optional(),
  /** See `sealOf`. */
  seal: z.string().optional(),
});

/** One case on which a subject broke a law. */
export type Counterexample = z.output<typeof counterexampleSchema>;

export const digestOf = (value: unknown, digits: number): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, digits);

/**
 * A digest of a case and of the terms that it was generated for. Only while it matches is the case sure to be a fair
 * question: an edited point may lie off its manifold, and a retraction may since have been declared first order.
 */
export function sealOf(counterexample: Counterexample, context: Context): string {
  const { accuracy, secondOrderKinds, ownManifolds, ownFunctions } = context;
  const { law, variant, involves } = counterexample;
  const secondOrder = secondOrderKinds.filter((kind) => involves.includes(kind));
  const own = involves.includes('own') ? [ownManifolds, ownFunctions, context.firstOrderKinds] : [];
  return digestOf([law, variant, involves, counterexample.case, accuracy, secondOrder, ...own], 16);
}

/** The loosest accuracy at which a pass would still mean something: the calibration's faults of 1% pass above it. */
const LOOSEST_EXPONENT = -2;
export const LOOSEST_ACCURACY = Number(`1e${LOOSEST_EXPONENT}`);

/** The powers of ten above `accuracy`, and above the rounding of doubles, that a failure is tried at. */
export function looserAccuracies(accuracy: number): number[] {
  const first = Math.max(-15, Math.floor(Math.log10(accuracy)) + 1);
  return Array.from({ length: Math.max(0, LOOSEST_EXPONENT - first + 1) }, (_, k) => Number(`1e${first + k}`));
}

/** The fields of a counterexample that come from its verdict. */
export const measurementsOf = ({ what, expected, actual, ratio, rate, record }: Verdict) => ({
  what,
  record,
  expected,
  actual,
  ratio: Number.isFinite(ratio) ? ratio : undefined,
  rate,
});

/** Orders cases as they were found: by the length of what a reader must check, and then by a digest. */
export function originOf({ origin, case: testCase, input }: Counterexample): string {
  if (origin !== undefined) return origin;
  const shown = testCase ?? input ?? null;
  return `${String(JSON.stringify(shown).length).padStart(8, '0')}-${digestOf(shown, 8)}`;
}

/** Whether a is more serious than b, or else simpler as it was found. So shrinking changes no choice among cases. */
export function precedes(a: Counterexample, b: Counterexample): boolean {
  const [first, second] = [a, b].map((each) => `${rankOf(each.severity)} ${originOf(each)}`);
  return first < second;
}
