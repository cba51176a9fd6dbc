import { DEFAULT_ACCURACY, SINGLE_ACCURACY, type Accuracy } from '../../oracles/measure/tolerance.ts';
import { declaredIn, PORT_STEPS, type Declared } from '../../src/formats/declared.ts';
import type { ManifoldKind, ManifoldSpec } from '../../src/manifolds/spec.ts';
import { kindsIn, knownKinds, manifoldName } from '../../src/registry/index.ts';
import type { StepName } from '../../src/riptrm/options.ts';
import type { ManifoldFamily } from '../geometry/cases.ts';
import type { Description, OwnFunction, OwnManifold } from './subject.ts';

/** What a subject has declared, as the probes need it: its description with the defaults, and without unknown names. */
export interface Context extends Declared, Omit<Description, keyof Declared | 'accuracy'> {
  readonly accuracy: Accuracy;
  readonly kinds: readonly ManifoldKind[];
  /** The kinds whose retraction is declared first order, and the others. */
  readonly firstOrderKinds: readonly string[];
  readonly secondOrderKinds: readonly ManifoldKind[];
  readonly steps: readonly StepName[];
  readonly ownManifolds: readonly OwnManifold[];
  readonly ownFunctions: readonly OwnFunction[];
}

/** A product needs some kind to take its factors from. */
const usable = (kinds: ManifoldKind[]): ManifoldKind[] => (kinds.some((kind) => kind !== 'product') ? kinds : []);

/** @param error Overrides the accuracy that the subject declares. */
export function contextOf(description: Description, error = description.accuracy): Context {
  const { manifolds, precision, firstOrderRetractions: firstOrderKinds = [] } = description;
  const instances = description.instances?.length ? description.instances : undefined;
  const kindsWithout = (excluded: readonly string[]): ManifoldKind[] =>
    instances
      ? knownKinds().filter((kind) => instances.some((spec) => spec.kind === kind && isFreeOf(excluded, spec)))
      : usable(knownKinds().filter((kind) => manifolds.includes(kind) && !excluded.includes(kind)));
  return {
    ...description,
    accuracy: precision === 'single' ? { single: error ?? SINGLE_ACCURACY } : (error ?? DEFAULT_ACCURACY),
    kinds: kindsWithout([]),
    secondOrderKinds: kindsWithout(firstOrderKinds),
    firstOrderKinds,
    steps: PORT_STEPS.filter((step) => description.steps.includes(step)),
    instances,
    ownManifolds: description.ownManifolds ?? [],
    ownFunctions: description.ownFunctions ?? [],
    ...declaredIn({
      ...description,
      constraints: description.inequalities === false ? false : description.constraints,
    }),
  };
}

const isFreeOf = (kinds: readonly string[], spec: ManifoldSpec) => !kindsIn(spec).some((kind) => kinds.includes(kind));

export const isSecondOrder = (context: Context, manifold: ManifoldSpec) => isFreeOf(context.firstOrderKinds, manifold);

/** As if the subject had declared only its manifolds with a second-order retraction. */
export const secondOrderOnly = (context: Context): Context => ({
  ...context,
  kinds: context.secondOrderKinds,
  instances: context.instances?.filter((spec) => isSecondOrder(context, spec)),
});

/** A solver that names no step is taken to be first order, and is sent the commonest. */
export const stepsOf = ({ steps }: Context): readonly StepName[] => (steps.length > 0 ? steps : ['tcg']);

/** The manifolds of one variant. */
export const familyOf = (variant: string, { kinds, instances }: Context): ManifoldFamily => ({
  kind: variant as ManifoldKind,
  factorKinds: kinds.filter((kind) => kind !== 'product'),
  instances: instances?.filter(({ kind }) => kind === variant),
});

/** `euclidean` may state p = 1 or leave it out. */
const canonical = (spec: ManifoldSpec): string => manifoldName(spec).replace(/(euclidean\(\d+), 1\)/g, '$1)');

/** Whether the subject may be sent this manifold, if there is one. */
export const admits = ({ kinds, instances }: Context, manifold?: ManifoldSpec): boolean =>
  !manifold ||
  (instances?.some((spec) => canonical(spec) === canonical(manifold)) ??
    kindsIn(manifold).every((kind) => kinds.includes(kind)));
