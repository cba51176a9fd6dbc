// The manifolds that the suite ships with, simplest first, and what follows from a manifold's definition.
import './kinds/euclidean.ts';
import './kinds/sphere.ts';
import './kinds/symmetric-and-skew.ts';
import './kinds/positive.ts';
import './kinds/hyperbolic.ts';
import './kinds/oblique.ts';
import './kinds/stiefel.ts';
import './kinds/grassmann.ts';
import './kinds/rotations.ts';
import './kinds/spd.ts';
import './kinds/fixed-rank.ts';

import type { FactorSpec, ManifoldKind, ManifoldSpec } from '../manifolds/spec.ts';
import { REGISTRY, type ManifoldDefinition } from './define.ts';
import type { Facts } from './facts.ts';

export const knownKinds = (): ManifoldKind[] => [...REGISTRY.keys(), 'product'] as ManifoldKind[];

export const definitionOf = (kind: string) => REGISTRY.get(kind) as ManifoldDefinition<object>;

type Definition = Pick<ManifoldDefinition<object>, 'shape' | 'facts' | 'drawPoint'>;
const ownDefinitions = new WeakMap<object, Definition>();

/** Gives this one object a definition, which no kind has. */
export const defineAs = (spec: object, definition: Definition): unknown => ownDefinitions.set(spec, definition);

export const definitionFor = (spec: FactorSpec): Definition => definitionOf(spec.kind) ?? ownDefinitions.get(spec);

const knownFacts = new Map<string, Facts>();

/** Equal manifolds of a kind share them, and so whatever they keep. */
export function factsOf(spec: FactorSpec): Facts {
  if (!REGISTRY.has(spec.kind)) return definitionFor(spec).facts(spec);
  const key = JSON.stringify(spec);
  return knownFacts.get(key) ?? (knownFacts.set(key, definitionFor(spec).facts(spec)).get(key) as Facts);
}

export const shapeOf = (spec: FactorSpec): [rows: number, columns: number] => definitionFor(spec).shape(spec);

/** The number of flat coordinates of a point. */
export function ambientSize(spec: ManifoldSpec): number {
  if (spec.kind === 'product') return spec.factors.reduce((total, factor) => total + ambientSize(factor), 0);
  const [rows, columns] = shapeOf(spec);
  return rows * columns;
}

/** A factor, and where its coordinates lie in a flat point. */
export interface PlacedFactor {
  readonly spec: FactorSpec;
  readonly offset: number;
  readonly size: number;
}

/** The factors in order, with nested products flattened. */
export function factorsOf(manifold: ManifoldSpec, placed: PlacedFactor[] = []): PlacedFactor[] {
  const last = placed.at(-1);
  if (manifold.kind === 'product') for (const factor of manifold.factors) factorsOf(factor, placed);
  else placed.push({ spec: manifold, offset: last ? last.offset + last.size : 0, size: ambientSize(manifold) });
  return placed;
}

/** For people: `sphere(3) × spd(2)`. */
export function manifoldName(spec: ManifoldSpec): string {
  if (spec.kind === 'product') {
    const names = spec.factors.map((factor) =>
      factor.kind === 'product' ? `(${manifoldName(factor)})` : manifoldName(factor),
    );
    // Four or more equal factors in a row are written as a power.
    const ends = [...names.keys()].filter((k) => names[k] !== names[k + 1]);
    const runs = ends.map((end, k) => names.slice((ends[k - 1] ?? -1) + 1, end + 1));
    return runs.flatMap((run) => (run.length < 4 ? run : `${run[0]}^${run.length}`)).join(' × ');
  }
  const sizes = Object.entries(spec).flatMap(([name, size]) =>
    typeof size !== 'number' ? [] : name.length === 1 ? size : `${name} ${size}`,
  );
  return sizes.length > 0 ? `${spec.kind}(${sizes.join(', ')})` : spec.kind;
}

/** Its own kind, and those of its factors. */
export const kindsIn = (manifold: ManifoldSpec): ManifoldKind[] => [
  ...new Set([manifold.kind, ...factorsOf(manifold).map(({ spec }) => spec.kind)]),
];
