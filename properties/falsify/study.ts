import type { Evidence } from '../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../oracles/assumptions/statements.ts';
import { evidenceOn } from '../../oracles/assumptions/suspicions.ts';
import { once } from '../../src/once.ts';
import { FAMILIES } from './families/index.ts';
import type { Conclusion, Judgement } from './family.ts';
import { sceneOf, type Scene } from './scene.ts';
import type { Pair } from './setup.ts';

/** One half of a pair, measured. */
export interface Side {
  readonly scene: Scene;
  readonly witness: Evidence | undefined;
  readonly judgement: Judgement;
}

/** A pair, with the conclusion that fails on its case, or else the first. The control is measured when asked for. */
export interface Study {
  readonly assumption: AssumptionName;
  readonly conclusion: Conclusion;
  readonly case: Side;
  control(): Side;
  /** Whether every conclusion passed on the case. */
  readonly intact: boolean;
}

/** The first conclusion that fails, or else the first. */
export function judgeAll(conclusions: readonly Conclusion[], scene: Scene) {
  const judged = conclusions.map((conclusion) => ({ conclusion, judgement: conclusion.judge(scene) }));
  const leading = judged.find(({ judgement }) => judgement.verdict.outcome === 'fail') ?? judged[0];
  return { ...leading, intact: judged.every(({ judgement }) => judgement.verdict.outcome === 'pass') };
}

export function study(assumption: AssumptionName, pair: Pair, place = 'the pair', accuracy = 0): Study {
  const { conclusions, witness = (scene: Scene) => evidenceOn(assumption, scene.run().history) } = FAMILIES[assumption];
  const scene = sceneOf(pair.case, `${place}, in "case"`, accuracy);
  const { conclusion, judgement, intact } = judgeAll(conclusions, scene);
  return {
    assumption,
    conclusion,
    case: { scene, witness: witness(scene), judgement },
    control: once(() => {
      const restored = sceneOf(pair.control, `${place}, in "control"`, accuracy);
      return { scene: restored, witness: witness(restored), judgement: conclusion.judge(restored) };
    }),
    intact,
  };
}

/**
 * - `counterexample`: the assumption is violated, a conclusion fails, and the control has neither fault.
 * - `intact`: the assumption is violated, and every conclusion holds, as it does in the control.
 * - `unclear`: the assumption is violated, but a conclusion or the control could not be settled.
 * - `not violated`: the case does not measurably violate the assumption.
 */
export type Standing = 'counterexample' | 'intact' | 'unclear' | 'not violated';

export function standingOf({ case: { witness, judgement }, control, intact }: Study): Standing {
  if (!witness?.violated) return 'not violated';
  if (!intact && judgement.verdict.outcome !== 'fail') return 'unclear';
  if (control().witness?.violated !== false || control().judgement.verdict.outcome !== 'pass') return 'unclear';
  return intact ? 'intact' : 'counterexample';
}
