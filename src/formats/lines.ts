// Large texts are walked and never split: an array of all their lines takes many times their memory.

export interface Line {
  /** From 1. */
  readonly line: number;
  readonly text: string;
}

export function* linesOf(text: string): Generator<Line, void, void> {
  for (let line = 1, from = 0; from <= text.length; line++) {
    const found = text.indexOf('\n', from);
    const end = found < 0 ? text.length : found;
    yield { line, text: text.slice(from, end) };
    from = end + 1;
  }
}

/** The matches of a global `pattern`, counted no further than one past `most`. */
export function countMatches(text: string, pattern: RegExp, most: number): number {
  let count = 0;
  for (pattern.lastIndex = 0; count <= most && pattern.test(text);) count++;
  return count;
}
