// A law on a geometry that the subject itself defines. With no facts to go by, differences of its answers stand in.
import type { Outcome } from '../../oracles/measure/verdict.ts';
import type { Check } from '../../oracles/own/differences.ts';
import type { Numbers } from '../../src/linalg/vector.ts';
import type { LawId } from '../law.ts';
import type { MethodName } from '../subject/subject.ts';
import { BasePoint } from './base-point.ts';
import type { Steps, Walk } from './cases.ts';
import type { Premise } from './foundations.ts';

/** A case, with its point found. */
export interface PlacedCase extends Walk {
  readonly base: BasePoint;
  /** The longest step that a retraction may be asked for here, by length in the metric. */
  readonly room: number;
  /** Names what a reader needs in order to check a failure. */
  show(values: Record<string, Numbers | number>): void;
  /** How another law fares on a few fixed cases. */
  outcomeOf(other: Measurement): Promise<Outcome>;
}

export interface Measurement {
  readonly id: LawId;
  /** The methods that it needs. An error in the first breaks it. */
  readonly needs: readonly [MethodName, ...MethodName[]];
  /** Its cases on each variant, in a default run. Each takes dozens of requests; `calibrate -- own` shows their power. */
  readonly cases: number;
  /** Whether it is the law that answers for a function's value at a given point. */
  readonly coversValue?: boolean;
  /** Default: long. */
  readonly steps?: Steps;
  /** It is not judged on a manifold where one of these fails. */
  readonly after: readonly Measurement[];
  /** What must hold at the case's point for a failure to count. Default: all. */
  readonly presumes?: readonly Premise[];
  measure(placed: PlacedCase): Promise<Check[]>;
}
