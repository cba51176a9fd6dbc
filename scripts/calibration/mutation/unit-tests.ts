// Stands in for Vitest's runner inside the sandbox, so that one test of a file can be run under one mutant.
export { expect } from 'vitest';

type Work = (...row: unknown[]) => unknown;

let collected: Work[] = [];
/** The groups that are still registering their tests. */
const pending: unknown[] = [];
let loads = 0;

function withEach(register: (work: Work) => unknown) {
  const each = (rows: unknown[]) => (_: string, work: Work) =>
    rows.forEach((row) => register(() => (rows.every(Array.isArray) ? work(...(row as unknown[])) : work(row))));
  return Object.assign((_: string, work: Work) => register(work), { each });
}

export const describe = withEach((work) => pending.push(work()));
export const test = withEach((work) => collected.push(work));
export const it = test;

/** The file is loaded afresh, since what its tests share may hold the work of another mutant. */
export async function testsIn(url: string): Promise<Work[]> {
  collected = [];
  await import(`${url}?${loads++}`);
  await Promise.all(pending.splice(0));
  return collected;
}
