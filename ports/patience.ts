import type { MethodName } from '../properties/subject.ts';
import type { PortLimits } from './limits.ts';

/** A method, and the kind of manifold or step that it is asked about. A port often breaks on one kind only. */
export interface Topic {
  readonly method: MethodName;
  readonly kind: string;
}

/**
 * Shares of `lostSeconds`. Asking again where a port has broken down (to shrink a case, or for another law) stops
 * at these, which leaves enough for every other method to time out once.
 */
const SHARE = { topic: 0.035, method: 0.09, all: 0.3 };
/** A method that has timed out then gets this part of its limit, or this multiple of its slowest answer if more. */
const SHORTENED = { ofLimit: 0.1, ofSlowest: 10 };

class Account {
  breakdowns = 0;
  timedOut = false;
  /** Seconds lost, apart from the method's first time-out. */
  lost = 0;
  slowest?: number;
}

/** Decides how long to wait for a port, and when to stop asking it. All times are in seconds. */
export class Patience {
  readonly #limits: PortLimits;
  readonly #accounts = new Map<string, Account>();
  #lost = 0;

  constructor(limits: PortLimits) {
    this.#limits = limits;
  }

  get allowsRestart(): boolean {
    return this.#lost < this.#limits.lostSeconds;
  }

  allows(topic: Topic): boolean {
    const [method, own] = this.#accountsOf(topic);
    const provenHealthy = own.breakdowns === 0 && own.slowest !== undefined;
    if (method.breakdowns === 0 || provenHealthy) return true;
    const { lostSeconds } = this.#limits;
    return (
      own.lost < SHARE.topic * lostSeconds &&
      method.lost < SHARE.method * lostSeconds &&
      this.#lost < SHARE.all * lostSeconds
    );
  }

  timeLimit(topic: Topic): number {
    const limit = topic.method === 'solve' ? this.#limits.solveSeconds : this.#limits.requestSeconds;
    const [{ timedOut, slowest = 0 }] = this.#accountsOf(topic);
    return timedOut ? Math.min(limit, Math.max(SHORTENED.ofLimit * limit, SHORTENED.ofSlowest * slowest)) : limit;
  }

  answered(topic: Topic, seconds: number): void {
    for (const account of this.#accountsOf(topic)) account.slowest = Math.max(account.slowest ?? 0, seconds);
  }

  /** `restart` is what it will take to start the port again. */
  brokeDown(topic: Topic, { waited, restart, timedOut }: { waited: number; restart: number; timedOut: boolean }): void {
    const accounts = this.#accountsOf(topic);
    const firstTimeOut = timedOut && !accounts[0].timedOut;
    this.#lost += waited + restart;
    for (const account of accounts) {
      account.breakdowns++;
      account.timedOut ||= timedOut;
      account.lost += firstTimeOut ? restart : waited + restart;
    }
  }

  #accountsOf({ method, kind }: Topic): Account[] {
    return [method, `${method} ${kind}`].map((key) => {
      const account = this.#accounts.get(key) ?? new Account();
      this.#accounts.set(key, account);
      return account;
    });
  }
}
