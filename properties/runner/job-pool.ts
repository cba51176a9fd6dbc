import type { Job } from './job.ts';

/** Jobs that share out work. Each joins in as soon as it has started, so a slow start holds up nobody. */
export class JobPool {
  /** How many did not start. */
  absent = 0;
  /** The first to start. If none does, it rejects with the first one's reason. */
  readonly first: Promise<Job>;
  readonly size: number;
  readonly #idle: Job[] = [];
  #busy = 0;
  #wake?: () => void;

  constructor(starting: readonly Promise<Job>[]) {
    this.size = starting.length;
    for (const start of starting)
      start.then(
        (job) => this.#release(job),
        () => this.absent++,
      );
    this.first = Promise.any(starting).catch(({ errors }: AggregateError) => Promise.reject(errors[0]));
  }

  /** Gives items to idle jobs, batch after batch or until `stopped`, and waits for all. */
  async share<Item>(
    batches: Iterable<readonly Item[]>,
    stopped: () => boolean,
    work: (job: Job, item: Item) => Promise<void>,
  ): Promise<void> {
    const errors: unknown[] = [];
    const until = async (condition: () => boolean): Promise<void> => {
      while (errors.length === 0 && !condition()) await new Promise<void>((resolve) => (this.#wake = resolve));
      if (errors.length > 0) throw errors[0];
    };
    for (const [...items] of batches) {
      while (items.length > 0) {
        await until(() => this.#idle.length > 0);
        if (stopped()) break;
        const job = this.#idle.shift() as Job;
        this.#busy++;
        void work(job, (job.worksBackwards ? items.pop() : items.shift()) as Item)
          .catch((error: unknown) => errors.push(error))
          .then(() => {
            this.#busy--;
            this.#release(job);
          });
      }
      if (stopped()) break;
    }
    await until(() => this.#busy === 0);
  }

  #release(job: Job): void {
    this.#idle.push(job);
    this.#wake?.();
  }
}
