// Whether equations cut out a manifold around one of their solutions, and which are to blame if they do not.
import { arbitraryVector } from '../../linalg/arbitrary.ts';
import { mapVector, maxAbs, scale, toVector } from '../../linalg/vector.ts';
import { levelSet, turning, unmet } from '../../manifolds/level-set.ts';
import type { Manifold } from '../../manifolds/manifold.ts';
import { Normals } from '../../manifolds/normals.ts';
import type { Split } from './split.ts';

/** Rounding places a double root no better than this, relatively. */
const DOUBLE_ROOT = Math.sqrt(Number.EPSILON);
/** Relative moves: one a little beyond that, and one whose square stands well clear of rounding. */
const MOVES = { short: 10 * DOUBLE_ROOT, long: 1e-3 };
/** Gradients that turn by this much within the short move are dependent, or zero, about there. Regular ones turn by 1e-7. */
const SHARP_TURN = 0.1;
/** An equation with less than this weight in a combination is not named as part of it. */
export const NEGLIGIBLE_WEIGHT = 1e-3;

/** The independent equations whose gradients make up that of equation j. */
export function sourcesOf(normals: Normals, j: number): number[] {
  const { gradients, units, independent } = normals;
  const weights = normals.multipliers(gradients[j]);
  return independent
    .filter((i) => Math.abs(weights[i]) * units[i] > NEGLIGIBLE_WEIGHT * units[j])
    .sort((a, b) => a - b);
}

/** The equations whose gradients lose rank at this solution, while they have it nearby. None at a regular point. */
export function singularAt(base: Manifold, { equationsAt }: Split, normals: Normals): number[] {
  const { x, space, equations, independent, separation } = normals;
  const largest = maxAbs(x) || 1;
  const probe = mapVector(arbitraryVector(x.length, 0), (entry, k) =>
    Math.abs(x[k]) > DOUBLE_ROOT * largest ? entry * x[k] : entry * largest,
  );
  const surface = levelSet(base, equationsAt, independent.length);
  const moved = (share: number, along = space.project(probe)): Normals =>
    surface.normalsAt(space.retract(scale(share, along)));
  const withSources = (among: Normals, culprits: number[]): number[] =>
    [...new Set(culprits.flatMap((j) => [...sourcesOf(among, j), j]))].sort((a, b) => a - b);

  const turns = turning(normals, moved(MOVES.short));
  const sharp = independent.filter((j) => turns[j] > SHARP_TURN);
  if (sharp.length > 0 && separation > NEGLIGIBLE_WEIGHT) return sharp;
  if (sharp.length > 0)
    return withSources(new Normals(x, space, equations, independent.length - 1), independent.slice(-1));
  if (independent.length === equations.values.length) return [];
  // An equation that only repeats the others goes on holding wherever they do.
  const nearby = surface.newton(moved(MOVES.long, normals.makeTangential(toVector(space.project(probe)))).x);
  return nearby ? withSources(normals, unmet(nearby)) : [];
}
