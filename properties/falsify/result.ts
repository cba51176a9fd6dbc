// What `falsify` finds about one assumption, whether in its constructed family, a user's problem or a user's port.
import type { Witness } from '../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../oracles/assumptions/index.ts';
import type { AssumptionResult } from '../../src/formats/assumption-check.ts';
import { conclusionsOf, fails, type Example } from './example.ts';
import { SAVED_CASE_FORMAT, type SavedCase } from './setup.ts';

export interface SearchOptions {
  /** Default 1. The same seed gives the same result. */
  readonly seed?: number;
  /** The most cases to generate. */
  readonly tries?: number;
  readonly onProgress?: (text: string) => void;
}

/** The fields that it shares with a riptrm-assumption-check are described there. */
export interface Result extends Pick<AssumptionResult, 'violated' | 'reason' | 'reached' | 'where' | 'declared'> {
  readonly assumption: AssumptionName;
  /** Whether it holds by the form of the problem, and not just on a sample. */
  readonly isProved?: boolean;
  readonly witness?: Witness;
  /** A case on which a conclusion fails or, from a family that has none, one that violates the assumption harmlessly. */
  readonly example?: Example;
  /** Without an example: how hard one was sought. */
  readonly attempts?: string;
}

export function checkOf({ assumption, violated, reason, witness, example, ...rest }: Result): AssumptionResult {
  if (!witness) return { assumption, violated, reason };
  const { statement, law } = example?.conclusion ?? conclusionsOf(assumption)[0];
  const conclusion = { statement, law, fails: fails(example), measured: example?.judgement.summary ?? rest.attempts };
  const [{ point, path, summary }, { reached, where, declared }] = [witness, rest];
  return { assumption, violated, where, declared, point, path, witness: summary, reached, reason, conclusion };
}

export function savedCaseOf({ assumption, witness, example }: Result, seed: number): SavedCase | undefined {
  if (!example) return undefined;
  const [{ setup }, control] = [example.compiled, example.control()];
  const findings = {
    law: example.conclusion.law,
    case: { witness: witness?.summary ?? '', conclusion: example.judgement.summary },
    control: control && { witness: control.witness()?.summary ?? '', conclusion: control.judgement.summary },
    // The other witnesses would need more of a port's answers than were recorded, or take long on a user's problem.
    breaks: control && !setup.port ? example.breaks() : undefined,
  };
  const pair = { case: setup, control: control?.compiled.setup };
  return { format: SAVED_CASE_FORMAT, assumption, seed, found: fails(example), ...pair, findings };
}
