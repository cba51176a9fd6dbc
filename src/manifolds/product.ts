import { concatenate, norm, padded, sum, type Vector } from '../linalg/vector.ts';
import { tangentBasis, type Manifold, type TangentSpace } from './manifold.ts';

/** The list, if no entry is missing. */
const complete = <Item>(items: (Item | undefined)[]): Item[] | undefined =>
  items.includes(undefined) ? undefined : (items as Item[]);

export function product(factors: readonly Manifold[]): Manifold {
  const sizes = factors.map(({ size }) => size);
  const offsets = sizes.map((_, k) => sum(sizes.slice(0, k)));
  const size = sum(sizes);
  const part = (a: Vector, k: number): Vector => a.subarray(offsets[k], offsets[k] + sizes[k]);
  const unary = (maps: ((a: Vector) => Vector)[]) => (a: Vector) => concatenate(maps.map((map, k) => map(part(a, k))));
  const binary = (maps: ((a: Vector, b: Vector) => Vector)[]) => (a: Vector, b: Vector) =>
    concatenate(maps.map((map, k) => map(part(a, k), part(b, k))));

  function at(x: Vector): TangentSpace {
    const spaces = factors.map((factor, k) => factor.at(part(x, k)));
    const exps = complete(spaces.map(({ exp }) => exp));
    const logs = complete(spaces.map(({ log }) => log));
    const distances = complete(spaces.map(({ distance }) => distance));
    const transports = complete(spaces.map(({ transport }) => transport));
    return {
      lower: spaces.some(({ lower }) => lower) ? unary(spaces.map(({ lower }) => lower ?? ((v) => v))) : undefined,
      project: unary(spaces.map(({ project }) => project)),
      gradient: unary(spaces.map(({ gradient }) => gradient)),
      hessian: (egrad) => binary(spaces.map((space, k) => space.hessian(part(egrad, k)))),
      retract: unary(spaces.map(({ retract }) => retract)),
      violation: () => norm(spaces.map((space) => space.violation())),
      basis: () =>
        spaces.flatMap((space, k) => tangentBasis(factors[k], space).map((v) => padded(size, offsets[k], v))),
      exp: exps && unary(exps),
      log: logs && unary(logs),
      distance: distances && ((z) => norm(distances.map((distance, k) => distance(part(z, k))))),
      transport: transports && binary(transports),
    };
  }

  return {
    size,
    dimension: sum(factors.map(({ dimension }) => dimension)),
    typicalDistance: norm(factors.map(({ typicalDistance }) => typicalDistance)),
    at,
  };
}
