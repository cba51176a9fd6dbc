import type { Evidence } from '../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../oracles/assumptions/statements.ts';
import { evidenceOn } from '../../oracles/assumptions/suspicions.ts';
import { once } from '../../src/once.ts';
import { FAMILIES } from './families/index.ts';
import type { Conclusion, Judgement } from './family.ts';
import { compileSetup, type CompiledSetup } from './compiled-setup.ts';
import type { Pair } from './setup-schema.ts';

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
}

/** The first conclusion that fails, or else the first. */
export function judgeAll(conclusions: readonly Conclusion[], compiled: CompiledSetup) {
  const judged = conclusions.map((conclusion) => ({ conclusion, judgement: conclusion.judge(compiled) }));
  const leading = judged.find(({ judgement }) => judgement.verdict.outcome === 'fail') ?? judged[0];
  return { ...leading, intact: judged.every(({ judgement }) => judgement.verdict.outcome === 'pass') };
}

export function measurePair(assumption: AssumptionName, pair: Pair, place = 'the pair', accuracy = 0): MeasuredPair {
  const family = FAMILIES[assumption];
  function measure(half: keyof Pair, conclusions: readonly Conclusion[]) {
    const compiled = compileSetup(pair[half], `${place}, in "${half}"`, accuracy);
    const judged = judgeAll(conclusions, compiled);
    return {
      compiled,
      ...judged,
      witness: family.witness ? family.witness(compiled) : evidenceOn(assumption, compiled.run()),
    };
  }
  const { conclusion, intact, ...violating } = measure('case', family.conclusions);
  return { assumption, conclusion, intact, case: violating, control: once(() => measure('control', [conclusion])) };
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
