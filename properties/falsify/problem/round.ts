// What every search is given for one start, and the run of the method from there, which is in the problem's own units.
import type { Witness } from '../../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import type { Random } from '../../../src/experiments/random.ts';
import { iterateRiptrm, type Parts } from '../../../src/large/riptrm.ts';
import { entrywise, mapVector, norm, type Vector } from '../../../src/linalg/vector.ts';
import { rescaled } from '../../../oracles/local/rescaled.ts';
import type { Form } from './formulas.ts';
import type { Work } from './local-search.ts';
import type { SearchPoint } from './search-point.ts';

export interface Round {
  readonly index: number;
  readonly start: SearchPoint;
  readonly first: SearchPoint;
  readonly form: Form;
  readonly random: Random;
  /** Absent if the start is not strictly feasible. */
  readonly run?: Run;
  /** That run, if it ends at a point that no earlier one has. */
  readonly limit?: Run;
  /** Whether it is neither shown to hold nor shown to be violated. */
  isOpen(name: AssumptionName): boolean;
  /** Whether it is open, or a witness at the end of a run would still tell more. */
  isWanted(name: AssumptionName): boolean;
  /** Measures a witness for each assumption that wants one, and says whether there was any. */
  offer(witnessOf: (name: AssumptionName) => Witness | false | undefined): boolean;
}

export interface Run {
  /** From the start. */
  readonly iterates: SearchPoint[];
  readonly end: SearchPoint;
  /** For each constraint, its part of the gradient at the end, beside the slope of f at the start. */
  readonly shares: Vector;
  readonly diverges: boolean;
}

/**
 * At the end of a run, a constraint this near may be active, and a share of the gradient this small may be zero. A run
 * that is cut short in a cusp is that far from its tip. A larger value only costs time.
 */
export const NEAR = 0.03;

/** A run has only to come near its limit, so μ falls fast and the inner loops are short. */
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
/** A run that has gone this many decades out has lost half of its digits, and is left. */
const DIVERGED = 8;
/** Up to this size every other run takes the exact step, which leaves a saddle sooner but factorises H each time. */
const MOST_EXACT = 30;

export function* runFrom(start: SearchPoint, index: number, parts?: Parts): Work<Run> {
  const isEuclidean = (k: number) =>
    start.scaled.geometry.factors.findLast((f) => f.offset <= k)?.spec.kind === 'euclidean';
  const units = mapVector(start.lengths, (length, k) => (isEuclidean(k) ? length : 1));
  const problem = rescaled(start.scaled.problem, {
    variables: mapVector(units, (unit) => 1 / unit),
    objective: 1 / (norm(start.slope(0)) || 1),
  });
  const mu0 = FIRST_MU[index % FIRST_MU.length];
  const step = start.x.length <= MOST_EXACT && index % 2 === 0 ? 'exact' : 'hybrid';
  let x = mapVector(start.x, (entry, k) => entry / units[k]);
  let y = mapVector(start.evaluation.constraints, (g) => mu0 / g);
  // Rescaling may round a start that is next to the boundary onto it.
  const isInside = problem.evaluate(x).constraints.every((g, i) => g > 0 && y[i] > 0);
  const iterates = [start];
  let [end, diverges] = [start, false];
  for (const { after } of isInside ? iterateRiptrm(problem, { x, y }, { ...OPTIONS, mu0, step }, parts) : []) {
    yield;
    if (after.iterate.x !== x) iterates.push((end = start.at(entrywise(units, after.iterate.x))));
    ({ x, y } = after.iterate);
    if ((diverges = end.decadesOut > start.decadesOut + DIVERGED)) break;
  }
  return { iterates, end, diverges, shares: mapVector(y, (multiplier, i) => multiplier * norm(end.slope(i + 1))) };
}
