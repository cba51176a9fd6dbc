// A likely cause, as a value. Its words are made here, and nothing reads them.
import { z } from 'zod';
import { formatNumber } from '../text/values.ts';

const WORDS = {
  'time-out': (method) =>
    `If the port is only slow, --${method === 'solve' ? 'solve-' : ''}timeout gives it more time.`,
  'varying answers': () => 'The same request gets different answers, so a replay may differ.',
  'single precision': () => 'The answers are single-precision numbers. If that is meant, declare precision: "single".',
  sign: (method) => `${method} answers with the sign reversed.`,
  factor: (method, factor) => `${method} answers with ${factor} times the right value.`,
  transposed: (method) => `${method} answers with the transpose, or column by column. Matrices go row by row.`,
  'column-major': (method) => `${method} reads and writes matrices column by column. They go row by row.`,
  'curvature term': () => 'hessian lacks the curvature term, which is the one that depends on egrad.',
  'own eigenstep': () =>
    'The step has enough negative curvature for the paper, but not the least. If that is meant, declare "ownRules": ["eigen"].',
  'other metric': () =>
    'This is a metric, but not the one that this kind stands for. If that is meant, declare the manifold in ownManifolds, with a name and a point, in place of the kind. It is then judged by its own metric: see docs/own-manifolds.md.',
} satisfies Record<string, (method: string, factor: string) => string>;

export const hintSchema = z.object({
  kind: z.enum(Object.keys(WORDS) as (keyof typeof WORDS)[]),
  method: z.string().optional(),
  factor: z.number().optional(),
});

export type Hint = z.output<typeof hintSchema>;

/** The fields of a counterexample that hold a hint. A measured factor is good to about six digits. */
export const hinting = (cause?: Hint): { cause?: Hint; hint?: string } => ({
  cause,
  hint: cause && WORDS[cause.kind](cause.method ?? '', formatNumber(cause.factor ?? 1, 6)),
});
