// Whether μ suits the objective's scale. With too large a one the barrier drives the point away, since the merit need
// have no minimum. With too small a one the point meets the boundary early, and has to creep along it.
import { norm } from '../linalg/vector.ts';
import { merit } from '../riptrm/barrier.ts';
import type { Iteration } from '../riptrm/inner-iteration.ts';
import type { Iterate } from '../riptrm/iterate.ts';

/** The point has grown so many times as large, in no fewer steps, while the objective had at most this share in the merit's fall. */
const DRIVEN = { growth: 4, steps: 12, share: 0.25 };
/** The factor on μ after that. */
const RETREAT = 1e-3;
/** So many trial points of one inner loop were infeasible, while the objective fell by so many times mμ, the gap that μ stands for. */
const JAMMED = { trials: 12, gaps: 30 };

/** A better μ, and where to go on from. A point that was driven away may have left the basin that it began in, and goes back. */
export interface Imbalance {
  readonly cause: string;
  readonly mu: number;
  readonly from?: Iterate;
}

export class Balance {
  /** Where the objective last had its share. */
  private anchor: Iterate | undefined;
  private adrift = 0;
  /** The objective where this inner loop first met the boundary. */
  private atFirstContact = NaN;
  private contacts = 0;

  see(iteration: Iteration): Imbalance | undefined {
    return iteration.before.iterate.y.length === 0 ? undefined : (this.drift(iteration) ?? this.jam(iteration));
  }

  private drift({ before, after: { iterate, mu } }: Iteration): Imbalance | undefined {
    if (iterate === before.iterate) return undefined;
    const from = this.anchor ?? before.iterate;
    const led =
      from.values.objective - iterate.values.objective > DRIVEN.share * (merit(from, mu) - merit(iterate, mu));
    [this.anchor, this.adrift] = led ? [iterate, 0] : [from, this.adrift + 1];
    const far = this.adrift >= DRIVEN.steps && norm(iterate.x) > DRIVEN.growth * norm(from.x);
    return far ? { cause: 'the barrier drives the point away', mu: RETREAT * mu } : undefined;
  }

  private jam({ decision, after: { iterate, mu } }: Iteration): Imbalance | undefined {
    if (decision === 'stop') this.contacts = 0;
    if (decision !== 'infeasible') return undefined;
    if (this.contacts++ === 0) this.atFirstContact = iterate.values.objective;
    const fitting = (this.atFirstContact - iterate.values.objective) / iterate.y.length;
    const jammed = this.contacts >= JAMMED.trials && fitting > JAMMED.gaps * mu;
    return jammed ? { cause: 'the point creeps along the boundary', mu: fitting, from: iterate } : undefined;
  }
}
