// The points from which a start is searched for.
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { determinant } from '../../linalg/decompositions.ts';
import { identity } from '../../linalg/matrix.ts';
import { addScaled, allFinite, concatenate, mapVector, scale, type Vector } from '../../linalg/vector.ts';
import type { ManifoldSpec } from '../../manifolds/spec.ts';
import { factorsOf } from '../../registry/index.ts';
import { projectPoint } from '../../registry/nearest-point.ts';
import type { Problem } from '../../riptrm/problem.ts';

/** The search is local, so it is tried from several points: six sizes, each with one sign and with both. */
export const ATTEMPTS = 12;
/** The points that are drawn in place of one at which a function is not defined. In all they find eight unknown signs. */
const REDRAWS = 40;

/** A point of the manifold with no symmetry. Attempts differ in sign and size, because a function's domain is unknown. */
export function genericPoint(manifold: ManifoldSpec, attempt: number): Vector {
  const parts = factorsOf(manifold).map(({ spec, offset, size }) => {
    const signed = arbitraryVector(size, attempt + ATTEMPTS * offset);
    const positive = mapVector(signed, (entry) => 0.6 + 0.3 * entry);
    const spread = [1, 1, 10, 0.1, 1000, 0.001][Math.floor(attempt / 2) % 6];
    const nearIdentity = (): Vector => addScaled(identity(spec.n), 0.5 / spec.n, signed);
    let entries = attempt % 2 === 0 || spec.kind === 'positive' ? positive : signed;
    if (spec.kind === 'spd' || (spec.kind === 'symmetric' && attempt % 2 === 0)) entries = nearIdentity();
    if (spec.kind === 'rotations') {
      const sign = Math.sign(determinant(signed, spec.n));
      entries = mapVector(signed, (entry, k) => (k < spec.n ? sign * entry : entry));
    }
    const point = projectPoint(spec, scale(spec.kind === 'hyperbolic' ? Math.min(1, spread) : spread, entries));
    if (!point) throw new RangeError(`no generic point of ${spec.kind} was found`);
    return point;
  });
  return concatenate(parts);
}

/** The points to search from, each with the number of its attempt. */
export function* origins(manifold: ManifoldSpec, hint?: Vector): Generator<[number, Vector], void, void> {
  if (hint) yield [-1, hint];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) yield [attempt, genericPoint(manifold, attempt)];
}

/** More such points, at which every function has a value. For a domain that no formula describes. */
export function* redrawnOrigins(problem: Problem): Generator<[number, Vector], void, void> {
  function isDefined(x: Vector): boolean {
    const { objective, constraints } = problem.evaluate(x);
    return Number.isFinite(objective) && allFinite(constraints);
  }
  for (const [attempt, first] of origins(problem.manifold)) {
    if (isDefined(first)) continue;
    for (let draw = 1; draw <= REDRAWS; draw++) {
      // An odd attempt has both signs.
      const x = genericPoint(problem.manifold, (attempt | 1) + ATTEMPTS * (2 * draw + (attempt % 2)));
      if (!isDefined(x)) continue;
      yield [attempt, x];
      break;
    }
  }
}
