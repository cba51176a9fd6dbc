import { z } from 'zod';

/** Finite numbers. A bare number stands for an array of one, which is how MATLAB and Octave write it. */
export const numbersSchema = z.preprocess(
  (value) => (typeof value === 'number' ? [value] : value),
  z.array(z.number()),
);

/** For `superRefine`: complain unless `values`, if present, has `length` entries. */
export function requireLength(
  context: z.RefinementCtx,
  path: PropertyKey[],
  values: readonly unknown[] | undefined,
  length: number,
): void {
  if (values === undefined || values.length === length) return;
  const message = `expected ${length} number${length === 1 ? '' : 's'}, found ${values.length}`;
  context.addIssue({ code: 'custom', path, message });
}
