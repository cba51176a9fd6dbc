// What every hunt is given for one start, and what they share. Function 0 is f, and i + 1 is g_i.
import { remoteness } from '../../../oracles/assumptions/problem/remoteness.ts';
import type { Witnesses } from '../../../oracles/assumptions/problem/witness.ts';
import type { AssumptionName } from '../../../oracles/assumptions/statements.ts';
import type { Random } from '../../../src/experiments/random.ts';
import { mapVector, type Vector } from '../../../src/linalg/vector.ts';
import { type Attempt, type Work } from './descend.ts';
import type { Form } from './formulas.ts';
import type { Run } from './runs.ts';
import type { SearchPoint } from './search-point.ts';

export interface Round {
  readonly index: number;
  readonly start: SearchPoint;
  readonly first: SearchPoint;
  readonly form: Form;
  readonly random: Random;
  /** The method's run from the start, if that is strictly feasible. It is made once. */
  run(): Work<Run | undefined>;
  /** Whether it is neither shown to hold nor shown to be violated. */
  isOpen(name: AssumptionName): boolean;
  /** Whether it is open, or a witness at the end of a run would still tell more. */
  isWanted(name: AssumptionName): boolean;
  /** Takes the witnesses that hold, and says whether any did. */
  offer(witnesses: Witnesses): boolean;
}

/** A measure below this is worth showing to a witness, since the search's account of rounding is rough. */
export const PROMISING = 1e-7;
/** Beyond so many decades from its start a point has run off along an asymptote, where all is rounding. */
const ASTRAY = 7;

/** At the end of a run, a constraint this near may be active, and a share of the gradient this small may be zero. */
export const NEAR = 0.03;

export const pick = <Item>(items: readonly Item[], random: Random): Item =>
  items[Math.floor(random.uniform(0, items.length))];
export const constraintsOf = (site: SearchPoint): number[] => Array.from(site.evaluation.constraints, (_, i) => i + 1);

/** The point in short decimals, then with only its tiny coordinates put to 0: a search nears 0, and never gets there. */
export function tidied({ x, lengths }: SearchPoint): Vector[] {
  const rounded = (digits: number, all: boolean): Vector =>
    mapVector(x, (entry, k) =>
      Math.abs(entry) < 10 ** -digits * (lengths[k] || 1) ? 0 : all ? Number(entry.toPrecision(digits)) : entry,
    );
  return [rounded(3, true), rounded(5, true), rounded(13, false), rounded(8, false), rounded(4, false), x];
}

export const isPromising = (from: SearchPoint, { site, measure }: Attempt): boolean =>
  measure < PROMISING && remoteness(site.ground.geometry, site.x) < remoteness(site.ground.geometry, from.x) + ASTRAY;

/** The constraints whose gradients are not constant. */
export function curvedOf({ start, form }: Pick<Round, 'start' | 'form'>): number[] {
  const isFlat = start.ground.geometry.factors.every(({ facts }) => !facts.turn);
  return constraintsOf(start).filter((j) => !isFlat || !(form.degrees[j] <= 1));
}
