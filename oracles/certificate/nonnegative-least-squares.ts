// min ‖b − Σ y_j a_j‖ over y ≥ 0, by the active-set method of Lawson and Hanson (1974), with an updated QR factorisation.
import { UpdatedQr } from '../../src/linalg/updated-qr.ts';
import { combine, dot, EPSILON, norm, subtract, zeros, type Vector } from '../../src/linalg/vector.ts';

/** A column with less than this share outside the span of others is left out: its weight would keep under six digits. */
const REDUNDANT = 1e-10;

/** Moves y to the members' best non-negative fit, and drops each member whose weight reaches zero on the way. */
function settle(used: UpdatedQr, y: Vector, target: Vector, isFree: readonly boolean[]): void {
  for (;;) {
    const fit = used.fit(target).weights;
    const shares = used.members.map((j, k) => (isFree[j] || fit[k] > 0 ? Infinity : y[j] / (y[j] - fit[k]) || 0));
    const share = shares.reduce((least, value) => Math.min(least, value), Infinity);
    used.members.forEach((j, k) => (y[j] = share > 1 ? fit[k] : y[j] + share * (fit[k] - y[j])));
    if (share > 1) return;
    const blocking = shares.indexOf(share);
    y[used.members[blocking]] = 0;
    used.remove(blocking);
  }
}

/** The weight of a column that `isFree` may have either sign. */
export function nonnegativeLeastSquares(
  columns: readonly Vector[],
  target: Vector,
  isFree: readonly boolean[] = [],
): Vector {
  const y = zeros(columns.length);
  const used = new UpdatedQr();
  const lengths = columns.map(norm);
  const noise = EPSILON * norm(target);
  let residual = target;
  for (;;) {
    const slopes = columns.map((column, j) => (y[j] === 0 && dot(column, residual) / lengths[j]) || 0);
    const gains = slopes.map((slope, j) => (isFree[j] ? Math.abs(slope) : slope));
    const promising = [...gains.keys()].filter((j) => gains[j] > noise).sort((i, j) => gains[j] - gains[i]);
    // Several columns enter at once, which saves most passes over the matrix. At least one of them stays.
    let room = 1 + Math.floor(used.members.length / 4);
    for (const j of promising) if (room > 0 && used.add(j, columns[j], REDUNDANT)) room--;
    settle(used, y, target, isFree);
    const next = subtract(target, combine(target.length, columns, y));
    if (!(norm(next) < norm(residual))) return y;
    residual = next;
  }
}
