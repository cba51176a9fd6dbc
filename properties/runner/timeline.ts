import { norm } from '../../src/linalg/vector.ts';
import type { TraceRecord } from '../../src/riptrm/trace.ts';
import type { Moment } from './report.ts';

/** About one for each pixel of the plot. */
const MOST_MOMENTS = 400;

/** An even sample of a run's records, in constant memory: when it is full, every second one is dropped. */
export class Timeline {
  #even: Moment[] = [];
  #stride = 1;
  /** A rule spans at most two records, so only the latest two can turn out to be wanted. */
  #latest: Moment[] = [];
  readonly #pinned = new Set<Moment>();
  #records = 0;

  push({ mu, radius, d }: TraceRecord): void {
    const moment = { record: this.#records++, mu, radius, step: norm(d) };
    this.#latest = [...this.#latest.slice(-1), moment];
    if (moment.record % this.#stride === 0) this.#even.push(moment);
    if (this.#even.length <= MOST_MOMENTS) return;
    this.#stride *= 2;
    this.#even = this.#even.filter(({ record }) => record % this.#stride === 0);
  }

  /** Keeps this record whatever is dropped later. */
  pin(record: number | undefined): void {
    for (const moment of this.#latest) if (moment.record === record) this.#pinned.add(moment);
  }

  moments(): Moment[] {
    return [...new Set([...this.#even, ...this.#pinned, ...this.#latest])].sort((a, b) => a.record - b.record);
  }
}
