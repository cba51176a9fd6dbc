import { constants } from 'node:os';
import { isSolverRequest, type SolverRequest } from '../properties/subject/solver.ts';
import { isRecord } from '../src/formats/strict.ts';
import { evaluate } from './evaluate.ts';
import { LogTail } from './log-tail.ts';
import { startGroup, type ProcessGroup } from './process-group.ts';
import { readEvaluate, readReply, resemblesResponse, type Reply } from './response.ts';
import { maskFor } from './secrets.ts';

export type RequestResult = Reply | { readonly type: 'silent'; readonly cause: string };

/** Told of each request, response and line of the port's log, and of each start and end of its process. */
export type Transcript = (direction: '-->' | '<--' | 'log' | '###', line: string) => void;

const NEWLINE = 0x0a;
/** How long output may take to arrive after an exit. Longer delays the report of a crash; shorter may cut its log. */
const OUTPUT_LAG_MS = 500;
/** How long a port may take to exit once its input has ended. One that ignores that delays the run's end by as much. */
const EXIT_MS = 2000;
/** `setTimeout` takes a signed 32-bit delay. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A shell reports death by signal n as status 128 + n. */
const SIGNAL_STATUS = 128;

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** It reads the same in whatever code page a port takes its input to be. */
function asciiJson(value: object): string {
  const text = JSON.stringify(value);
  if (Buffer.byteLength(text) === text.length) return text;
  return text.replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The reply with `mask` applied to its free text. Other strings are names on which the protocol depends. */
function masked(reply: Reply, mask: (text: string) => string): Reply {
  if (reply.type === 'broken') return { ...reply, cause: mask(reply.cause) };
  if (reply.type === 'error') return { ...reply, message: mask(reply.message) };
  const text = (value: unknown): unknown => (typeof value === 'string' ? mask(value) : value);
  const { result } = reply;
  if (Array.isArray(result) || typeof result === 'number') return reply;
  if (!isRecord(result)) return { ...reply, result: text(result) };
  if ('name' in result) result.name = text(result.name);
  if (Array.isArray(result.notes)) result.notes = result.notes.map(text);
  return reply;
}

interface Ending {
  readonly cause: string;
  readonly signal?: string;
}

function describeExit(status: number | null, given: string | null): Ending {
  const signal = given ?? Object.entries(constants.signals).find(([, n]) => n + SIGNAL_STATUS === status)?.[0];
  if (signal !== undefined) return { cause: `was killed by ${signal}`, signal };
  return { cause: `exited with status ${status}${status === 127 ? ' (command not found)' : ''}` };
}

/** One run of a port's command, asked one question at a time. */
export class Connection {
  readonly log: LogTail;
  readonly #mask: (text: string) => string;
  readonly #group: ProcessGroup;
  readonly #lineBytes: number;
  readonly #transcript?: Transcript;
  readonly #ended: Promise<void>;
  #unfinished: Buffer[] = [];
  #unfinishedBytes = 0;
  #unfinishedLog = '';
  #id = 0;
  #settle?: (outcome: RequestResult) => void;
  #fault?: string;
  /** The request that is waiting, if its functions can be evaluated. */
  #solving?: SolverRequest;
  #ownMs = 0;

  constructor(command: string, lineBytes: number, transcript?: Transcript) {
    this.#mask = maskFor(command);
    this.log = new LogTail(this.#mask);
    this.#transcript = transcript;
    transcript?.('###', 'the port is started');
    this.#lineBytes = lineBytes;
    this.#group = startGroup(command);
    const { child } = this.#group;
    child.stdout.on('data', (chunk: Buffer) => this.#receive(chunk));
    child.stdout.on('end', () => this.#finishLine());
    child.stderr.setEncoding('utf8').on('data', (text: string) => this.#receiveLog(text));
    // Writing to a dead port fails; its exit says more.
    child.stdin.on('error', () => undefined);
    this.#ended = new Promise<Ending>((resolve) => {
      child.on('error', (error) => resolve({ cause: `could not be started (${error.message})` }));
      child.on('close', (status, signal) => resolve(describeExit(status, signal)));
      // A child of the port may hold the pipes open, and then they never close.
      child.on('exit', (status, signal) => setTimeout(resolve, OUTPUT_LAG_MS, describeExit(status, signal)).unref());
    }).then(({ cause, signal }) => this.#break(cause, signal));
  }

  /** In seconds. It stands still while the suite evaluates a callback. */
  clock(): number {
    return (performance.now() - this.#ownMs) / 1000;
  }

  /** After a `broken` or `silent` outcome the process is gone. */
  async ask(method: string, params: object, seconds: number): Promise<RequestResult> {
    if (this.#fault !== undefined) return { type: 'broken', cause: this.#fault };
    const id = ++this.#id;
    if (method !== 'describe') this.log.clear();
    let timer: NodeJS.Timeout | undefined;
    const outcome = await new Promise<RequestResult>((resolve) => {
      this.#settle = resolve;
      const end = this.clock() + seconds;
      const wait = (): void => {
        const left = end - this.clock();
        if (left > 0) timer = setTimeout(wait, Math.min(1000 * left, LONGEST_TIMER_MS));
        // If it was we who were busy, the answer is already in the pipe: read that first.
        else setImmediate(() => resolve({ type: 'silent', cause: this.#explainSilence(seconds) }));
      };
      wait();
      this.#solving = isSolverRequest(params) ? params : undefined;
      this.#send({ jsonrpc: '2.0', id, method, params });
    });
    clearTimeout(timer);
    this.#settle = undefined;
    if (outcome.type === 'broken' || outcome.type === 'silent') this.#break(outcome.cause);
    return outcome;
  }

  /** Ends the port's input, gives it a moment to leave, and kills what remains. */
  async close(): Promise<void> {
    this.#group.child.stdin.end();
    const timer = setTimeout(() => this.#group.kill(), EXIT_MS);
    this.#group.child.ref();
    await this.#ended;
    clearTimeout(timer);
  }

  #send(message: object): void {
    const line = asciiJson(message);
    this.#transcript?.('-->', line);
    this.#group.child.stdin.write(`${line}\n`);
  }

  /** Whether the line was a request of the port's own. */
  #answerEvaluate(line: string): boolean {
    const began = performance.now();
    const asked = this.#settle && this.#solving && readEvaluate(line);
    if (!asked) return false;
    this.#transcript?.('<--', line.replace(STRING, this.#mask));
    this.#send({ jsonrpc: '2.0', id: asked.id, ...evaluate(this.#solving as SolverRequest, asked.params) });
    this.#ownMs += performance.now() - began;
    return true;
  }

  #receive(chunk: Buffer): void {
    for (let from = 0; from < chunk.length && this.#fault === undefined;) {
      const newline = chunk.indexOf(NEWLINE, from);
      const part = chunk.subarray(from, newline < 0 ? chunk.length : newline);
      this.#unfinished.push(part);
      this.#unfinishedBytes += part.length;
      if (this.#unfinishedBytes > this.#lineBytes) {
        this.#break(`wrote a line longer than the limit of ${this.#lineBytes} bytes`);
      } else if (newline >= 0) this.#finishLine();
      from += part.length + 1;
    }
  }

  #receiveLog(text: string): void {
    this.log.append(text);
    if (!this.#transcript) return;
    const lines = text.split('\n');
    lines[0] = this.#unfinishedLog + lines[0];
    this.#unfinishedLog = lines[lines.length - 1].length > this.#lineBytes ? '' : (lines.pop() as string);
    for (const line of lines) this.#transcript('log', this.#mask(line));
  }

  #takeLine(): string {
    const line = (this.#unfinished.length === 1 ? this.#unfinished[0] : Buffer.concat(this.#unfinished)).toString();
    this.#unfinished = [];
    this.#unfinishedBytes = 0;
    return line;
  }

  #finishLine(): void {
    const line = this.#takeLine();
    if (line === '' || this.#answerEvaluate(line)) return;
    const reply = this.#settle && readReply(line, this.#id);
    // A result's numbers stay as they came.
    this.#transcript?.(reply ? '<--' : 'log', reply ? line.replace(STRING, this.#mask) : this.#mask(line));
    if (!reply) return this.log.append(`${line}\n`);
    this.#settle?.(masked(reply, this.#mask));
    this.#settle = undefined;
  }

  #explainSilence(seconds: number): string {
    const cause = `timed out, with no answer in ${Number(seconds.toPrecision(3))} s`;
    if (this.#unfinishedBytes > 0) return `${cause} (its last ${this.#unfinishedBytes} bytes of output lack a newline)`;
    if (!resemblesResponse(String(this.log), this.#id)) return cause;
    return `${cause} (its log holds what looks like one: a response needs a line of standard output to itself)`;
  }

  #break(cause: string, signal?: string): void {
    if (this.#fault !== undefined) return;
    this.#fault = cause;
    const rest = this.#takeLine();
    this.log.append(rest);
    for (const line of [this.#unfinishedLog, rest]) if (line !== '') this.#transcript?.('log', this.#mask(line));
    this.#transcript?.('###', `the port ${cause}`);
    this.#group.kill();
    this.#settle?.({ type: 'broken', cause, signal });
  }
}
