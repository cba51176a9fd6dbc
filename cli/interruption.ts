import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { progressLine } from './terminal.ts';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm and tsx pass on a signal that the terminal has already sent to us, so one Ctrl-C may arrive twice. */
const ECHO_MS = 1000;
/** A shell reports death by signal n as status 128 + n. */
const SIGNAL_STATUS = 128;

/** Turns Ctrl-C and its like into a request to stop. Asking again ends the process at once. */
export function watchForInterruption(): AbortSignal {
  const interruption = new AbortController();
  let first: number | undefined;
  for (const name of STOP_SIGNALS) {
    process.on(name, () => {
      first ??= Date.now();
      if (Date.now() - first > ECHO_MS) process.exit(SIGNAL_STATUS + constants.signals[name]);
      interruption.abort();
    });
  }
  return interruption.signal;
}

/** Short enough for Ctrl-C to seem immediate. */
const PAUSE_EVERY_MS = 30;

/** Work that never waits hears no signal. So it pauses now and then, and shows its progress. */
export async function* withPauses<Item>(work: Iterable<Item> | AsyncIterable<Item>, describe: (item: Item) => string) {
  const progress = progressLine();
  let pausedAt = Date.now();
  try {
    for await (const item of work) {
      if (Date.now() - pausedAt > PAUSE_EVERY_MS) {
        progress.update(describe(item));
        await setImmediate();
        pausedAt = Date.now();
      }
      yield item;
    }
  } finally {
    progress.clear();
  }
}
