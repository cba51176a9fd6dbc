// Lines on standard input and output that are waited for, so that a callback can be a plain function.
import { readSync, writeSync } from 'node:fs';

const NEWLINE = 0x0a;
const chunk = Buffer.alloc(2 ** 16);
const never = new Int32Array(new SharedArrayBuffer(4));
let unread = Buffer.alloc(0);

/** Node makes a stream non-blocking as soon as any code looks at it. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(never, 0, 0, 1);
    }
  }
}

/** Undefined once the input has ended. */
export function readLine(): string | undefined {
  const parts = [unread];
  while (!parts[parts.length - 1].includes(NEWLINE)) {
    const length = whenReady(() => readSync(0, chunk));
    if (length === 0) break;
    parts.push(Buffer.from(chunk.subarray(0, length)));
  }
  const all = Buffer.concat(parts);
  const end = all.includes(NEWLINE) ? all.indexOf(NEWLINE) : all.length;
  unread = all.subarray(end + 1);
  return all.length === 0 ? undefined : all.toString('utf8', 0, end);
}

export function writeLine(line: string): void {
  const bytes = Buffer.from(`${line}\n`);
  for (let from = 0; from < bytes.length;) from += whenReady(() => writeSync(1, bytes, from));
}
