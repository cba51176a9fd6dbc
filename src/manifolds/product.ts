import { copyInto, norm, padded, sum, toVector, type Vector } from '../linalg/vector.ts';
import { tangentBasis, writable, type Manifold, type TangentSpace } from './manifold.ts';

/** The list, if no entry is missing. */
const complete = <Item>(items: (Item | undefined)[]): Item[] | undefined =>
  items.includes(undefined) ? undefined : (items as Item[]);

export function product(factors: readonly Manifold[]): Manifold {
  const sizes = factors.map(({ size }) => size);
  const offsets = [0];
  for (const [k, own] of sizes.entries()) offsets.push(offsets[k] + own);
  const size = sum(sizes);
  const part = (a: Vector, k: number): Vector => a.subarray(offsets[k], offsets[k] + sizes[k]);
  /** Each factor's map, applied to its part of `out`, which it may overwrite. */
  function inPlace(out: Vector, map: (own: Vector, k: number) => Vector): Vector {
    for (let k = 0; k < factors.length; k++) {
      const own = part(out, k);
      copyInto(own, map(own, k));
    }
    return out;
  }
  const unary = (maps: ((a: Vector) => Vector)[]) => (a: Vector) => inPlace(toVector(a), (own, k) => maps[k](own));

  function at(x: Vector): TangentSpace {
    const spaces = factors.map((factor, k) => factor.at(part(x, k)));
    const exps = complete(spaces.map(({ exp }) => exp));
    const logs = complete(spaces.map(({ log }) => log));
    const distances = complete(spaces.map(({ distance }) => distance));
    const transports = complete(spaces.map(({ transport }) => transport));
    const metrics = spaces.flatMap(({ lower }, k) => (lower ? { lower, k } : []));
    function lower(v: Vector): Vector {
      const out = toVector(v);
      for (const metric of metrics) out.set(metric.lower(part(v, metric.k)), offsets[metric.k]);
      return out;
    }
    return {
      lower: metrics.length > 0 ? lower : undefined,
      project: (a, overwrite) => inPlace(writable(a, overwrite), (own, k) => spaces[k].project(own, true)),
      gradient: unary(spaces.map(({ gradient }) => gradient)),
      hessian(egrad) {
        const converts = spaces.map((space, k) => space.hessian(part(egrad, k)));
        return (ehess, v, overwrite) =>
          inPlace(writable(ehess, overwrite), (own, k) => converts[k](own, part(v, k), true));
      },
      retract: unary(spaces.map(({ retract }) => retract)),
      violation: () => norm(spaces.map((space) => space.violation())),
      basis: () =>
        spaces.flatMap((space, k) => tangentBasis(factors[k], space).map((v) => padded(size, offsets[k], v))),
      exp: exps && unary(exps),
      log: logs && unary(logs),
      distance: distances && ((z) => norm(distances.map((distance, k) => distance(part(z, k))))),
      transport: transports && ((v, w) => inPlace(toVector(v), (own, k) => transports[k](own, part(w, k)))),
    };
  }

  return {
    size,
    dimension: sum(factors.map(({ dimension }) => dimension)),
    typicalDistance: norm(factors.map(({ typicalDistance }) => typicalDistance)),
    at,
  };
}
