// Validation for files that people write by hand, where an unknown key is most likely a slip.
import type { z } from 'zod';
import { describeIssue, formatPath, InputError } from './input-error.ts';
import { quoted, suggestion } from './spelling.ts';

export type Path = readonly PropertyKey[];

export const fieldError = (place: string, path: Path, cause: string): InputError =>
  new InputError(place, path.length > 0 ? `field "${formatPath(path)}": ${cause}` : cause);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

export const unknownKey = (key: string, known: readonly string[]): string =>
  `unknown key ${quoted(key)}; ${suggestion(key, known)}`;

/** The `error` option of a strict object with these keys. */
export const misspelling = (shape: object): { error: z.core.$ZodErrorMap } => ({
  error: (issue) => (issue.code === 'unrecognized_keys' ? unknownKey(issue.keys[0], Object.keys(shape)) : undefined),
});

/** A misspelt key explains a missing one, and within a union only the branch of the right type has anything to say. */
function mostTelling(issues: readonly z.core.$ZodIssue[]): z.core.$ZodIssue {
  const first = issues.find(({ path }) => path[0] === 'format');
  const wrongFormat = first?.code === 'invalid_value' && first.input !== undefined ? first : undefined;
  const issue = wrongFormat ?? issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const branch = issue.errors.find(([{ code, path }]) => code !== 'invalid_type' || path.length > 0);
  if (!branch) return issue;
  const inner = mostTelling(branch);
  return { ...inner, path: [...issue.path, ...inner.path] };
}

export function validateStrictly<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  place: string,
): z.output<Schema> {
  const parsed = schema.safeParse(value, { reportInput: true });
  if (parsed.success) return parsed.data;
  parsed.error.issues.unshift(mostTelling(parsed.error.issues));
  throw new InputError(place, describeIssue(parsed.error));
}
