import type { Measurement } from '../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../oracles/assumptions/statements.ts';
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
  /** The label in the paper's source, where the law cites another or makes only a part of the claim. */
  readonly source?: string;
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
  /** What every case here breaks as well. The search looks for one that breaks nothing else. */
  readonly alongWith?: readonly AssumptionName[];
  /** Tried in this order. */
  readonly conclusions: readonly Conclusion[];
  /** No search uses it. A stored case that names its law is still judged by it. */
  readonly former?: Conclusion;
  /** Why it goes wrong, or why it does not, in a few sentences. */
  readonly lesson: string;
}
