import { areEqual } from '../../src/linalg/vector.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { pointScale } from '../geometry/points.ts';
import { claim, unlessBlind, type Verdict } from '../measure/verdict.ts';

/** Enough for any ordinary run, and a bound on memory for the rest. */
const REMEMBERED = { points: 2000, coordinates: 3e7 };

/** The points of a run. Short of convergence a solver may return any of them: the last, or the best by some measure. */
export class Visited {
  private readonly points: (readonly number[])[] = [];
  private complete = true;

  add(x: readonly number[]): void {
    if (this.points.length > 0 && areEqual(this.points[this.points.length - 1], x)) return;
    if (this.points.push(x) <= Math.min(REMEMBERED.points, REMEMBERED.coordinates / x.length)) return;
    this.points.shift();
    this.complete = false;
  }

  /** @param lastTrial Where the last iteration may have gone. */
  judge(geometry: Geometry, answer: number[], lastTrial: number[] | undefined, relative: number): Verdict {
    const known = lastTrial ? [...this.points, lastTrial] : this.points;
    const found = known.findLast((x) => geometry.separation(x, answer) <= relative * pointScale(x, answer));
    const sure = this.complete && known.length > 0;
    const holds = found !== undefined || (sure ? false : undefined);
    const verdict = claim('the final x', holds, 'a point that the run visited', answer);
    return unlessBlind(verdict, { allowed: 2 * relative, scale: 1 });
  }
}
