// Families whose runs leave every bounded set. On a bounded run these assumptions hold by themselves.
import { retractionDistance as distanceMoved } from '../../../oracles/assumptions/retraction.ts';
import { identity } from '../../../src/linalg/matrix.ts';
import type { Draw } from '../../cases/draw.ts';
import type { Family } from '../family.ts';
import { innerLoopEnds } from '../conclusions/inner-loop.ts';
import { curvatureTendsUp } from '../conclusions/limit-point.ts';
import { oneRadiusIsSafe, stepsAlong } from '../conclusions/short-steps.ts';
import { call, coordinate, power, product, reciprocal, sum, type Formula } from './formula.ts';
import { drawPadding, monomial, problemOf, range, SHORT_RUN, sumOfSquares, withFault, withRepair } from './pairs.ts';

/** A short radius keeps a run that grows geometrically from overflowing within its budget. */
const SMALL_RADIUS = { options: { ...SHORT_RUN, maxRadius: 0.5, maxIterations: 100 } };
/** One inner loop, which may travel far. */
const HELD_MU = { options: { step: 'tcg', maxRadius: 1e6, maxIterations: 30 }, schedule: { kind: 'held' } } as const;

const [x0, x1] = [0, 1].map(coordinate);
const exponential = (rate: number): Formula => call('exp', product(rate, x0));
/** (x_i − 1)² − 1 */
const wellAtOne = (i: number): number[][] => [monomial(1, i, 2), [-2, i]];

export const boundedObjective: Family = {
  varies:
    'polynomials that fall without bound, of degree 1 to 3, on Euclidean space, positive vectors and SPD matrices',
  draw(traits, draw) {
    const kind = traits.pick('manifold', ['euclidean', 'positive', 'spd'] as const);
    const [n, degree] = [1 + draw.size('n', 2), traits.pick('degree', [1, 2, 3])];
    const diagonal = kind === 'spd' ? range(0, n).map((i) => i * (n + 1)) : range(0, n);
    const f = [monomial(-traits.pick('slope', [1, 2, 3]), 0, degree), ...diagonal.slice(1).flatMap(wellAtOne)];
    const x = kind === 'spd' ? [...identity(n)] : diagonal.map((i) => draw.pick(`start ${i}`, [1, 2, 0.5]));
    const g = kind !== 'spd' && n > 1 && draw.pick('wall', [false, true]) ? [[[3], [-1, 1]]] : [];
    return withRepair({ manifold: { kind, n }, f, g, x }, { f: [...f, monomial(0.1, 0, 4)] }, SMALL_RADIUS);
  },
  conclusions: [innerLoopEnds],
  lesson:
    'The proof argues that a merit which is bounded below cannot fall by a fixed amount for ever. This one can, and does: every step succeeds, and no stationary point is ever reached.',
};

export const boundedConstraints: Family = {
  varies:
    'bounded objectives with constraints that grow exponentially with distance, on Euclidean space and positive vectors',
  draw(traits, draw) {
    const rate = traits.pick('rate', [2, 3, 4]);
    const n = 2 + draw.size('n', 2);
    const level = traits.pick('level', [1, 0.5, 2]);
    const start = draw.pick('start', [2, 3]);
    const flat = {
      f: sum(exponential(-1), sumOfSquares(1, n - 1)),
      g: [sum(exponential(rate), -level)],
      x: [start - 1, ...range(2, n).map(() => 1)],
    };
    const positive = {
      manifold: { kind: 'positive', n } as const,
      f: range(1, n).flatMap(wellAtOne),
      g: [[monomial(1, 0, rate), [-level]]],
      x: [start, ...range(1, n).map(() => 2)],
    };
    const statement = traits.pick('manifold', [flat, positive]);
    return withRepair(statement, { g: [...statement.g, [[5], [-1, 0]]] }, SMALL_RADIUS);
  },
  conclusions: [innerLoopEnds],
  lesson:
    'f is bounded below, but the merit f − μ·log g is not: the barrier rewards the run for making g large, and pushes it outwards with a force that never fades. A second constraint that keeps g bounded stops it.',
};

/** An objective that is bounded below and has no minimum, with a weight that grows as x0 runs off. */
function drawEscape(traits: Draw, draw: Draw) {
  const growth = traits.pick('growth', ['exp', 'power'] as const);
  const rate = traits.pick('rate', growth === 'exp' ? [1, 2, 0.5] : [2, 3, 4]);
  const n = 2 + draw.size('n', 2);
  const f = sum(growth === 'exp' ? exponential(-1) : reciprocal(x0), sumOfSquares(2, n));
  const x = [draw.pick('start', [1, 2, 1.5]), 0, ...drawPadding(draw, n)];
  return { growth, rate, f, x, weight: growth === 'exp' ? exponential(rate) : power(x0, rate) };
}

export const uniformConstraintContinuity: Family = {
  varies: 'corridors that narrow, or ripple ever faster, as the run escapes along them, at several rates',
  draw(traits, draw) {
    const { f, x, weight } = drawEscape(traits, draw);
    // Each wall is 1 on the axis, with no slope and no curvature, so every other bound on g holds along the run.
    const order = traits.pick('wall', [4, 2, 6]);
    const size = traits.pick('size', [1, 2, 3, 0.5]);
    const wall = (factor: Formula): Formula =>
      order === 2 ? call('cos', product(size, factor, power(x1, 2))) : sum(1, product(-size, factor, power(x1, order)));
    return withRepair({ f, g: [wall(weight)], x }, { g: [wall(1)] }, HELD_MU);
  },
  conclusions: [oneRadiusIsSafe],
  lesson:
    'At every iterate g is 1, with no slope and no curvature, yet the boundary closes in from the side. No radius is safe for the whole run, so the proof loses its lower bound on Δ. This run survives only because it never steps sideways.',
};

export const retractionDistance: Family = {
  varies: 'second-order retractions of Euclidean space whose higher terms grow as the run escapes, at several rates',
  draw(traits, draw) {
    const { growth, rate, f, x } = drawEscape(traits, draw);
    const g = [sum(traits.pick('width', [1, 4, 0.25]), [monomial(-1, 1, 2)])];
    const retraction = { kind: 'stretching', growth, rate, power: traits.pick('power', [3, 5]) } as const;
    return withFault({ problem: problemOf({ f, g, x }), ...HELD_MU }, { retraction });
  },
  witness: (compiled) =>
    distanceMoved(
      stepsAlong(compiled).iterates.flatMap(({ moves }) => moves),
      compiled.accuracy,
    ),
  conclusions: [oneRadiusIsSafe],
  lesson:
    'The retraction is second order at every point, but far out it turns a short step into a leap across the boundary. It takes uniform-constraint-continuity down with it, and that is the route by which this conclusion fails. The paper needs the assumption itself only to pass from liminf ‖c‖ = 0 to lim ‖c‖ = 0.',
};

export const boundedConstraintGradients: Family = {
  varies: 'ridges between two inactive constraints that steepen as the run escapes, at several rates',
  draw(traits, draw) {
    const { f, x, weight } = drawEscape(traits, draw);
    const ridge = sum(f, [monomial(-traits.pick('depth', [1, 0.5, 2]), 1, 2)]);
    const steepness = draw.pick('steepness', [1, 2, 5]);
    const walls = (factor: Formula): Formula[] => [-steepness, steepness].map((a) => sum(1, product(a, factor, x1)));
    const options = { ...SHORT_RUN, step: 'hybrid', maxRadius: 1e6 } as const;
    return withRepair({ f: ridge, g: walls(weight), x }, { g: walls(1) }, { options });
  },
  conclusions: [curvatureTendsUp],
  lesson:
    'Both constraints stay at 1, so neither is active, and f curves down along x1. But each adds about μ·‖grad g‖² to H, and the gradients grow faster than μ falls. H stays positive, the second-order test passes, and the run rides the ridge for ever.',
};
