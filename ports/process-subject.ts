import { descriptionSchema } from '../properties/subject/description.ts';
import {
  everyMethod,
  NOT_IMPLEMENTED,
  NotImplemented,
  SubjectBreakdown,
  SubjectUnavailable,
  type MethodName,
  type Params,
  type Requests,
  type Subject,
} from '../properties/subject/subject.ts';
import { InputError } from '../src/formats/input-error.ts';
import { isRecord } from '../src/formats/strict.ts';
import { Connection, type Transcript } from './connection.ts';
import { completeLimits, type PortLimits } from './limits.ts';
import { withoutSecrets } from './secrets.ts';
import { TimeBudget, type Topic } from './time-budget.ts';

export { DEFAULT_PORT_LIMITS, type PortLimits } from './limits.ts';

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

function kindOf(params: Requests[MethodName]): string {
  if ('function' in params) return params.function;
  if ('manifold' in params) return 'name' in params.manifold ? String(params.manifold.name) : params.manifold.kind;
  if ('problem' in params) return params.problem.manifold.kind;
  return 'solver' in params ? params.solver : '';
}

/** A port's command, kept running: started when first needed, and again after each breakdown. */
class Port {
  readonly #command: string;
  readonly #name: string;
  readonly #given: Partial<PortLimits>;
  readonly #limits: PortLimits;
  readonly #transcript?: Transcript;
  readonly #budget: TimeBudget;
  #connection?: Connection;
  #running = false;
  #started?: { readonly description: unknown; readonly seconds: number };
  /** Why it will not be started again. */
  #refusal?: Error;

  constructor(command: string, name: string, given: Partial<PortLimits>, transcript?: Transcript) {
    this.#name = name;
    this.#transcript = transcript;
    this.#command = command;
    this.#given = given;
    this.#limits = completeLimits(given);
    this.#budget = new TimeBudget(this.#limits);
  }

  log(): string {
    return String(this.#connection?.log ?? '');
  }

  async describe(): Promise<unknown> {
    if (!this.#started) await this.#connect();
    const description = this.#started?.description;
    // This client has every method, so only the port itself can say which it offers.
    return isRecord(description) ? { methods: {}, ...description } : description;
  }

  async ask(method: MethodName, params: Params): Promise<unknown> {
    const topic: Topic = { method, kind: kindOf(params as Requests[MethodName]) };
    if (!this.#budget.allows(topic)) {
      throw new SubjectUnavailable(`not asked: too much time has been lost to crashes and time-outs in ${method}`);
    }
    const connection = await this.#connect();
    const asked = connection.clock();
    const outcome = await connection.ask(method, params, this.#budget.timeLimit(topic));
    const waited = connection.clock() - asked;
    if (outcome.type === 'broken' || outcome.type === 'silent') {
      this.#running = false;
      const restart = this.#started?.seconds ?? 0;
      const ending = outcome.type === 'silent' ? { timedOut: true } : { timedOut: false, signal: outcome.signal };
      this.#budget.brokeDown(topic, { waited, restart, ...ending });
      throw new SubjectBreakdown(`asked for ${method}, the port ${outcome.cause}`, ending);
    }
    this.#budget.answered(topic, waited);
    if (outcome.type === 'result') return outcome.result;
    if (outcome.code === NOT_IMPLEMENTED) throw new NotImplemented(outcome.message);
    throw new Error(`error ${JSON.stringify(outcome.code) ?? 'without a code'}: ${outcome.message}`);
  }

  async close(): Promise<void> {
    this.#refusal = new SubjectUnavailable('not asked: the port has been closed');
    await this.#connection?.close();
  }

  async #connect(): Promise<Connection> {
    if (this.#refusal) throw this.#refusal;
    if (this.#connection && this.#running) return this.#connection;
    if (!this.#budget.allowsRestart) {
      throw new SubjectUnavailable(`not asked: ${this.#limits.lostSeconds} s have been lost to crashes and time-outs`);
    }
    const started = performance.now();
    this.#connection = new Connection(this.#command, this.#limits.lineBytes, this.#transcript);
    const outcome = await this.#connection.ask('describe', {}, this.#limits.startSeconds);
    if (outcome.type !== 'result') {
      await this.#connection.close();
      this.#refusal = this.#failureToStart(
        outcome.type === 'error' ? `sent an error: ${outcome.message}` : outcome.cause,
      );
      throw this.#refusal;
    }
    this.#started = { description: outcome.result, seconds: secondsSince(started) };
    // Whatever is wrong with the field is reported when the whole description is read.
    const { data: declared } = descriptionSchema.shape.timeouts.safeParse(Object(outcome.result).timeouts);
    if (declared)
      this.#budget.declare(
        completeLimits({ requestSeconds: declared.request, solveSeconds: declared.solve }, this.#given),
      );
    this.#running = true;
    return this.#connection;
  }

  #failureToStart(cause: string): Error {
    if (this.#started) return new SubjectUnavailable(`not asked: on being restarted, the port ${cause}`);
    const log = this.log();
    const tail = log === '' ? 'It printed nothing else.' : `The end of its log:\n${log.replace(/^/gm, '  ')}`;
    return new InputError(this.#name, `it never answered describe: it ${cause}. ${tail}`);
  }
}

/**
 * A shell command that speaks the port protocol, as a Subject. Results are passed on as they come, unvalidated.
 * Calls may overlap: they are sent one at a time, so that a breakdown is blamed on the request that caused it.
 *
 * @param name What the user knows it as, for messages.
 */
export function openPort(
  command: string,
  limits: Partial<PortLimits> = {},
  transcript?: Transcript,
  name = `port "${withoutSecrets(command)}"`,
): Subject {
  if (command.trim() === '') throw new InputError('port', 'the command is empty');
  const port = new Port(command, name, limits, transcript);
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = (task: () => Promise<unknown>): Promise<unknown> => {
    const result = queue.then(task);
    queue = result.catch(() => undefined);
    return result;
  };
  return {
    ...everyMethod((method, params) => inTurn(() => port.ask(method, params))),
    describe: () => inTurn(() => port.describe()),
    logTail: () => port.log(),
    close: () => port.close(),
  } as Subject;
}
