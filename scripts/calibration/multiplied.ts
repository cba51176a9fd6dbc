import { builtIn } from '../../properties/subject/built-in.ts';
import type { MethodName, Subject } from '../../properties/subject/subject.ts';

export function multiplied(answer: unknown, factor: number, offset = 0): unknown {
  if (typeof answer === 'number')
    return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, factor * answer + offset));
  if (typeof answer !== 'object' || answer === null) return answer;
  if ('length' in answer) return Array.from(answer as unknown[], (entry) => multiplied(entry, factor, offset));
  return Object.fromEntries(Object.entries(answer).map(([key, entry]) => [key, multiplied(entry, factor, offset)]));
}

/** A subject, with every number that one method returns multiplied by `factor`, moved by `offset`, and kept finite. */
export const multiplying = (method: MethodName, factor: number, offset = 0, subject: Subject = builtIn): Subject => ({
  ...subject,
  [method]: (params: never) => multiplied(subject[method]?.(params), factor, offset),
});
