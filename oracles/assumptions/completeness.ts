import { brief } from '../../src/formats/certificate.ts';
import { column, timesTranspose } from '../../src/linalg/matrix.ts';
import { addScaled, padded, sum, type Numbers } from '../../src/linalg/vector.ts';
import { singularSystem } from '../../src/oracle-linalg/decompositions.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import { Geometry } from '../geometry/geometry.ts';
import { halvings } from '../measure/rate.ts';
import type { Assumption } from './assumption.ts';
import type { Sample, Witness } from './evidence.ts';
import { Reading } from './points/reading.ts';
import { change, keepsRising, valuesOf } from './runs/trends.ts';
import { GROWTH } from './thresholds.ts';

/** Steps back from the edge, as shares of the largest singular value that was lost: down to its rounding, 2^−48. */
const WAYS_BACK = halvings(1, 24).flatMap((root) => [root ** 2, -(root ** 2)]);

const lengthOf = (geometry: Geometry, path: readonly Numbers[]): string =>
  brief(sum(path.slice(1).map((x, k) => geometry.separation(path[k], x))));

const isLower = ({ values: a }: Reading, { values: b }: Reading): boolean =>
  a.value[0] + a.error[0] < b.value[0] - b.error[0];

/** That the path is feasible and bounded, that f is lowest at its end, and that its limit has a lower rank. */
export function leavesManifold(problem: Problem, path: readonly Numbers[]): Witness | undefined {
  const geometry = new Geometry(problem.manifold);
  const readings = path.map((x) => new Reading(problem, x));
  const [first, last] = [readings[0], readings[readings.length - 1]];
  if (!isLower(last, first) || readings.some((each) => isLower(each, last) || !each.isInside)) return undefined;

  for (const { spec, facts, of, offset } of geometry.factors) {
    const points = path.map((x, k): Sample => [k, facts.edge?.(of(x)) ?? NaN]);
    const [largest, left] = [Math.max(...valuesOf(points)), points[path.length - 1][1]];
    if (spec.kind !== 'fixed-rank' || !(left * GROWTH.explosive < largest)) continue;
    const system = singularSystem(of(last.x), spec.n);
    const [u, v] = [system.left, system.right].map((vectors) => column(vectors, system.values.length, spec.rank - 1));
    const lost = padded(geometry.size, offset, timesTranspose(u, v, 1));
    const limit = new Reading(problem, addScaled(last.x, -left, lost));
    // A minimum that is only near the edge shows as a lower value on the way back.
    const behind = WAYS_BACK.map((share) => new Reading(problem, addScaled(limit.x, share * largest, lost)));
    if (behind.some((each) => each.mayBeFeasible && isLower(each, last) && isLower(each, limit))) continue;
    const [from, to] = [first, last].map(({ values }) => brief(values.value[0]));
    return {
      summary: `Along a feasible path of length ${lengthOf(geometry, path)}, f falls from ${from} to ${to} and singular value ${spec.rank} ${change(points)}: the limit has a lower rank.`,
      point: [...last.x],
      limit: [...limit.x],
      path: path.map((x) => [...x]),
      curve: { x: 'point of the path', y: `singular value ${spec.rank}`, scale: 'log', points },
    };
  }
  return undefined;
}

export const completeness: Assumption = {
  source: 'Section 1',
  statement: 'The manifold is complete: a path of finite length cannot leave it.',
  inRun(run) {
    const { geometry } = run;
    // Only a manifold with an edge has a reach that can vanish.
    const records = geometry.factors.some(({ facts }) => facts.reach) ? run.records() : [];
    const points = records.map(({ index, x }): Sample => [index, geometry.reach(x)]);
    const curve = { x: 'iteration', y: 'room left to the edge of the manifold', scale: 'log', points } as const;
    if (records.length === 0) return { violated: false, summary: 'The manifold has no edge.', curve };
    const path = records.map(({ x }) => x);
    const shrinkage = Math.max(...valuesOf(points)) / geometry.reach(run.result?.x ?? path[path.length - 1]);
    const isSteady = keepsRising(run.trendIterates().map(({ x }) => -Math.log(geometry.reach(x))));
    const summary = `The room left to the matrices of lower rank ${change(points)}, along a path of length ${lengthOf(geometry, path)}.`;
    return { violated: shrinkage > (isSteady ? GROWTH.steady ** 3 : GROWTH.explosive), summary, curve };
  },
};
