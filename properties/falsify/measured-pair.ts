import type { Evidence } from '../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../oracles/assumptions/statements.ts';
import { allOf } from '../../oracles/measure/verdict.ts';
import { once } from '../../src/once.ts';
import { FAMILIES } from './families/index.ts';
import type { Conclusion, Judgement } from './family.ts';
import { compileSetup, type CompiledSetup } from './compiled-setup.ts';
import type { Pair } from './setup-schema.ts';
import { violatedBy, witnessOf } from './witnesses.ts';

/** One half of a pair, measured. */
export interface MeasuredSetup {
  readonly compiled: CompiledSetup;
  readonly witness: Evidence | undefined;
  readonly judgement: Judgement;
}

/** A pair, with the conclusion that fails on its case, or else the first. The control is measured when asked for. */
export interface MeasuredPair {
  readonly assumption: AssumptionName;
  readonly conclusion: Conclusion;
  readonly case: MeasuredSetup;
  control(): MeasuredSetup;
  /** Whether every conclusion passed on the case. */
  readonly intact: boolean;
  /** Every assumption that the case is seen to violate. Measured when asked for. */
  breaks(): AssumptionName[];
}

/** The first conclusion that fails, or else the first that applies. */
export function judgeAll(conclusions: readonly Conclusion[], compiled: CompiledSetup) {
  const judged = conclusions.map((conclusion) => ({ conclusion, judgement: conclusion.judge(compiled) }));
  const leading =
    judged.find(({ judgement }) => judgement.verdict.outcome === 'fail') ??
    judged.find(({ judgement }) => judgement.verdict.outcome !== 'skip') ??
    judged[0];
  return { ...leading, intact: allOf(judged.map(({ judgement }) => judgement.verdict)).outcome === 'pass' };
}

/** A pair that was stored says which law it was judged by. */
type StoredPair = Pair & { readonly findings?: { readonly law: string } };

export function conclusionsOf(
  assumption: AssumptionName,
  { findings }: Pick<StoredPair, 'findings'>,
): readonly Conclusion[] {
  const { conclusions, former } = FAMILIES[assumption];
  return former && former.law === findings?.law ? [former] : conclusions;
}

export function measurePair(
  assumption: AssumptionName,
  pair: StoredPair,
  place = 'the pair',
  accuracy = 0,
): MeasuredPair {
  function measure(half: keyof Pair, conclusions: readonly Conclusion[]) {
    const compiled = compileSetup(pair[half], `${place}, in "${half}"`, accuracy);
    return { compiled, ...judgeAll(conclusions, compiled), witness: witnessOf(assumption, compiled) };
  }
  const { conclusion, intact, ...violating } = measure('case', conclusionsOf(assumption, pair));
  const control = once(() => measure('control', [conclusion]));
  return {
    assumption,
    conclusion,
    intact,
    case: violating,
    control,
    breaks: once(() => violatedBy(violating.compiled)),
  };
}

/**
 * - `counterexample`: the assumption is violated, a conclusion fails, and the control has neither fault.
 * - `intact`: the assumption is violated, and every conclusion holds, as it does in the control.
 * - `unclear`: the assumption is violated, but a conclusion or the control could not be settled.
 * - `not violated`: the case does not measurably violate the assumption.
 */
export type Classification = 'counterexample' | 'intact' | 'unclear' | 'not violated';

export function classify({ case: { witness, judgement }, control, intact }: MeasuredPair): Classification {
  if (!witness?.violated) return 'not violated';
  if (!intact && judgement.verdict.outcome !== 'fail') return 'unclear';
  if (control().witness?.violated !== false || control().judgement.verdict.outcome !== 'pass') return 'unclear';
  return intact ? 'intact' : 'counterexample';
}
