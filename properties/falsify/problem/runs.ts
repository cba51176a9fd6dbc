// Runs of the method, which lead to the local solutions and to the ways out. Each is in the problem's own units.
import { remoteness } from '../../../oracles/assumptions/problem/escape.ts';
import { entrywise, mapVector, norm, type Vector } from '../../../src/linalg/vector.ts';
import { CHEAP_TO_FACTORISE } from '../../../src/problems/feasible-start.ts';
import { rescaled } from '../../../src/problems/rescaled.ts';
import { iterateRiptrm } from '../../../src/solver/riptrm.ts';
import type { Work } from './descend.ts';
import type { SearchPoint } from './search-point.ts';

const OPTIONS = {
  tolerance: 1e-10,
  maxIterations: 250,
  maxRadius: 1e8,
  muFactor: 0.1,
  muPower: 1,
  complementarityForcing: 1,
};
/** A smaller barrier keeps a run nearer to its start, and so finds more of the local solutions. */
const FIRST_MU = [0.1, 1e-3, 1e-2];
/** A run that has gone this many decades out is left to `climb`. */
const FAR = 6;

export interface Run {
  /** The iterates, from the start. */
  readonly trail: SearchPoint[];
  readonly end: SearchPoint;
  /** For each constraint, its part of the gradient at the end, beside the slope of f at the start. */
  readonly shares: Vector;
  readonly escapes: boolean;
  /** Whether an earlier run ended at the same place. */
  readonly isRepeat?: boolean;
}

export function* runFrom(start: SearchPoint, index: number): Work<Run> {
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
  let [last, y, escapes] = [first.x, first.y, false];
  // Rescaling may round a start that is next to a wall onto it.
  const isInside = problem.evaluate(first.x).constraints.every((g, i) => g > 0 && first.y[i] > 0);
  for (const { after } of isInside ? iterateRiptrm(problem, first, { ...OPTIONS, mu0, step }) : []) {
    yield;
    y = after.iterate.y;
    if (after.iterate.x === last) continue;
    last = after.iterate.x;
    const x = entrywise(units, last);
    trail.push(ground.at(x));
    escapes = remoteness(ground.geometry, x) > limit;
    if (escapes) break;
  }
  const end = trail[trail.length - 1];
  return { trail, end, escapes, shares: mapVector(y, (multiplier, i) => multiplier * norm(end.slope(i + 1))) };
}
