// Runs of the method, which lead to the local solutions and to the ways out. Each is in the problem's own units.
import { remoteness } from '../../../oracles/assumptions/problem/remoteness.ts';
import { entrywise, mapVector, norm, type Vector } from '../../../src/linalg/vector.ts';
import { CHEAP_TO_FACTORISE } from '../../../src/solve/feasible-start.ts';
import { rescaled } from '../../../src/solve/rescaled.ts';
import { iterateRiptrm } from '../../../src/large/riptrm.ts';
import type { Work } from './descend.ts';
import type { SearchPoint } from './search-point.ts';

const OPTIONS = {
  tolerance: 1e-10,
  maxIterations: 250,
  maxRadius: 1e10,
  muFactor: 0.1,
  muPower: 1,
  complementarityForcing: 1,
};
/** A smaller barrier keeps a run nearer to its start, and so finds more of the local solutions. */
const FIRST_MU = [0.1, 1e-3, 1e-2];
/** A run that has gone this many decades out has escaped. */
const FAR = 8;
/** One inner loop that hardly ever ends. */
const HELD_MU = { gradientForcing: 1e-11, maxIterations: 80 };

export interface Run {
  /** The iterates, from the start. */
  readonly trail: SearchPoint[];
  readonly end: SearchPoint;
  /** For each constraint, its part of the gradient at the end, beside the slope of f at the start. */
  readonly shares: Vector;
  readonly escapes: boolean;
  /** Whether it escaped, or used all its iterations. */
  readonly isUnfinished: boolean;
  /** Whether an earlier run ended at the same place. */
  readonly isRepeat?: boolean;
}

export function* runFrom(start: SearchPoint, index: number, { holdsMu = false } = {}): Work<Run> {
  const { ground } = start;
  const { factors } = ground.geometry;
  const units = mapVector(start.lengths, (length, k) =>
    factors.findLast(({ offset }) => offset <= k)?.spec.kind === 'euclidean' ? length : 1,
  );
  const size = norm(start.slope(0)) || 1;
  const mu0 = FIRST_MU[index % FIRST_MU.length];
  const first = {
    x: mapVector(start.x, (entry, k) => entry / units[k]),
    y: mapVector(start.evaluation.constraints, (g) => mu0 / g),
  };
  const problem = rescaled(ground.problem, units, size);
  const step = start.x.length <= CHEAP_TO_FACTORISE / 5 && index % 2 === 0 ? 'exact' : 'hybrid';
  const limit = remoteness(ground.geometry, start.x) + FAR;
  const trail = [start];
  let [last, y, escapes, iterations] = [first.x, first.y, false, 0];
  // Rescaling may round a start that is next to a wall onto it.
  const isInside = problem.evaluate(first.x).constraints.every((g, i) => g > 0 && first.y[i] > 0);
  const options = { ...OPTIONS, ...(holdsMu && HELD_MU), mu0, step } as const;
  for (const { after, decision } of isInside ? iterateRiptrm(problem, first, options) : []) {
    yield;
    iterations++;
    if (holdsMu && decision === 'stop') break;
    y = after.iterate.y;
    if (after.iterate.x === last) continue;
    last = after.iterate.x;
    const x = entrywise(units, last);
    trail.push(ground.at(x));
    escapes = remoteness(ground.geometry, x) > limit;
    if (escapes) break;
  }
  const end = trail[trail.length - 1];
  const isUnfinished = escapes || iterations === options.maxIterations;
  return {
    trail,
    end,
    escapes,
    isUnfinished,
    shares: mapVector(y, (multiplier, i) => multiplier * norm(end.slope(i + 1))),
  };
}
