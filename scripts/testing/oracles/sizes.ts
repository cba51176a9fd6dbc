import { DENSE } from '../../../oracles/measure/tolerance.ts';

/** Limits that send a problem of any size down each path. */
export const PATHS = {
  matrices: { coordinates: Infinity, certified: Infinity },
  'Hessian products': { coordinates: 0, certified: 0, entries: 0 },
  'products alone': { coordinates: 0, certified: 0, rows: 0, entries: 0 },
};

/** Does some work under other limits. */
export function limited<Limits extends object, Result>(
  limits: Limits,
  changes: Partial<Limits>,
  work: () => Result,
): Result {
  const usual = { ...limits };
  Object.assign(limits, changes);
  try {
    return work();
  } finally {
    Object.assign(limits, usual);
  }
}

export const along = <Result>(path: keyof typeof PATHS, work: () => Result): Result =>
  limited(DENSE, PATHS[path], work);
