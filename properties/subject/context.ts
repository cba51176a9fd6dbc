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
      ? knownKinds().filter((kind) => instancesOf(instances, kind, excluded).length > 0)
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

const instancesOf = (instances: readonly ManifoldSpec[], kind: string, excluded: readonly string[]): ManifoldSpec[] =>
  instances.filter((spec) => spec.kind === kind && !kindsIn(spec).some((part) => excluded.includes(part)));

export const kindsOf = (context: Context, secondOrder = false): readonly ManifoldKind[] =>
  secondOrder ? context.secondOrderKinds : context.kinds;

/** The manifolds of one variant: all, or those with a second-order retraction. */
export function familyOf(variant: string, context: Context, secondOrder = false): ManifoldFamily {
  const { instances, firstOrderKinds } = context;
  return {
    kind: variant as ManifoldKind,
    factorKinds: kindsOf(context, secondOrder).filter((kind) => kind !== 'product'),
    instances: instances && instancesOf(instances, variant, secondOrder ? firstOrderKinds : []),
  };
}

export const isSecondOrder = ({ firstOrderKinds }: Context, manifold: ManifoldSpec): boolean =>
  !kindsIn(manifold).some((kind) => firstOrderKinds.includes(kind));

/** `euclidean` may state p = 1 or leave it out. */
const canonical = (spec: ManifoldSpec): string => manifoldName(spec).replace(/(euclidean\(\d+), 1\)/g, '$1)');

/** Whether the subject may be sent this manifold, if there is one. */
export const admits = ({ kinds, instances }: Context, manifold?: ManifoldSpec): boolean =>
  !manifold ||
  (instances?.some((spec) => canonical(spec) === canonical(manifold)) ??
    kindsIn(manifold).every((kind) => kinds.includes(kind)));
