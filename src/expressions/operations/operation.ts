import type { Vector } from '../../linalg/vector.ts';
import type { Random } from '../../functions/shake.ts';

/** One vector for each input of an operation; undefined where the input is a constant. */
export type PerInput = readonly (Vector | undefined)[];

/** An operation at one point. J is its Jacobian; each derivative is added to what its target holds. */
export interface Local {
  readonly value: Vector;
  /** out += J·tangents */
  push(tangents: PerInput, out: Vector): void;
  /** outs += Jᵀ·adjoint */
  pull(adjoint: Vector, outs: PerInput): void;
  /** What does outs += ∇²⟨adjoint, value⟩·tangents, for many tangents. Absent where the operation is linear. */
  curve?(adjoint: Vector): (tangents: PerInput, outs: PerInput) => void;
  /** A copy with other rounding errors, where shaking the whole inputs would be too slow or would show too little. */
  shaken?(random: Random): Operation;
}

/** out[to[k]] += weight·input[from[k]]. A missing list is 0, 1, 2, … */
export interface Route {
  readonly weight: number;
  readonly from?: Int32Array;
  readonly to?: Int32Array;
}

export type OfEntry = (t: number, index: number) => number;
/** A function of one number, with its first and second derivatives. */
export type Rule = readonly [value: OfEntry, first: OfEntry, second: OfEntry];

/** An operation that works entry by entry: it is linear, or applies a rule, or else multiplies its two inputs. */
export type Entrywise = { readonly routes: readonly Route[] } | { readonly rule?: Rule };

export type Operation = ((inputs: readonly Vector[]) => Local) & { readonly entrywise?: Entrywise };
