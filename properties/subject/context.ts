import { DEFAULT_ACCURACY } from '../../oracles/measure/tolerance.ts';
import { declaredIn, PORT_STEPS, type Declared } from '../../src/formats/declared.ts';
import type { FactorKind, ManifoldKind } from '../../src/manifolds/spec.ts';
import { knownKinds } from '../../src/registry/index.ts';
import type { StepName } from '../../src/solver/options.ts';
import type { Family } from '../geometry/cases.ts';
import type { Description } from './subject.ts';

/** What a subject has declared, as the probes need it. */
export interface Context extends Declared {
  readonly accuracy: number;
  readonly kinds: readonly ManifoldKind[];
  /** The kinds whose retraction is not declared first order. */
  readonly secondOrderKinds: readonly ManifoldKind[];
  readonly steps: readonly StepName[];
}

/** A product needs some kind to take its factors from. */
const usable = (kinds: ManifoldKind[]): ManifoldKind[] => (kinds.some((kind) => kind !== 'product') ? kinds : []);

/** @param accuracy Overrides the one that the subject declares. */
export function contextOf(description: Description, accuracy = description.accuracy ?? DEFAULT_ACCURACY): Context {
  const kinds = knownKinds().filter((kind) => description.manifolds.includes(kind));
  return {
    accuracy,
    ...declaredIn(description),
    kinds: usable(kinds),
    secondOrderKinds: usable(kinds.filter((kind) => !description.firstOrderRetractions?.includes(kind))),
    steps: PORT_STEPS.filter((step) => description.steps.includes(step)),
  };
}

export const familyOf = (variant: string, kinds: readonly ManifoldKind[]): Family => ({
  kind: variant as ManifoldKind,
  factorKinds: kinds.filter((kind): kind is FactorKind => kind !== 'product'),
});
