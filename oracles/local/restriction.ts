// The curvatures of a form along the tangent vectors that are orthogonal to a span.
import { dot, type Vector } from '../../src/linalg/vector.ts';
import { once } from '../../src/once.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { Lanczos } from '../../src/oracle-linalg/lanczos.ts';
import type { Form } from '../measure/form.ts';
import { LANCZOS } from '../measure/tolerance.ts';
import { undecided, type Verdict } from '../measure/verdict.ts';
import { krylovAxes, leastOf, principalAxes, type Axes, type Curved } from '../products/axes.ts';
import { isAffordable, type Span } from './span.ts';

export type Search = Curved | 'none' | 'undecided';

export interface Restriction {
  /** A unit vector whose curvature is below `floor`. A long search settles for `none` below the lower level `lenient`. */
  below(floor: number, lenient?: number): Search;
  /** The least curvature, or the least that a search has met. Infinite if there is no direction, or was no search. */
  least(): number;
  /** Where a search used products alone: no curvature is below this, but for `LANCZOS.risk`. */
  bound(): number | undefined;
  /** Principal axes that carry all of v. From products, there are at most `count`. */
  axes(v: Vector, count: number): Axes;
}

/** Not the solver's, so that a direction which it overlooked is not overlooked here for the same reason. */
const SEED = 31;
/** Lanczos counts a curvature at the level as below it. */
const HAIR = 1e-300;
const STRIDE = 5;
/** In exact arithmetic Lanczos ends within the order of the form. Rounding delays it, but seldom by this factor. */
const DELAY = 10;

export const unsettled = (what: string): Verdict =>
  undecided(`${what} is not settled by Hessian products, and the problem is too large for the matrix`);

function fromAxes(axes: () => Axes): Restriction {
  const least = once(() => leastOf(axes()));
  return {
    below: (floor) => [least()].find((found) => found && found.curvature < floor) ?? 'none',
    least: () => least()?.curvature ?? Infinity,
    bound: () => undefined,
    axes,
  };
}

/** Lanczos's method on the projected form. A search goes on from where the one before it ended. */
export function lanczosOn({ order, iterate }: Form, { without }: Pick<Span, 'without'>) {
  const lanczos = new Lanczos({ size: order, apply: iterate, project: without }, { risk: LANCZOS.risk, seed: SEED });
  function advance(products: number): void {
    for (let k = 0; k < products && !lanczos.exhausted; k++) lanczos.advance();
  }
  /** Until the level is settled or `limit` products are spent. A comparison takes time too, so they grow rarer. */
  function settle(level: number, limit: number, isEnough = (): boolean => false): 'below' | 'above' | undefined {
    while (!lanczos.compare(level - HAIR) && !isEnough() && lanczos.products < limit && !lanczos.exhausted)
      advance(1 + lanczos.products / 64);
    return lanczos.compare(level - HAIR);
  }
  return { lanczos, advance, settle };
}

function fromProducts(form: Form, span: Span): Restriction {
  const run = once(() => lanczosOn(form, span));
  const mayWrite = isAffordable(form.order, form.order);
  const patience = LANCZOS.patience / span.cost;
  const limit = Math.min(LANCZOS.most, mayWrite ? DELAY * form.order : Infinity) / span.cost;
  const axes = (v: Vector, count: number): Axes => krylovAxes(form.apply, span.without, v, count);
  let [searched, witness, complete]: [boolean, Curved?, Restriction?] = [false];

  /** A level is often settled before the least curvature has many digits. */
  function refine(floor: number): void {
    const { lanczos, advance } = run();
    for (let spent = 0, before = lanczos.upperBound(); spent < LANCZOS.refining; spent += STRIDE) {
      advance(STRIDE);
      const least = lanczos.upperBound();
      if (!(before - least > LANCZOS.digits * Math.abs(least) + Math.abs(floor))) return;
      before = least;
    }
  }
  function search(floor: number, lenient: number): Search {
    const { lanczos, settle } = run();
    const isEnough = (): boolean => lanczos.products >= patience && lanczos.compare(lenient) === 'above';
    if (settle(floor, limit, isEnough)) refine(floor);
    const found = lanczos.compare(floor - HAIR);
    if (found !== 'below') return found === 'above' || isEnough() ? 'none' : 'undecided';
    // A no rests on this one product, and not on the recurrence.
    const direction = lanczos.eigenvector();
    witness = { curvature: dot(direction, form.apply(direction)), direction };
    if (witness.curvature < floor) return witness;
    return lenient < floor ? search(lenient, lenient) : 'undecided';
  }
  return {
    below(floor, lenient = floor) {
      searched = true;
      if (witness && witness.curvature < floor) return witness;
      const found = complete ? 'undecided' : search(floor, lenient);
      if (found !== 'undecided' || !mayWrite || Number.isNaN(run().lanczos.norm)) return found;
      // Curvatures that spread over many powers of ten need the vectors kept orthogonal.
      complete ??= fromAxes(once(() => axes(arbitraryVector(form.order, SEED), form.order)));
      return complete.below(floor);
    },
    least: () => complete?.least() ?? (searched ? run().lanczos.upperBound() : Infinity),
    bound: () => (searched && !complete ? run().lanczos.lowerBound() : undefined),
    axes,
  };
}

export function restrict(form: Form, span: Span): Restriction {
  const [{ matrix, order }, { basis }] = [form, span];
  return matrix && basis ? fromAxes(once(() => principalAxes(matrix, order, basis))) : fromProducts(form, span);
}
