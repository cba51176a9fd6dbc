import type { Curve } from '../../../oracles/assumptions/evidence.ts';
import type { Verdict } from '../../../oracles/measure/verdict.ts';
import type { LawId } from '../../law.ts';
import type { CompiledSetup } from '../compiled-setup.ts';

/** How a conclusion fared on one setup. */
export type Judgement = { readonly verdict: Verdict; readonly summary: string; readonly curve: Curve };

/** Something that the paper proves. */
export interface Conclusion {
  /** The law of `verify` that makes the same claim, and cites its place in the paper. */
  readonly law: LawId;
  /** The result of the paper, where the law cites another or makes only a part of the claim. */
  readonly source?: string;
  readonly statement: string;
  /** Whether a picture of the path over the feasible region says more than the curve, where one can be drawn. */
  readonly showsPath?: boolean;
  judge(compiled: CompiledSetup): Judgement;
}
