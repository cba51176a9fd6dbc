import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import type { Draw } from '../../cases/draw.ts';
import type { Conclusion } from '../conclusions/conclusion.ts';
import type { Pair } from '../setup.ts';

/** Where to search for a counterexample to one assumption. Its numbers are picked to be round, and to show the fault. */
export interface Family {
  /** What the search varies, for the report. */
  readonly varies: string;
  /**
   * `traits` chooses what kind of case it is (mechanism, manifold, exponents), and is kept while `draw` is shrunk.
   * Otherwise every seed would shrink to the same case.
   */
  draw(traits: Draw, draw: Draw): Pair;
  /** What every case here breaks as well. The search looks for one that breaks nothing else. */
  readonly alongWith?: readonly AssumptionName[];
  /** Tried in this order. */
  readonly conclusions: readonly Conclusion[];
  /** Why it goes wrong, or why it does not, in a few sentences. */
  readonly lesson: string;
  /** Where the paper does not derive that conclusion from this assumption: what it does claim. */
  readonly caveat?: string;
}
