// How each law fared, as a report stores it.
import { z } from 'zod';
import { SEVERITIES } from '../findings/severity.ts';
import { counterexampleSchema, precedes, type Counterexample } from './counterexample.ts';

const countsSchema = z.object({
  /** Those judged; skipped ones do not count. */
  cases: z.number(),
  failures: z.number(),
  inconclusive: z.number(),
  /** Those of the inconclusive cases in which another fault of the subject's left nothing to judge. */
  blocked: z.number().optional(),
  /** The cases that the subject would not answer, which are not among `cases`, and one of its reasons. */
  declined: z.number().default(0),
  whyDeclined: z.string().optional(),
  /** The largest error among the passes, as a share of what was allowed, and the largest among the failures. */
  worstRatio: z.number(),
  largestRatio: z.number().optional(),
  /** Why cases were skipped, left unasked or left undecided. */
  reason: z.string().optional(),
  /** Some cases were never asked. */
  abandoned: z.boolean().optional(),
  /** The subject's declarations set the law aside. */
  waived: z.boolean().optional(),
});

const outcomeSchema = countsSchema.extend({
  status: z.enum(['pass', 'fail', 'skip', 'inconclusive']),
  /** The file that `failure` was saved to. */
  counterexample: z.string().optional(),
  /** More basic laws that fail in the very case that is shown. */
  followsFrom: z.array(z.string()).optional(),
  /** The reason given in the subject's file of known failures. */
  known: z.string().optional(),
});

const variantResultSchema = outcomeSchema.extend({
  variant: z.string(),
  failure: counterexampleSchema.optional(),
  /** A known failure covers it, but excuses only this milder severity. */
  outgrown: z.enum(SEVERITIES).optional(),
});

export const lawResultSchema = outcomeSchema.extend({
  id: z.string(),
  statement: z.string(),
  variants: z.array(variantResultSchema),
});

export type Counts = z.output<typeof countsSchema>;
export type VariantResult = z.output<typeof variantResultSchema>;
export type LawResult = z.output<typeof lawResultSchema>;
export type FailedVariant = VariantResult & { failure: Counterexample };

export const isJudged = ({ status }: LawResult): boolean => status === 'pass' || status === 'fail';

export const failedVariants = ({ variants }: LawResult): FailedVariant[] =>
  variants.filter((variant): variant is FailedVariant => variant.failure !== undefined);

/** The failure that stands for a law: the most serious and simplest of those that nothing else explains or excuses. */
export function leadingFailure(result: LawResult): FailedVariant | undefined {
  const all = failedVariants(result);
  const unknown = all.filter(({ known }) => known === undefined);
  const candidates = [unknown.filter(({ followsFrom }) => !followsFrom), unknown, all].find((list) => list.length > 0);
  return candidates?.reduce((a, b) => (precedes(b.failure, a.failure) ? b : a));
}

/** The results with some fields of each failure set. A law repeats what is said of the failure that stands for it. */
export const annotated = (
  results: readonly LawResult[],
  fieldsOf: (failed: FailedVariant, law: string) => Partial<VariantResult>,
): LawResult[] =>
  results.map((result) => {
    const variants = result.variants.map((each) => ({
      ...each,
      ...(each.failure && fieldsOf(each as FailedVariant, result.id)),
    }));
    const { counterexample, followsFrom, known } = leadingFailure({ ...result, variants }) ?? {};
    return { ...result, variants, counterexample, followsFrom, known };
  });
