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
export function formatPath(path: readonly PropertyKey[]): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('');
}

/** The first thing that a schema found wrong, with its field. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  const cause = issue.message
    .replace(/^Invalid input: /, '')
    .replace(/^expected (.*), received undefined$/, 'missing ($1)');
  return issue.path.length > 0 ? `field "${formatPath(issue.path)}": ${cause}` : cause;
}

/** The validated value, or an InputError that names the place and the field. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown, place: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new InputError(place, describeIssue(parsed.error));
  return parsed.data;
}
