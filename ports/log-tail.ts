const KEPT_CHARACTERS = 4000;
const KEPT_LINES = 20;
const LINE_WIDTH = 300;

/** The end of what a port has printed, in constant memory however much that is. */
export class LogTail {
  #text = '';

  append(text: string): void {
    this.#text = (this.#text + text.slice(-KEPT_CHARACTERS)).slice(-KEPT_CHARACTERS);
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
