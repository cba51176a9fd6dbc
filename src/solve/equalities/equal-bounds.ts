// Two inequalities that are each other's negative, such as equal bounds, leave no interior. They are one equality.
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { EPSILON, scale, zeros, type Vector } from '../../linalg/vector.ts';
import type { Problem } from '../../riptrm/problem.ts';
import { genericPoint } from '../start/origins.ts';
import { keeping, placed } from './split.ts';

export interface Merged {
  readonly problem: Problem;
  /** The multipliers of the stated constraints, from those of `problem`. */
  statedMultipliers(y: Vector): Vector;
}

/** Two ways of writing one bound differ by the rounding of a few operations. */
const agree = (a: number, b: number): boolean => Object.is(a, b) || Math.abs(a - b) <= 16 * EPSILON * Math.abs(a);

/** The sets of constraints that are multiples of one function, told by their slopes and values at a few points. */
function multiples(problem: Problem): { sets: number[][]; factors: Vector } {
  const x = genericPoint(problem.manifold, 0);
  const values = problem.evaluate(x);
  const [factors, slopes] = [0, 1].map((seed) => values.jacobian(arbitraryVector(x.length, seed)));
  const isEquality = new Set(problem.equalities);
  function refined(sets: number[][], read: () => Vector): number[][] {
    const g = sets.length > 0 ? read() : zeros(0);
    const parts = sets.flatMap((set) => {
      const sorted = set.map((i) => ({ i, key: g[i] / factors[i] })).sort((a, b) => a.key - b.key);
      const runs: number[][] = [];
      sorted.forEach(({ i, key }, k) =>
        k > 0 && agree(key, sorted[k - 1].key) ? runs.at(-1)?.push(i) : runs.push([i]),
      );
      return runs;
    });
    const closesIn = (set: number[]): boolean =>
      set.some((i) => isEquality.has(i) || factors[i] < 0) && set.some((i) => isEquality.has(i) || factors[i] > 0);
    return parts.filter((set) => closesIn(set) && set.some((i) => !isEquality.has(i)));
  }
  const sloped = [...factors.keys()].filter((i) => Number.isFinite(slopes[i] / factors[i]));
  // At 0 a bound shows all its digits, however small it is. At −x, abs(x) is no longer x.
  const elsewhere = [0, -1].map((factor) => () => problem.evaluate(scale(factor, x)).constraints);
  return { sets: [() => values.constraints, () => slopes, ...elsewhere].reduce(refined, [sloped]), factors };
}

/** The problem with one equality for each such set. Undefined if there is none. */
export function mergeEqualBounds(problem: Problem): Merged | undefined {
  const { sets, factors } = multiples(problem);
  if (sets.length === 0) return undefined;
  const stated = new Set(problem.equalities);
  const leads = sets.map((set) => set.find((i) => stated.has(i)) ?? set[0]);
  const [equalities, merged] = [new Set([...stated, ...leads]), new Set(sets.flat())];
  const kept = [...factors.keys()].filter((i) => equalities.has(i) || !merged.has(i));
  return {
    problem: {
      manifold: problem.manifold,
      constraintCount: kept.length,
      equalities: [...kept.keys()].filter((k) => equalities.has(kept[k])),
      evaluate: (x) => keeping(problem.evaluate(x), kept),
      describeConstraint: (k) => problem.describeConstraint?.(kept[k]) ?? `constraint ${kept[k]}`,
    },
    statedMultipliers(own) {
      const y = placed(zeros(problem.constraintCount), kept, own);
      leads.forEach((lead, k) => {
        const opposite = sets[k].find((i) => factors[i] / factors[lead] < 0);
        if (y[lead] < 0 && !stated.has(lead) && opposite !== undefined)
          [y[lead], y[opposite]] = [0, (y[lead] * factors[lead]) / factors[opposite]];
      });
      return y;
    },
  };
}
