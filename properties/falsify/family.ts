import type { Evidence, Measurement } from '../../oracles/assumptions/evidence.ts';
import type { Verdict } from '../../oracles/measure/verdict.ts';
import type { Draw } from '../cases/draw.ts';
import type { LawId } from '../law.ts';
import type { CompiledSetup } from './compiled-setup.ts';
import type { Pair } from './setup-schema.ts';

/** How a conclusion fared on one setup. */
export type Judgement = Measurement & { readonly verdict: Verdict };

/** Something that the paper proves. */
export interface Conclusion {
  /** The law of `verify` that makes the same claim, and cites its place in the paper. */
  readonly law: LawId;
  readonly statement: string;
  /** Whether a picture of the path over the feasible region says more than the curve, where one can be drawn. */
  readonly showsPath?: boolean;
  judge(compiled: CompiledSetup): Judgement;
}

/** Where to search for a counterexample to one assumption. */
export interface Family {
  /** What the search varies, for the report. */
  readonly varies: string;
  /**
   * `traits` chooses what kind of case it is (mechanism, manifold, exponents), and is kept while `draw` is shrunk.
   * Otherwise every seed would shrink to the same case.
   */
  draw(traits: Draw, draw: Draw): Pair;
  /** Default: what `audit --assumptions` sees in the run. */
  witness?(compiled: CompiledSetup): Evidence | undefined;
  /** Tried in this order. */
  readonly conclusions: readonly Conclusion[];
  /** Why it goes wrong, or why it does not, in a few sentences. */
  readonly lesson: string;
}
