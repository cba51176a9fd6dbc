const [INTERRUPTED, LOST_MS, LOST_UNTIL] = [0, 1, 2];

/** What every thread must see at once, even in the middle of a task. */
export class SharedState {
  readonly buffer: SharedArrayBuffer;
  readonly #cells: BigInt64Array;

  constructor(buffer = new SharedArrayBuffer(3 * BigInt64Array.BYTES_PER_ELEMENT)) {
    this.buffer = buffer;
    this.#cells = new BigInt64Array(buffer);
  }

  get interrupted(): boolean {
    return Atomics.load(this.#cells, INTERRUPTED) !== 0n;
  }

  interrupt(): void {
    Atomics.store(this.#cells, INTERRUPTED, 1n);
  }

  /** The time during which some copy of the port was on its way to a crash or a time-out. */
  get lostSeconds(): number {
    return Number(Atomics.load(this.#cells, LOST_MS)) / 1000;
  }

  /** Counts the time from `since` until now as lost, apart from any that another thread has counted. */
  lose(since: number): void {
    const now = Date.now();
    const counted = Number(Atomics.exchange(this.#cells, LOST_UNTIL, BigInt(now)));
    Atomics.add(this.#cells, LOST_MS, BigInt(Math.max(0, now - Math.max(since, counted))));
  }
}
