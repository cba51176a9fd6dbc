import { InputError } from '../formats/input-error.ts';
import type { Numbers, Vector } from '../linalg/vector.ts';
import type { ManifoldSpec } from '../manifolds/spec.ts';
import type { Facts } from './facts.ts';

/** Named choices, from which a case is built. A failure shrinks towards the first option, and towards zero. */
export interface Choices {
  /** Choices whose names cannot clash with these. */
  within(name: string | number): Choices;
  /** A whole number from 0 to `most`. */
  size(name: string, most: number): number;
  /** Options come simplest first; repeat one to make it likelier. */
  pick<Option>(name: string, options: readonly Option[]): Option;
  /** A matrix of numbers from −3 to 3 with at most two decimals. */
  numbers(name: string, rows: number, columns?: number): Vector;
  /** Anywhere between two bounds, evenly in the logarithm. It shrinks towards 1, and to few digits. */
  magnitude(name: string, least: number, most: number, leastInSingle?: number): number;
}

/** `mild` points are well conditioned, for problems that must be solved with a wide margin; `poor` ones lie near an edge, or far out. */
export type Conditioning = 'mild' | 'varied' | 'poor';

/** All that the suite knows of a kind of manifold. It shares nothing with any solver's account of it. */
export interface ManifoldDefinition<Sizes = Record<string, number>> {
  readonly kind: string;
  /** The whole numbers that a manifold of this kind is stated with, each at the least that has a dimension. */
  readonly least: Sizes;
  /** The sizes that may be left out. */
  readonly optional?: readonly string[];
  /** The size that does not fit the others, and why. */
  misfit?(sizes: Sizes): [size: string, reason: string] | undefined;
  /** Of a point. Its coordinates go row by row. */
  shape(sizes: Sizes): [rows: number, columns: number];
  facts(sizes: Sizes): Facts;
  /** Sizes up to about `room` above the least. Default: each by itself. */
  drawSizes?(draw: Choices, room: number): Sizes;
  /** Sizes at which a point has at least so many coordinates, and not far more. Without it, no large case is drawn. */
  sizesFor?(coordinates: number): Sizes;
  drawPoint(draw: Choices, sizes: Sizes, conditioning: Conditioning): Numbers;
}

/** Simplest first. It is one for the whole process, since a user's module may load its own copy of this package. */
export const REGISTRY = ((globalThis as Record<symbol, unknown>)[Symbol.for('riptrm.manifolds')] ??= new Map()) as Map<
  string,
  ManifoldDefinition<unknown>
>;

/**
 * Adds a kind of manifold to the suite, unless it has one of that name.
 *
 * @returns What tells a manifold of this kind from others, and gives its sizes.
 */
export function defineManifold<Sizes extends object>(
  definition: ManifoldDefinition<Sizes>,
): (manifold: ManifoldSpec) => Sizes | undefined {
  const { kind, least } = definition;
  const place = `defineManifold(${JSON.stringify(kind)})`;
  if (!/^[a-z][\w-]*$/.test(kind ?? '') || ['product', 'own', 'all'].includes(kind))
    throw new InputError(place, '"kind" must be a new name in lower case');
  const missing = (['shape', 'facts', 'drawPoint'] as const).find((field) => typeof definition[field] !== 'function');
  if (missing || typeof least !== 'object') throw new InputError(place, `field "${missing ?? 'least'}" is missing`);
  if (!REGISTRY.has(kind)) REGISTRY.set(kind, definition);
  return (manifold) => (manifold.kind === kind ? (manifold as Sizes) : undefined);
}
