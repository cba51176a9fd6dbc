import { add, mapVector, type Vector } from '../../linalg/vector.ts';
import type { TermSizes } from '../../riptrm/problem.ts';
import type { Random } from '../../functions/shake.ts';

/** One vector for each input of an operation; undefined where the input is a constant. */
export type PerInput = readonly (Vector | undefined)[];

/** `TermSizes`, entry by entry. `slope` bounds the gradient itself, without the errors that reach it. */
export type Sizes = Record<keyof TermSizes | 'slope', Vector>;

/** An operation at one point. J is its Jacobian; each derivative is added to what its target holds. */
export interface Local {
  readonly value: Vector;
  /** out += J·tangents */
  push(tangents: PerInput, out: Vector): void;
  /** outs += Jᵀ·adjoint */
  pull(adjoint: Vector, outs: PerInput): void;
  /** What does outs += ∇²⟨adjoint, value⟩·tangents, for many tangents. Absent where the operation is linear. */
  curve?(adjoint: Vector): (tangents: PerInput, outs: PerInput) => void;
  sizes(inputs: readonly Sizes[]): Sizes;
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

export const magnitudes = (a: Vector): Vector => mapVector(a, Math.abs);

const ORDERS = ['value', 'slope', 'gradient', 'hessian'] as const;
export const mapSizes = (part: (order: keyof Sizes) => Vector): Sizes =>
  Object.fromEntries(ORDERS.map((order) => [order, part(order)])) as Sizes;

/** A bilinear map of two sets of inputs. */
export type Form = (a: Vector[], b: Vector[]) => Vector;

/**
 * The chain rule on magnitudes. `first` and `second` apply the first and second derivatives with every
 * sign made positive. An error in an input's value reaches the gradient through the second derivative.
 * No product has two errors in it: that would square the bound at each level of a formula.
 */
export function chainSizes(value: Vector, first: (a: Vector[]) => Vector, second?: Form): Local['sizes'] {
  return (inputs) => {
    const [values, slopes, gradients, hessians] = ORDERS.map((order) => inputs.map((sizes) => sizes[order]));
    return {
      value: first(values).map((size, i) => Math.max(size, Math.abs(value[i]))),
      slope: first(slopes),
      gradient: second ? add(first(gradients), second(values, slopes)) : first(gradients),
      hessian: second ? add(first(hessians), second(gradients, slopes)) : first(hessians),
    };
  };
}

/** For a value that is quadratic in its inputs `at`, so that `second` gives the first derivative too. */
export const quadraticSizes = (value: Vector, at: Vector[], second: Form): Local['sizes'] =>
  chainSizes(value, (p) => second(p, at.map(magnitudes)), second);
