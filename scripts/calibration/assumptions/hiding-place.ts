// A random manifold with a hidden place on it, and the means to write a problem around that place in random units.
import { createRandom, type Random } from '../../../src/experiments/random.ts';
import { addScaled, combine, dot, mapVector, norm, scale, tabulate, type Vector } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import { tangentBasis } from '../../../src/manifolds/manifold.ts';
import type { ManifoldSpec } from '../../../src/manifolds/spec.ts';
import { genericPoint } from '../../../src/solve/start/origins.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';
import { PROBLEM_FORMAT } from '../../../src/formats/problem-file.ts';

export const whole = (random: Random, least: number, most: number): number =>
  Math.floor(random.uniform(least, most + 1));
export const oneOf = <Item>(random: Random, items: readonly Item[]): Item => items[whole(random, 0, items.length - 1)];

/** Each has a dimension of 3 or more. */
export const MANIFOLDS = {
  euclidean: (random) => ({ kind: 'euclidean', n: oneOf(random, [3, 4, 6, 10, 20]) }),
  sphere: (random) => ({ kind: 'sphere', n: whole(random, 4, 10) }),
  oblique: (random) => ({ kind: 'oblique', n: whole(random, 3, 4), p: 2 }),
  stiefel: (random) => ({ kind: 'stiefel', n: whole(random, 3, 5), p: 2 }),
  rotations: () => ({ kind: 'rotations', n: 3 }),
  positive: (random) => ({ kind: 'positive', n: whole(random, 3, 8) }),
  hyperbolic: (random) => ({ kind: 'hyperbolic', n: whole(random, 3, 6) }),
  spd: (random) => ({ kind: 'spd', n: whole(random, 2, 3) }),
  product: (random) => ({
    kind: 'product',
    factors: [
      { kind: 'sphere', n: 3 },
      { kind: 'euclidean', n: whole(random, 1, 4) },
    ],
  }),
  grassmann: (random) => ({ kind: 'grassmann', n: whole(random, 4, 5), p: 2 }),
  'fixed-rank': (random) => ({ kind: 'fixed-rank', n: 3, p: whole(random, 3, 4), rank: 2 }),
} satisfies Record<string, (random: Random) => ManifoldSpec>;

export type Home = keyof typeof MANIFOLDS;

export interface Written {
  readonly objective: string;
  readonly constraints?: readonly string[];
  readonly data?: Record<string, unknown>;
  /** A direction that the decoy walls must leave open. */
  readonly open?: Vector;
  readonly decoys?: false;
}

/**
 * Formulas may use `v`, the flat coordinates; `w`, their offset from the hidden place; and `u0` to `u2`, linear
 * functions of w with independent gradients there. Half of all scenes are badly scaled: f and each g by up to 1e6
 * either way, and Euclidean coordinates by up to 1e4.
 */
export function createHidingPlace(seed: number, homes: readonly Home[]) {
  const random = createRandom(seed);
  const manifold: ManifoldSpec = MANIFOLDS[oneOf(random, homes)](random);
  const solver = createManifold(manifold);
  const { size } = solver;
  const gaussian = (length = size): Vector => tabulate(length, () => random.normal());
  const unit = (a: Vector): Vector => scale(1 / norm(a), a);
  function drawPoint(): Vector {
    const space = solver.at(genericPoint(manifold, 0));
    const step = scale(
      manifold.kind === 'euclidean' ? 2 : 1.5 / Math.sqrt(solver.dimension),
      gaussian(solver.dimension),
    );
    const moved = (space.exp ?? space.retract)(combine(size, tangentBasis(solver, space), step));
    return projectPoint(manifold, moved) ?? moved;
  }
  const place = drawPoint();
  const isScaled = random.uniform(0, 1) < 0.5;
  const factor = (decades: number): number => (isScaled ? 10 ** random.uniform(-decades, decades) : 1);
  const units = tabulate(size, () => (manifold.kind === 'euclidean' ? factor(4) : 1));
  // Purely tangent ones would all vanish at every half-turn of a rotation, which is a violation of its own.
  const normals = [0, 1, 2].map(() => [
    ...addScaled(unit(solver.at(place).project(gaussian())), 0.3, unit(gaussian())),
  ]);

  function problem({ objective, constraints = [], data, open, decoys }: Written) {
    const walls = Array.from({ length: decoys === false ? 0 : whole(random, 0, 6) }, () => {
      const drawn = unit(gaussian());
      const normal = open ? addScaled(drawn, -dot(drawn, open), open) : drawn;
      const bend = open ? 0 : oneOf(random, [0, 0, 0.02]);
      return `${random.uniform(0.3, 3)} + dot([${normal.join()}], w)${bend ? ` - ${bend} * sumsq(w)` : ''}`;
    });
    const all = [...constraints, ...walls];
    return {
      format: PROBLEM_FORMAT,
      manifold,
      data: { ...data, place: [...place], units: [...units], a0: normals[0], a1: normals[1], a2: normals[2] },
      definitions: { v: 'vec(x) ./ units', w: 'v - place', u0: 'dot(a0, w)', u1: 'dot(a1, w)', u2: 'dot(a2, w)' },
      objective: `${factor(6)} * (${objective})`,
      constraints: random.permutation(all.length).map((k) => `${factor(6)} * (${all[k]})`),
      // It need not be feasible, and tells nothing of the hidden place.
      start: { x: [...mapVector(drawPoint(), (entry, k) => entry * units[k])] },
    };
  }
  return { random, manifold, place, gaussian, unit, drawPoint, problem };
}

export type HidingPlace = ReturnType<typeof createHidingPlace>;
