// For files that people write by hand, where an unknown key is most likely a slip.
import type { z } from 'zod';
import { quoted, suggestion } from './spelling.ts';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

export const unknownKey = (key: string, known: readonly string[]): string =>
  `unknown key ${quoted(key)}; ${suggestion(key, known)}`;

/** The `error` option of a strict object with these keys. */
export const misspelling = (shape: object): { error: z.core.$ZodErrorMap } => ({
  error: (issue) => (issue.code === 'unrecognized_keys' ? unknownKey(issue.keys[0], Object.keys(shape)) : undefined),
});
