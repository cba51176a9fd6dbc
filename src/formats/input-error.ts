import type { z } from 'zod';

/** Bad input from a user. The command line prints the message alone and exits with status 2. */
export class InputError extends Error {
  /** @param place The file, and the line or field within it. */
  constructor(place: string, cause: string) {
    super(`${place}: ${cause}`);
    this.name = 'InputError';
  }
}

/** A path as it is written in JavaScript, such as `constraints[1].polynomial`. */
export function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('');
}

export type Path = readonly PropertyKey[];

export const fieldError = (place: string, path: Path, cause: string): InputError =>
  new InputError(place, path.length > 0 ? `field "${formatPath(path)}": ${cause}` : cause);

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

/** The validated value, or an InputError that names the place and the field. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, place: string): z.output<Schema> {
  const parsed = schema.safeParse(value, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { path, message } = mostTelling(parsed.error.issues);
  const cause = message.replace(/^Invalid input: /, '').replace(/^expected (.*), received undefined$/, 'missing ($1)');
  throw fieldError(place, path, cause);
}
