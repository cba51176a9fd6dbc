// What every search is given for one start, and the run from there, by the rules of `solve`.
import type { Witness } from '../../../oracles/assumptions/evidence.ts';
import type { AssumptionName } from '../../../oracles/assumptions/index.ts';
import type { Random } from '../../../src/experiments/random.ts';
import { entrywise, mapVector, norm, type Vector } from '../../../src/linalg/vector.ts';
import type { Iterate } from '../../../src/riptrm/iterate.ts';
import { Run as SolverRun } from '../../../src/solve/iterate.ts';
import type { Stated } from '../../../src/solve/rules.ts';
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
  /** The constraints whose value and multiplier both fall with μ, as at a degenerate one (Tapia's indicators). */
  readonly vanishing: number[];
  readonly diverges: boolean;
}

/**
 * At the end of a run, a constraint this near may be active, and a share of the gradient this small may be zero. A run
 * that is cut short in a cusp is that far from its tip. A larger value only costs time.
 */
export const NEAR = 0.03;

/** Ten times what a run that converges usually takes. */
const MOST_ITERATIONS = 250;

/** A smaller barrier keeps a run nearer to its start, and so finds more of the local solutions. */
const FIRST_MU = [0.1, 1e-3, 1e-2];
/** A run that has gone this many decades out has lost half of its digits, and is left. */
const DIVERGED = 8;
/** While μ falls a hundredfold, a degenerate constraint and its multiplier fall tenfold. Either keeps still at another. */
const TREND = { mu: 100, fall: 1.5 };

export function* runFrom(start: SearchPoint, index: number, stated?: Stated): Work<Run> {
  const slope = norm(start.slope(0)) || 1;
  const options = { mu0: slope * FIRST_MU[index % FIRST_MU.length], maxIterations: MOST_ITERATIONS, ...stated };
  const run = new SolverRun(start.scaled.problem, start.x, undefined, options);
  const [iterates, states] = [[start], [{ iterate: run.first.iterate, mu: options.mu0 }]];
  let [end, diverges] = [start, false];
  for (const { reduced, iteration } of run.passes()) {
    yield;
    if (iteration.decision !== 'accept') continue;
    iterates.push((end = start.at(entrywise(reduced.units, iteration.after.iterate.x))));
    states.push(iteration.after);
    if ((diverges = end.decadesOut > start.decadesOut + DIVERGED)) break;
  }
  const { iterate: last, mu } = states[states.length - 1];
  const earlier = states.findLast((state) => state.mu > TREND.mu * mu)?.iterate;
  const falls = (of: (at: Iterate) => number): boolean => !earlier || TREND.fall * of(last) < of(earlier);
  const vanishing = end
    .constraints()
    .filter((j) => falls((at) => at.y[j - 1]) && falls((at) => at.values.constraints[j - 1]));
  const shares = mapVector(last.y, (y, i) => (y * norm(end.slope(i + 1))) / slope);
  return { iterates, end, diverges, shares, vanishing };
}
