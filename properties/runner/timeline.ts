import { norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { Moment } from './report.ts';

/** About one for each pixel of the plot. */
const MOST_MOMENTS = 400;

/** An even sample of a run's records, in constant memory: when it is full, every second one is dropped. */
export class Timeline {
  #kept: Moment[] = [];
  #stride = 1;
  #records = 0;
  /** The records that are kept whatever else is dropped. */
  readonly pinned = new Set<number | undefined>();

  push({ mu, radius, d }: TraceRecord): void {
    this.#kept.push({ record: this.#records++, mu, radius, step: norm(d) });
    if (this.#records > this.#stride * MOST_MOMENTS) this.#stride *= 2;
    if (this.#kept.length > 2 * MOST_MOMENTS) this.#kept = this.moments();
  }

  moments(): Moment[] {
    // A rule spans at most two records, so only the latest two can yet be pinned.
    const isKept = (k: number): boolean => k % this.#stride === 0 || k >= this.#records - 2 || this.pinned.has(k);
    return this.#kept.filter(({ record }) => isKept(record));
  }
}
