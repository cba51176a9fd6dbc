import { z } from 'zod';
import { ASSUMPTION_NAMES } from '../../oracles/assumptions/statements.ts';
import type { Search } from './search.ts';
import { setupSchema } from './setup-schema.ts';
import type { MeasuredSetup, MeasuredPair } from './measured-pair.ts';

export const SAVED_CASE_FORMAT = 'riptrm-assumption-case/1';

const measured = z.object({ witness: z.string(), conclusion: z.string() });

export const savedCaseSchema = z.object({
  format: z.literal(SAVED_CASE_FORMAT),
  assumption: z.enum(ASSUMPTION_NAMES),
  seed: z.number(),
  /** False for a case that violates the assumption and breaks no conclusion. */
  found: z.boolean(),
  case: setupSchema,
  /** A user's own problem has none. */
  control: setupSchema.optional(),
  /** For readers. `replay` measures everything again. */
  findings: z
    .object({ law: z.string(), case: measured, control: measured.optional(), breaks: z.array(z.string()).optional() })
    .optional(),
});

export type SavedCase = z.output<typeof savedCaseSchema>;

/** Whether this JSON is meant to be one, in any version. */
export const isSavedCase = (json: unknown): boolean =>
  String((json as { format?: unknown } | null)?.format).startsWith(SAVED_CASE_FORMAT.replace(/\d+$/, ''));

const summariesOf = ({ witness, judgement }: MeasuredSetup) => ({
  witness: witness?.summary ?? '',
  conclusion: judgement.summary,
});

export function findingsIn(example: MeasuredPair): NonNullable<SavedCase['findings']> {
  const [violating, control] = [example.case, example.control()].map(summariesOf);
  // The other witnesses would need more of a port's answers than were recorded.
  const breaks = example.case.compiled.setup.port ? undefined : example.breaks();
  return { law: example.conclusion.law, case: violating, control, breaks };
}

export const savedCaseOf = (
  { assumption, seed, found }: Pick<Search, 'assumption' | 'seed' | 'found'>,
  example: MeasuredPair,
): SavedCase => ({
  format: SAVED_CASE_FORMAT,
  assumption,
  seed,
  found,
  case: example.case.compiled.setup,
  control: example.control().compiled.setup,
  findings: findingsIn(example),
});
