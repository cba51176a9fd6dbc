// How long to wait for a port, and when to stop asking it. All times are in seconds.
//
// A run may lose `lostSeconds` to crashes and time-outs. The first breakdown of a method is the valuable one, since it
// shows the fault. Repeats only shrink the case or fail another law, so they must not use up the time.
import type { MethodName } from '../properties/subject/subject.ts';
import type { PortLimits } from './limits.ts';

/** A method, and the kind of manifold or step that it is asked about. A port often breaks on one kind only. */
export interface Topic {
  readonly method: MethodName;
  readonly kind: string;
}

/**
 * Repeats end once the run has lost this share of its limit. One method may take the same share of that, and one kind
 * the same share of the method's, so that no single fault starves the others.
 *
 * At the defaults two methods can repeat for 15 s each before the run has lost 51 s. One kind has 4.6 s, which is four
 * more time-outs, or fifteen crashes, to shrink its case.
 */
const REPEAT_SHARE = 0.3;

/** A method that has timed out will probably do so again, so its limit is cut by this factor. */
const CUT = 10;

/**
 * Once the run has lost half its limit, the other methods' limits are halved too, except that of `solve`. At the
 * defaults, that lets a port that always hangs show so in every method.
 */
const LATE_CUT = 2;

/** What has happened so far, with one method or one topic. */
class History {
  hasBrokenDown = false;
  hasTimedOut = false;
  /** Without the wait for the method's first time-out. */
  lost = 0;
  /** Undefined until it has answered. */
  slowestAnswer?: number;
}

export class TimeBudget {
  #limits: PortLimits;
  #compiles = false;
  readonly #records = new Map<string, History>();
  #lost = 0;

  constructor(limits: PortLimits) {
    this.#limits = limits;
  }

  /** The limits of a port that compiles on first use. It does so again after a restart, so they are never cut. */
  declare(limits: PortLimits): void {
    [this.#limits, this.#compiles] = [limits, true];
  }

  get allowsRestart(): boolean {
    return this.#lost < this.#limits.lostSeconds;
  }

  allows(topic: Topic): boolean {
    const { ofMethod, ofKind } = this.#recordsOf(topic);
    const kindIsSound = !ofKind.hasBrokenDown && ofKind.slowestAnswer !== undefined;
    if (!ofMethod.hasBrokenDown || kindIsSound) return true;
    const forRun = REPEAT_SHARE * this.#limits.lostSeconds;
    const forMethod = REPEAT_SHARE * forRun;
    return this.#lost < forRun && ofMethod.lost < forMethod && ofKind.lost < REPEAT_SHARE * forMethod;
  }

  timeLimit(topic: Topic): number {
    const limit = topic.method === 'solve' ? this.#limits.solveSeconds : this.#limits.requestSeconds;
    if (this.#compiles) return limit;
    const { hasTimedOut, slowestAnswer = 0 } = this.#recordsOf(topic).ofMethod;
    const isLate = topic.method !== 'solve' && this.#lost > this.#limits.lostSeconds / LATE_CUT;
    const shortened = limit / (hasTimedOut ? CUT : isLate ? LATE_CUT : 1);
    // A method that is only slow keeps a factor in hand, above its slowest answer.
    return Math.min(limit, Math.max(shortened, CUT * slowestAnswer));
  }

  answered(topic: Topic, seconds: number): void {
    for (const record of Object.values(this.#recordsOf(topic)))
      record.slowestAnswer = Math.max(record.slowestAnswer ?? 0, seconds);
  }

  /** `restart` is what it will take to start the port again. */
  brokeDown(topic: Topic, { waited, restart, timedOut }: { waited: number; restart: number; timedOut: boolean }): void {
    const { ofMethod, ofKind } = this.#recordsOf(topic);
    const isFirstTimeOut = timedOut && !ofMethod.hasTimedOut;
    this.#lost += waited + restart;
    for (const record of [ofMethod, ofKind]) {
      record.hasBrokenDown = true;
      record.hasTimedOut ||= timedOut;
      record.lost += isFirstTimeOut ? restart : waited + restart;
    }
  }

  #recordsOf({ method, kind }: Topic): { ofMethod: History; ofKind: History } {
    const [ofMethod, ofKind] = [method, `${method} ${kind}`].map((key) => {
      const record = this.#records.get(key) ?? new History();
      this.#records.set(key, record);
      return record;
    });
    return { ofMethod, ofKind };
  }
}
