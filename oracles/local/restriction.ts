// The curvatures of a form along the tangent vectors that are orthogonal to a span.
import { multiply } from '../../src/linalg/matrix.ts';
import {
  accumulate,
  addScaled,
  combine,
  dot,
  norm,
  scale,
  subtract,
  unitVector,
  type Vector,
} from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { nonpositiveDirection } from '../../src/oracle-linalg/cholesky.ts';
import { symmetricEigen } from '../../src/oracle-linalg/decompositions.ts';
import { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import type { InPlaceMap } from '../../src/registry/facts.ts';
import { dotEach, matrixOf, nullSpace } from '../geometry/bases.ts';
import { DENSE, LANCZOS } from '../measure/tolerance.ts';
import { undecided, type Verdict } from '../measure/verdict.ts';
import type { Form } from './form.ts';
import type { LinearMap } from './linear.ts';
import { isAffordable, type Span } from './span.ts';

export interface Curved {
  readonly curvature: number;
  readonly direction: Vector;
}

/** The principal axes of a symmetric map on the span of an orthonormal basis. */
export function axesOn(apply: LinearMap, basis: readonly Vector[], size: number) {
  const { length } = basis;
  const { values, vectors } = symmetricEigen(matrixOf(apply, basis), length);
  const expand: LinearMap = (weights) => combine(size, basis, multiply(vectors, weights, length));
  const least: Curved | undefined =
    length > 0 ? { curvature: values[0], direction: expand(unitVector(length, 0)) } : undefined;
  /** The part of v along each axis. */
  const weigh: LinearMap = (v) => multiply(dotEach(basis, v), vectors, length);
  return { curvatures: values, least, expand, weigh };
}

export type Search = Curved | 'none' | 'undecided';

export interface Restriction {
  /** A unit vector whose curvature is below `floor`. From products, `none` rules out only those below `cleared`. */
  below(floor: number, cleared?: number): Search;
  /** The least curvature, or the least that a search has met. Infinite if there is no direction, or was no search. */
  least(): number;
  /** Where a search used products alone: no curvature is below this, but for `LANCZOS.risk`. */
  bound(): number | undefined;
}

/** A value is looked at again after so many products, since one alone may change it little. */
const STRIDE = 5;
/** In exact arithmetic Lanczos ends within the order of the form. Rounding delays it, but seldom by this factor. */
const DELAY = 10;

export const unsettled = (what: string): Verdict =>
  undecided(`${what} is not settled by Hessian products, and the problem is too large for the matrix`);

/** Lanczos's method on the projected form. A search goes on from where the one before it ended. */
export const lanczosOn = ({ order, iterate }: Form, project: InPlaceMap): Lanczos =>
  new Lanczos({ size: order, apply: iterate, project }, LANCZOS.risk);

/** The lower triangle of a symmetric map without leading zeros, unless it is too large to factorise. */
function envelopeOf(apply: LinearMap, order: number): Vector[] | undefined {
  const rows = [];
  for (let [k, entries, work] = [0, 0, 0]; k < order; k++) {
    const row = apply(unitVector(order, k));
    const first = row.findIndex((entry, j) => entry !== 0 || j === k);
    rows.push(row.slice(first, k + 1));
    if ((entries += k + 1 - first) > DENSE.entries || (work += (k - first) ** 2) > DENSE.work) return undefined;
  }
  return rows;
}

function fromProducts(form: Form, span: Span): Restriction {
  const [{ order, apply }, run] = [form, once(() => lanczosOn(form, span.without))];
  const limit = Math.min(LANCZOS.most, DELAY * order) / span.cost;
  let [searched, proved, witness]: [boolean, number, Curved?] = [false, -Infinity];

  /** A level is often settled before the least curvature has many digits. */
  function refine(floor: number): void {
    const lanczos = run();
    for (let spent = 0, before = lanczos.upperBound(); spent < LANCZOS.refining; spent += STRIDE) {
      lanczos.advance(STRIDE);
      const least = lanczos.upperBound();
      if (!(before - least > LANCZOS.digits * Math.abs(least) + Math.abs(floor))) return;
      before = least;
    }
  }
  /** A no rests on this one product, and not on what found the direction. */
  function confirmed(direction: Vector, floor: number): Curved | undefined {
    const curvature = dot(direction, apply(direction));
    return curvature < floor ? (witness = { curvature, direction }) : undefined;
  }
  /** Curvatures that crowd, or spread over many powers of ten, are left to a factorisation of the form less the level. */
  function factorise(level: number): Search {
    const rows = envelopeOf((v) => {
      const inside = span.without(v);
      return accumulate(subtract(v, inside), 1 / run().norm, span.without(addScaled(apply(inside), -level, inside)));
    }, order);
    if (!rows) return 'undecided';
    const direction = nonpositiveDirection(rows);
    const inside = direction && span.without(direction);
    if (inside) return confirmed(scale(1 / norm(inside), inside), level) ?? 'undecided';
    proved = Math.max(proved, level);
    return 'none';
  }
  return {
    below(floor, cleared = floor) {
      searched = true;
      if (witness && witness.curvature < floor) return witness;
      const lanczos = run();
      if (lanczos.settle(cleared, limit)) refine(cleared);
      const found = lanczos.compare(floor) === 'below' && confirmed(lanczos.eigenvector(), floor);
      if (found || lanczos.compare(cleared) === 'above') return found || 'none';
      return (order <= limit || isAffordable(order, order)) && lanczos.norm > 0 ? factorise(floor) : 'undecided';
    },
    least: () => (searched ? Math.min(run().upperBound(), witness?.curvature ?? Infinity) : Infinity),
    bound: () => (searched ? Math.max(proved, run().lowerBound()) : undefined),
  };
}

export function restrict(form: Form, span: Span): Restriction {
  const [{ matrix, apply, order }, { basis }] = [form, span];
  if (!matrix || !basis) return fromProducts(form, span);
  const axes = once(() => axesOn(apply, nullSpace(basis, order), order));
  return {
    below: (floor) => [axes().least].find((found) => found && found.curvature < floor) ?? 'none',
    least: () => axes().least?.curvature ?? Infinity,
    bound: () => undefined,
  };
}
