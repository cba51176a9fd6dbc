import { DENSE } from '../../../oracles/measure/tolerance.ts';

/** Limits that send a problem of any size down each path. */
export const PATHS = {
  matrices: { coordinates: Infinity, certified: Infinity },
  'Hessian products': { coordinates: 0, certified: 0, entries: 0 },
  'products alone': { coordinates: 0, certified: 0, rows: 0, entries: 0 },
};

export function along<Result>(path: keyof typeof PATHS, work: () => Result): Result {
  const usual = { ...DENSE };
  Object.assign(DENSE, PATHS[path]);
  try {
    return work();
  } finally {
    Object.assign(DENSE, usual);
  }
}
