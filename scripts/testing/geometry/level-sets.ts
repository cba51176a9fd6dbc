// Generated level sets as a kind of manifold: quadrics through a point of a built-in manifold. The facts come from the
// base's facts and the quadrics' matrices, and share nothing with the solver's level sets.
import { basesOf } from '../../../oracles/geometry/bases.ts';
import { Frame } from '../../../oracles/geometry/frame.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { arbitraryVector } from '../../../src/linalg/arbitrary.ts';
import { invert } from '../../../src/linalg/decompositions.ts';
import { multiply, symmetricPart, timesTranspose } from '../../../src/linalg/matrix.ts';
import {
  add,
  combine,
  concatenate,
  dot,
  mapVector,
  maxAbs,
  norm,
  scale,
  subtract,
  toVector,
  zeros,
  type Numbers,
  type Vector,
} from '../../../src/linalg/vector.ts';
import type { FactorSpec } from '../../../src/manifolds/spec.ts';
import { defineManifold } from '../../../src/registry/define.ts';
import type { Facts } from '../../../src/registry/facts.ts';
import { factsOf } from '../../../src/registry/index.ts';
import { projectPoint } from '../../../src/registry/nearest-point.ts';

/** Each with a point. They are flat, curved, of another metric, and both. */
const BASES: [FactorSpec, number[]][] = [
  [{ kind: 'euclidean', n: 3 }, [1, 0, -1]],
  [{ kind: 'sphere', n: 4 }, [0.5, 0.5, 0.5, 0.5]],
  [{ kind: 'positive', n: 4 }, [1, 2, 1.5, 1]],
  [{ kind: 'spd', n: 2 }, [2, 0.5, 0.5, 1]],
  [{ kind: 'hyperbolic', n: 3 }, [1.25, 0.75, 0, 0]],
  [{ kind: 'stiefel', n: 3, p: 2 }, [1, 0, 0, 0.6, 0, 0.8]],
];

export interface LevelSetSizes {
  readonly base: number;
  readonly equations: number;
  readonly seed: number;
}

/** h_j(x) = b_j·u + uᵀA_j u, with u = x − centre. */
export function quadricsOf({ base, equations, seed }: LevelSetSizes) {
  const [manifold, centre] = BASES[base - 1];
  const n = centre.length;
  const { duals } = basesOf(new Geometry(manifold).factors[0], toVector(centre));
  const quadrics = Array.from({ length: equations }, (_, j) => ({
    // Clearly independent at the centre, though not orthogonal.
    b: add(duals[j], scale(0.2, arbitraryVector(n, 4 * seed + j))),
    A: scale(0.3, symmetricPart(arbitraryVector(n * n, 4 * seed + j + 2), n)),
  }));
  return { manifold, centre, quadrics };
}

function geometryOf(sizes: LevelSetSizes) {
  const { manifold, centre, quadrics } = quadricsOf(sizes);
  const [base, n, count] = [factsOf(manifold), centre.length, quadrics.length];
  const form = (A: Vector, v: Vector, w: Vector): number => dot(multiply(A, v, n), w);
  const values = (x: Vector): Vector => {
    const u = subtract(x, centre);
    return toVector(quadrics.map(({ A, b }) => dot(b, u) + form(A, u, u)));
  };
  const rows = (x: Vector): Vector[] =>
    quadrics.map(({ A, b }) => add(b, scale(2, multiply(A, subtract(x, centre), n))));
  /** The tangent of the base, normal to the level set, along which h has given slopes; and how long it may be. */
  function normalAt(x: Vector) {
    const frame = new Frame(new Geometry(manifold), x);
    const slopes = rows(x).map((row) => frame.gradient(row));
    const { inverse } = invert(timesTranspose(concatenate(slopes), concatenate(slopes), frame.dimension), count);
    const along = (wanted: Numbers): Vector =>
      frame.expand(combine(frame.dimension, slopes, multiply(inverse, wanted, count)));
    return { along, gain: Math.sqrt(norm(inverse)), stretch: frame.stretch };
  }
  const facts: Facts = {
    defect: (x) => base.defect(x) + maxAbs(values(x)) / (1 + dot(x, x)),
    tangency(x) {
      const [ofBase, jacobian] = [base.tangency?.(x), concatenate(rows(x))];
      return (v) => concatenate([ofBase?.(v) ?? [], multiply(jacobian, v, n)]);
    },
    metric: base.metric,
    // Parallel in the base, but for the normal change that keeps ∇h·w at zero: ∇²h[v, w] + ∇h·turn = 0.
    turn(x) {
      const [ofBase, gradients, { along }] = [base.turn?.(x), rows(x), normalAt(x)];
      return (v, w) => {
        const turn = ofBase?.(v, w) ?? zeros(n);
        return subtract(turn, along(quadrics.map(({ A }, j) => 2 * form(A, v, w) + dot(gradients[j], turn))));
      };
    },
    conditioning: (x) => (base.conditioning?.(x) ?? 1) * Math.max(1, normalAt(x).gain),
    reach(x) {
      const { gain, stretch } = normalAt(x);
      return Math.min(1, 1 / (gain * stretch ** 2 * 2 * norm(quadrics.map(({ A }) => norm(A)))));
    },
    edge: base.edge,
  };
  /** Newton's method, from near the centre. */
  function pointNear(offset: Vector): Vector {
    let x = toVector(centre);
    for (let k = 0; k < 8 && norm(offset) > 0; k++)
      x = projectPoint(manifold, k === 0 ? add(x, offset) : subtract(x, normalAt(x).along(values(x)))) as Vector;
    return x;
  }
  return { facts, pointNear };
}

export const defineLevelSets = () =>
  defineManifold<LevelSetSizes>({
    kind: 'level-set',
    least: { base: 1, equations: 1, seed: 1 },
    shape: ({ base }) => [BASES[base - 1][1].length, 1],
    facts: (sizes) => geometryOf(sizes).facts,
    drawSizes: (draw) => ({
      base: draw.pick('base', [...BASES.keys()]) + 1,
      equations: draw.pick('equations', [1, 2]),
      seed: 1 + draw.size('seed', 1000),
    }),
    drawPoint: (draw, sizes) =>
      geometryOf(sizes).pointNear(mapVector(draw.numbers('offset', BASES[sizes.base - 1][1].length), (t) => t / 30)),
  });
