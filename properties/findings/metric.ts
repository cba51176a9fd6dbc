// Whether a subject's metric is the one that its other operations imply.
import { HINT } from '../../oracles/measure/tolerance.ts';
import { dot, norm, scale } from '../../src/linalg/vector.ts';
import { arbitraryVector } from '../../src/oracle-linalg/arbitrary.ts';
import { optional, type CheckedSubject } from '../subject/checked.ts';
import type { Requests } from '../subject/subject.ts';

type At = Pick<Requests['inner'], 'manifold' | 'x'>;

/** The distance along the geodesic with velocity v, whose length is given, over what that length says. */
async function distanceRatio(at: At, v: number[], length: number, subject: CheckedSubject): Promise<number> {
  const z = await optional(subject.exp({ ...at, v: [...scale(HINT.geodesic / length, v)] }));
  return ((z && (await optional(subject.distance({ ...at, z })))) ?? NaN) / HINT.geodesic;
}

/** Whether the subject's gradient or, failing that, its distance is the one that its own metric implies. */
export async function agreesWithOwnMetric({ u, v, ...at }: Requests['inner'], subject: CheckedSubject) {
  const length = Math.sqrt(await subject.inner({ ...at, u: v, v }));
  const gradient = await optional(subject.gradient({ ...at, egrad: u }));
  if (!gradient) return Math.abs((await distanceRatio(at, v, length, subject)) - 1) <= HINT.agreement;
  const slope = await subject.inner({ ...at, u: gradient, v });
  return length > 0 && Math.abs(slope - dot(u, v)) <= HINT.agreement * norm(u) * norm(v);
}

/** The one factor by which `inner` exceeds the metric that both `gradient` and `distance` imply at these points, or NaN. */
export async function metricFactor(points: readonly At[], subject: CheckedSubject): Promise<number> {
  const factors: number[] = [];
  for (const { manifold, x } of points) {
    const at = { manifold, x };
    const egrad = await subject.project({ ...at, a: [...arbitraryVector(x.length, 0)] });
    const v = await optional(subject.gradient({ ...at, egrad }));
    if (!v) return NaN;
    const squared = await subject.inner({ ...at, u: v, v });
    factors.push(squared / dot(egrad, v), (await distanceRatio(at, v, Math.sqrt(squared), subject)) ** -2);
  }
  return factors.every((factor) => Math.abs(factor / factors[0] - 1) <= HINT.agreement) ? factors[0] : NaN;
}
