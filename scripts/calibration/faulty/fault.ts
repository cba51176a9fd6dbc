import type { GROUPS } from '../../../properties/law.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import type { Numbers } from '../../../src/linalg/vector.ts';

export type Group = (typeof GROUPS)[number];

/** A correct subject with one thing wrong. */
export interface Fault {
  readonly name: string;
  /** The group whose laws must catch it. */
  readonly group: Group;
  readonly subject: Subject;
  /** The fewest ambient coordinates on which it can show, where that is more than 4. */
  readonly leastSize?: number;
}

/** Faults of one group, from a table of names and what makes each subject. */
export const faultsOf = <Change>(
  group: Group,
  build: (change: Change) => Subject,
  changes: Record<string, Change>,
): Fault[] => Object.entries(changes).map(([name, change]) => ({ name, group, subject: build(change) }));

export const needing = (leastSize: number, faults: Fault[]): Fault[] =>
  faults.map((fault) => ({ ...fault, leastSize }));

export const inSinglePrecision = (values: Numbers): Float64Array => Float64Array.from(values, Math.fround);
