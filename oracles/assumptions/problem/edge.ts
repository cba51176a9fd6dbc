// A witness that the least values of f lie on the edge of an incomplete manifold.
import { brief } from '../../../src/formats/certificate.ts';
import { column, timesTranspose } from '../../../src/linalg/matrix.ts';
import { addScaled, norm, padded, subtract, sum, type Numbers } from '../../../src/linalg/vector.ts';
import { singularSystem } from '../../../src/oracle-linalg/decompositions.ts';
import type { Problem } from '../../../src/riptrm/problem.ts';
import { Geometry } from '../../geometry/geometry.ts';
import { GROWTH } from '../../measure/tolerance.ts';
import { change, type Sample } from '../evidence.ts';
import { Reading } from './reading.ts';
import type { Witness } from './witness.ts';

/** Steps back from the edge, as shares of the room at the path's start. */
const WAYS_BACK = Array.from({ length: 24 }, (_, k) => 4 ** -k).flatMap((share) => [share, -share]);

const isLower = ({ values: a }: Reading, { values: b }: Reading): boolean =>
  a.value[0] + a.error[0] < b.value[0] - b.error[0];

/** The path is feasible and bounded, and f is lowest at its end. Its `limit` has a lower rank. */
export function leavesManifold(problem: Problem, path: readonly Numbers[]): Witness | undefined {
  const geometry = new Geometry(problem.manifold);
  const [first, last] = [path[0], path[path.length - 1]];
  const readings = path.map((x) => new Reading(problem, x));
  const end = readings[readings.length - 1];
  const isLeastAtEnd = isLower(end, readings[0]) && !readings.some((reading) => isLower(reading, end));
  if (!isLeastAtEnd || !readings.every(({ isInside }) => isInside)) return undefined;

  for (const { spec, facts, of, offset } of geometry.factors) {
    if (spec.kind !== 'fixed-rank') continue;
    const room = (x: Numbers): number => facts.edge?.(of(x)) ?? NaN;
    const widest = Math.max(...path.map(room));
    if (!(room(last) * GROWTH.explosive < widest)) continue;
    const { left, values, right } = singularSystem(of(last), spec.n);
    const [u, v] = [left, right].map((vectors) => column(vectors, values.length, spec.rank - 1));
    const lost = padded(geometry.size, offset, timesTranspose(u, v, 1));
    const limit = addScaled(last, -room(last), lost);
    // A minimum that is only near the edge shows as a lower value on the way back.
    const behind = WAYS_BACK.map((share) => new Reading(problem, addScaled(limit, share * widest, lost)));
    const lowest = [end, new Reading(problem, limit)];
    const mayBeFeasible = ({ values: { value, error } }: Reading) => value.every((g, j) => j === 0 || g >= -error[j]);
    if (behind.some((reading) => mayBeFeasible(reading) && lowest.every((other) => isLower(reading, other)))) continue;
    const points = path.map((x, k): Sample => [k, room(x)]);
    const length = sum(path.slice(1).map((x, k) => norm(subtract(x, path[k]))));
    const f = [first, last].map((x) => brief(readings[path.indexOf(x)].values.value[0]));
    return {
      summary: `Along a feasible path of length ${brief(length)}, f falls from ${f[0]} to ${f[1]} and singular value ${spec.rank} ${change(points)}: the limit has a lower rank.`,
      point: [...last],
      limit: [...limit],
      path: path.map((x) => [...x]),
      functions: [0],
      curve: { x: 'point of the path', y: `singular value ${spec.rank}`, scale: 'log', points },
    };
  }
  return undefined;
}
