// Geodesics and parallel transport as the solution of x′ = v, v′ = turn(v,v), w′ = turn(v,w).
import {
  add,
  addScaled,
  concatenate,
  partsOf,
  subtract,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../src/linalg/vector.ts';
import { Frame } from './frame.ts';
import { Geometry, type Factor } from './geometry.ts';

/** Substeps of the midpoint rule. Extrapolating all of them gives order 12. */
const SUBSTEPS = [2, 4, 6, 8, 10, 12];
/** The longest step, as a share of the reach, at which order 12 is exact to rounding. */
const LONGEST_STEP = 0.25;

/** One step of Gragg, Bulirsch and Stoer's extrapolation. It works on increments, which keeps short steps exact. */
function extrapolatedStep(rate: (state: Vector) => Vector, state: Vector, duration: number): Vector {
  const initialRate = rate(state);
  let row: Vector[] = [];
  SUBSTEPS.forEach((count, level) => {
    const h = duration / count;
    let previous = zeros(state.length);
    let current = addScaled(previous, h, initialRate);
    for (let k = 1; k < count; k++)
      [previous, current] = [current, addScaled(previous, 2 * h, rate(add(state, current)))];
    const next = [current];
    row.forEach((coarser, k) => {
      const gain = (count / SUBSTEPS[level - k - 1]) ** 2;
      next.push(addScaled(next[k], 1 / (gain - 1), subtract(next[k], coarser)));
    });
    row = next;
  });
  return add(state, row[row.length - 1]);
}

export function integrateFactor({ spec, facts: { turn } }: Factor, x: Vector, v: Vector, carried: Vector[]): Vector[] {
  if (!turn) return [add(x, v), ...carried];
  const count = 2 + carried.length;
  /** Each vector after the point turns with the velocity, which is the first of them. */
  const rate = (state: Vector): Vector => {
    const [point, ...vectors] = partsOf(state, count);
    const here = turn(point);
    return concatenate([vectors[0], ...vectors.map((w) => here(vectors[0], w))]);
  };
  const frame = Frame.forLengths(new Geometry(spec), x);
  const steps = Math.ceil(frame.length(v) / (LONGEST_STEP * frame.reach));
  let state = concatenate([x, v, ...carried]);
  for (let k = 0; k < steps; k++) state = extrapolatedStep(rate, state, 1 / steps);
  return partsOf(state, count).toSpliced(1, 1).map(toVector);
}

/** The end of the geodesic from x with velocity v, and then w, transported there in parallel. */
export function followGeodesic(geometry: Geometry, x: Numbers, v: Numbers, w?: Numbers): Vector[] {
  const ends = geometry.factors.map((factor) => {
    const [from, velocity, own] = [factor.of(x), factor.of(v), w && factor.of(w)];
    const [end, carried] = factor.facts.follow?.(from, velocity, own) ?? [];
    if (end && (carried || !own)) return carried ? [end, carried] : [end];
    return integrateFactor(factor, from, velocity, own ? [own] : []);
  });
  return ends[0].map((_, k) => concatenate(ends.map((end) => end[k])));
}
