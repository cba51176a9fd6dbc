// min ‖b − B·z‖ over z ≥ 0, from products with B and Bᵀ. Steps of projected gradient choose a face, and conjugate
// gradients minimise on it (Moré and Toraldo, 1991). B's columns should be of about unit length.
import { add, addScaled, dot, mapVector, norm, scale, zeros, type Vector } from '../../src/linalg/vector.ts';
import type { LinearMap } from '../measure/form.ts';
import { ITERATIVE } from '../measure/tolerance.ts';
import { conjugateGradients } from '../local/krylov.ts';
import type { GramSolver } from '../local/gram.ts';

export interface Columns {
  readonly count: number;
  /** B·z */
  readonly combine: LinearMap;
  /** Bᵀ·r */
  readonly along: LinearMap;
  /** Whether this entry of z may be negative too. */
  isFree(k: number): boolean;
  /** For BᵀB. It is asked for only once a face has proved slow. */
  preconditioner(): GramSolver | undefined;
}

/** Each face is solved this far before it is chosen again. */
const FORCING = 1e-4;
const HALVINGS = 40;

export function boundedFit({ count, combine, along, isFree, preconditioner }: Columns, b: Vector, limit: number) {
  let [z, products] = [zeros(count), 0];
  /** Moves to the first point of the bent path that gains a tenth of what its slope promises. */
  function move(gains: Vector, direction: Vector): boolean {
    for (let halvings = 0; halvings < HALVINGS; halvings++, products++) {
      const step = mapVector(scale(2 ** -halvings, direction), (d, k) => (isFree(k) ? d : Math.max(d, -z[k])));
      const promised = dot(gains, step);
      if (!(promised > 0 && norm(combine(step)) ** 2 / 2 <= 0.9 * promised)) continue;
      z = add(z, step);
      return true;
    }
    return false;
  }
  function survey() {
    const residual = addScaled(b, -1, combine(z));
    const gains = along(residual);
    const open = mapVector(gains, (gain, k) => (isFree(k) || z[k] > 0 || gain > 0 ? 1 : 0));
    const onFace: LinearMap = (v) => mapVector(v, (entry, k) => open[k] && entry);
    const target = ITERATIVE.rounding * (norm(b) + norm(z)) + ITERATIVE.fit * norm(residual);
    products++;
    return { gains: onFace(gains), open, onFace, target };
  }
  let solver: GramSolver | undefined;
  let isSlow = false;
  while (products < limit) {
    const { gains, target } = survey();
    if (norm(gains) <= target || !move(gains, scale((norm(gains) / norm(combine(gains))) ** 2, gains)))
      return { z, converged: true };
    const face = survey();
    const aim = Math.max(face.target / 2, FORCING * norm(face.gains));
    const normal: LinearMap = (v) => face.onFace(along(combine(v)));
    const solved = conjugateGradients(
      normal,
      face.gains,
      aim,
      isSlow ? limit - products : ITERATIVE.quick,
      ITERATIVE.rounding,
      solver?.(face.open),
    );
    if (!isSlow && solved.end === 'limit') [isSlow, solver] = [true, preconditioner()];
    products += solved.products;
    if (solved.products > 0) move(face.gains, solved.x);
  }
  return { z, converged: false };
}
