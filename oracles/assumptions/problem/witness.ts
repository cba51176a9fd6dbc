import type { Curve } from '../evidence.ts';
import type { AssumptionName } from '../statements.ts';

/** What shows that a problem violates an assumption. It is measured from the point or path alone, whatever found that. */
export interface Witness {
  /** It only points to a violation: what it shows could also happen on a problem that has none. */
  readonly isSuspicion?: boolean;
  readonly summary: string;
  readonly point: number[];
  /** It ends at the point. */
  readonly path?: number[][];
  /** Where the path tends, if that is off the manifold. */
  readonly limit?: number[];
  /** The functions at fault: 0 for f, and i + 1 for g_i. */
  readonly functions: readonly number[];
  /** The way in which a singular point was left. */
  readonly direction?: number[];
  readonly curve?: Curve;
}

/** A witness for each assumption that one point or path may violate, measured when it is asked for. */
export type Witnesses = Partial<Record<AssumptionName, () => Witness | undefined>>;
