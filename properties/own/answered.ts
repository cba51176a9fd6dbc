// Code that was written for a kind's facts cannot wait for a subject. So a missing answer is thrown, and the code runs
// again once it has come.
import type { Numbers } from '../../src/linalg/vector.ts';
import { keyOf } from './space.ts';

/** `fetch` gets the answer, and the like of it at these other points. */
type Unanswered = { fetch?(points: readonly Numbers[]): Promise<void> };

export function answered<Value>(ask: (x: Numbers, v: Numbers) => Promise<Value>) {
  const known = new Map<string, Value>();
  return (x: Numbers, v: Numbers = []): Value => {
    if (known.has(keyOf(x, v))) return known.get(keyOf(x, v)) as Value;
    async function fetch(points: readonly Numbers[]) {
      for (const y of v.length > 0 ? [x] : [x, ...points]) known.set(keyOf(y, v), await ask(y, v));
    }
    throw { fetch };
  };
}

/** Work that lacks answers at more points than this goes through a whole trace. */
const FEW = 6;

/** Runs `work` until it has every answer that it needs. After the first few, those at `points` are fetched together. */
export async function whenAnswered<Result>(work: () => Result | Promise<Result>, points: Numbers[] = []) {
  for (let round = 0; ; round++)
    try {
      return await work();
    } catch (error) {
      await ((error as Unanswered).fetch?.(round < FEW ? [] : points) ?? Promise.reject(error));
    }
}
