// Room for a short stack trace. More would fill reports, and be masked again at each write.
const KEPT_CHARACTERS = 4000;
const KEPT_LINES = 20;
const LINE_WIDTH = 300;

/** The end of what a port has printed, in constant memory however much that is. */
export class LogTail {
  #text = '';
  readonly #mask: (text: string) => string;

  /** @param mask It sees the text before any cut, which might leave half of what it looks for. */
  constructor(mask: (text: string) => string) {
    this.#mask = mask;
  }

  append(text: string): void {
    this.#text = this.#mask(this.#text + text).slice(-KEPT_CHARACTERS);
  }

  clear(): void {
    this.#text = '';
  }

  toString(): string {
    return this.#text
      .split(/[\r\n]+/)
      .filter((line) => line.trim() !== '')
      .slice(-KEPT_LINES)
      .map((line) =>
        line.length > LINE_WIDTH ? `${line.slice(0, LINE_WIDTH / 2)}…${line.slice(-LINE_WIDTH / 2)}` : line,
      )
      .join('\n');
  }
}
