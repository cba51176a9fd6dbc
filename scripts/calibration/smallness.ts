import type { Counterexample } from '../../properties/runner/counterexample.ts';
import type { ManifoldSpec } from '../../src/manifolds/spec.ts';
import { ambientSize } from '../../src/registry/index.ts';

const MOST_COORDINATES = 4;
const MOST_DIGITS = 3;

/** The subject's own answer, and the end of a geodesic, are shown beside a case and are not part of it. */
const DERIVED = ['answer', 'z = exp_x(v)'];

function numbersIn(value: unknown): number[] {
  if (typeof value === 'number') return [value];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, entry]) => (DERIVED.includes(key) ? [] : numbersIn(entry)));
}

function coordinatesOf(input: unknown): number {
  const { manifold, x, c, y } = input as { manifold?: ManifoldSpec } & Partial<Record<'x' | 'c' | 'y', number[]>>;
  return manifold ? ambientSize(manifold) : (x ?? c ?? y ?? []).length;
}

/** Whether a shrunk case can be checked by hand. */
export function smallness({ input }: Counterexample, leastSize = MOST_COORDINATES) {
  return {
    few: coordinatesOf(input) <= leastSize,
    round: numbersIn(input).every((value) => Number(value.toPrecision(MOST_DIGITS)) === value),
  };
}
