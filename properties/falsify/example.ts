// A case and its control, measured: whether each violates the assumption, and whether the conclusion holds on it.
import type { Evidence } from '../../oracles/assumptions/evidence.ts';
import { ASSUMPTION_NAMES, evidenceIn, type AssumptionName } from '../../oracles/assumptions/index.ts';
import { InputError } from '../../src/formats/input-error.ts';
import { NonFiniteMatrixError } from '../../src/linalg/decompositions.ts';
import { once } from '../../src/once.ts';
import { compileSetup, type CompiledSetup } from './compiled-setup.ts';
import type { Conclusion, Judgement } from './conclusions/conclusion.ts';
import { FAMILIES } from './families/index.ts';
import type { Pair, Setup } from './setup.ts';

export interface MeasuredSetup {
  readonly compiled: CompiledSetup;
  /** The first conclusion that fails, or else the first that is undecided, or holds. */
  readonly conclusion: Conclusion;
  readonly judgement: Judgement;
  witness(): Evidence | undefined;
}

/** What is a function here is measured only when it is asked for. */
export interface Example extends MeasuredSetup {
  control(): MeasuredSetup | undefined;
  /** Every assumption that the case is seen to violate. */
  breaks(): AssumptionName[];
}

/** Those of the assumption's family. A stored case may name the law of another family's, and is then judged by that. */
export function conclusionsOf(assumption: AssumptionName, law?: string): readonly Conclusion[] {
  const own = FAMILIES[assumption].conclusions;
  const all = [...Object.values(FAMILIES).flatMap(({ conclusions }) => conclusions), ...own];
  const named = all.findLast((conclusion) => conclusion.law === law);
  return named && !own.includes(named) ? [named] : own;
}

const PRECEDENCE = ['fail', 'inconclusive', 'pass', 'skip'];

export function measureExample(
  assumption: AssumptionName,
  pair: Pair,
  { conclusions = conclusionsOf(assumption), place = 'the pair', accuracy = 0 } = {},
): Example {
  function measure(setup: Setup, half: string, tried: readonly Conclusion[]): MeasuredSetup {
    const compiled = compileSetup(setup, `${place}, in "${half}"`, accuracy);
    const rank = ({ verdict }: Judgement): number => PRECEDENCE.indexOf(verdict.outcome);
    const judged = tried.map((conclusion) => ({ conclusion, judgement: conclusion.judge(compiled) }));
    const [leading] = judged.sort((a, b) => rank(a.judgement) - rank(b.judgement));
    return { compiled, ...leading, witness: once(() => evidenceIn(assumption, compiled)) };
  }
  const measured = measure(pair.case, 'case', conclusions);
  const control = once(() => pair.control && measure(pair.control, 'control', [measured.conclusion]));
  const breaks = once(() => ASSUMPTION_NAMES.filter((name) => evidenceIn(name, measured.compiled)?.violated));
  return { ...measured, control, breaks };
}

/** Undefined for a generated case that shows nothing: its start may be infeasible, and its run may overflow. */
export function tryExample(assumption: AssumptionName, pair: Pair): Example | undefined {
  try {
    return measureExample(assumption, pair);
  } catch (error) {
    if (error instanceof InputError || error instanceof NonFiniteMatrixError) return undefined;
    throw error;
  }
}

export const fails = (measured?: MeasuredSetup): boolean => measured?.judgement.verdict.outcome === 'fail';

/**
 * - `counterexample`: the assumption is violated, a conclusion fails, and the control has neither fault.
 * - `intact`: the assumption is violated, and every conclusion holds, as it does in the control.
 * - `unclear`: the assumption is violated, but a conclusion or the control could not be settled.
 * - `not violated`: the case does not measurably violate the assumption.
 */
export type Classification = 'counterexample' | 'intact' | 'unclear' | 'not violated';

export function classify(example?: Example): Classification {
  if (!example?.witness()?.violated) return 'not violated';
  const control = fails(example) || example.judgement.verdict.outcome === 'pass' ? example.control() : undefined;
  if (control?.witness()?.violated !== false || control.judgement.verdict.outcome !== 'pass') return 'unclear';
  return fails(example) ? 'counterexample' : 'intact';
}
