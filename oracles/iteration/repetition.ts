// A run that comes back to a state, and takes the same step from it, goes round for ever. It may still keep every rule.
import { plural } from '../../src/formats/spelling.ts';
import { areEqual } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';

const isZero = (d: readonly number[]): boolean => d.every((entry) => entry === 0);

/** No radius changes a step of 0, so there it does not count. */
const repeats = (a: TraceRecord, b: TraceRecord): boolean =>
  a.mu === b.mu &&
  (a.radius === b.radius || isZero(a.d)) &&
  (['x', 'y', 'd'] as const).every((field) => areEqual(a[field], b[field]));

const IN_THE_PAPER =
  ' Its step is 0, so ared = pred = 0, and the inner algorithm as the paper prints it rejects that step and never' +
  ' updates y. That is a gap in the paper, and no bug in a solver that follows it. A solver gets out if it accepts such a step.';

/**
 * Finds a cycle in constant memory, by Brent's (1980) method: each record is compared with one that is kept for twice as
 * long each time. That may be late to see a cycle, so each is compared with the one before it too.
 */
export class Repetition {
  private count = 0;
  private last: TraceRecord | undefined;
  private kept: { index: number; record: TraceRecord } | undefined;
  private cycle: { from: number; period: number } | undefined;

  push(record: TraceRecord): void {
    const [index, { last, kept, cycle }] = [this.count++, this];
    this.last = record;
    if (last && repeats(last, record)) this.cycle ??= { from: index - 1, period: 1 };
    else if (kept && repeats(kept.record, record)) this.cycle ??= { from: kept.index, period: index - kept.index };
    else if (kept && index - kept.index < (cycle?.period ?? kept.index)) return;
    else this.cycle = undefined;
    this.kept = { index, record };
  }

  /** What to tell the user, if the records so far end in a cycle. The paper is blamed only if its rules were kept. */
  describe(keptRules: boolean): string | undefined {
    const { cycle, kept, count } = this;
    if (!cycle || !kept) return undefined;
    const again = cycle.period === 1 ? 'each record' : `every ${plural(cycle.period, 'record')}, it`;
    const cause = keptRules && isZero(kept.record.d) && kept.record.y.length > 0 ? IN_THE_PAPER : '';
    return `The run repeats itself, so its inner loop would never end: from record ${cycle.from} to record ${count - 1}, ${again} has the same μ, x, y and step.${cause}`;
  }
}
