// Families whose runs leave every bounded set. On a bounded run these assumptions hold by themselves.
import { retractionDistance as distanceMoved } from '../../../oracles/assumptions/retraction.ts';
import type { ManifoldSpec } from '../../../src/formats/manifold.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import { identity } from '../../../src/linalg/matrix.ts';
import type { Draw } from '../../generators/draw.ts';
import type { Family } from '../family.ts';
import { innerLoopEnds } from '../inner-loop.ts';
import { curvatureTendsUp } from '../limits.ts';
import type { Pair, Setup } from '../setup.ts';
import { oneRadiusIsSafe, probesOf } from '../short-steps.ts';
import { bowl, BRISK, euclidean, monomial, problemFrom, raised, range, sumOf, times } from './problems.ts';

/** A short radius keeps a run that grows geometrically from overflowing within its budget. */
const UNHURRIED = { ...BRISK, maxRadius: 0.5, maxIterations: 100 };

export const boundedObjective: Family = {
  varies:
    'polynomials that fall without bound, of degree 1 to 3, on Euclidean space, positive vectors and SPD matrices',
  draw(traits, draw) {
    const kind = traits.pick('manifold', ['euclidean', 'positive', 'spd'] as const);
    const [n, degree] = [1 + draw.size('n', 2), traits.pick('degree', [1, 2, 3])];
    const diagonal = kind === 'spd' ? range(0, n).map((i) => i * (n + 1)) : range(0, n);
    const falling: Polynomial = [
      monomial(-traits.pick('slope', [1, 2, 3]), 0, degree),
      ...diagonal.slice(1).flatMap((i) => [monomial(1, i, 2), [-2, i]]),
    ];
    const x = kind === 'spd' ? [...identity(n)] : diagonal.map((i) => draw.pick(`start ${i}`, [1, 2, 0.5]));
    const constraints = kind !== 'spd' && n > 1 && draw.pick('wall', [false, true]) ? [[[3], [-1, 1]]] : [];
    const setup = (f: Polynomial): Setup => ({
      problem: problemFrom({ kind, n }, f, constraints, x),
      options: UNHURRIED,
    });
    return { case: setup(falling), control: setup([...falling, monomial(0.1, 0, 4)]) };
  },
  conclusions: [innerLoopEnds],
  lesson:
    'The proof argues that a merit which is bounded below cannot fall by a fixed amount for ever. This one can, and does: every step succeeds, and no stationary point is ever reached.',
};

export const boundedConstraints: Family = {
  varies:
    'bounded objectives with constraints that grow exponentially with distance, on Euclidean space and positive vectors',
  draw(traits, draw): Pair {
    const rate = traits.pick('rate', [2, 3, 4]);
    const n = 2 + draw.size('n', 2);
    const level = traits.pick('level', [1, 0.5, 2]);
    const start = draw.pick('start', [2, 3]);
    const cap = [[5], [-1, 0]];
    function pair(manifold: ManifoldSpec, f: string | Polynomial, g: string | Polynomial, x: number[]): Pair {
      const setup = (...walls: Polynomial[]): Setup => ({
        problem: problemFrom(manifold, f, [g, ...walls], x),
        options: UNHURRIED,
      });
      return { case: setup(), control: setup(cap) };
    }
    if (traits.pick('manifold', ['euclidean', 'positive']) === 'euclidean') {
      const g = `exp(${times(rate, 'x[0]')}) - ${level}`;
      return pair(euclidean(n - 1), sumOf('exp(-x[0])', bowl(range(1, n - 1))), g, [
        start - 1,
        ...range(2, n).map(() => 1),
      ]);
    }
    const f = range(1, n).flatMap((i) => [monomial(1, i, 2), [-2, i]]);
    return pair({ kind: 'positive', n }, f, [monomial(1, 0, rate), [-level]], [start, ...range(1, n).map(() => 2)]);
  },
  conclusions: [innerLoopEnds],
  lesson:
    'f is bounded below, but the merit f − μ·log g is not: the barrier rewards the run for making g large, and pushes it outwards with a force that never fades. A second constraint that keeps g bounded stops it.',
};

const factorOf = (a: number): string => times(a, '');

/** An objective that is bounded below and has no minimum, with a weight that grows as x0 runs off. */
function drawEscape(traits: Draw, draw: Draw) {
  const growth = traits.pick('growth', ['exp', 'power'] as const);
  const rate = traits.pick('rate', growth === 'exp' ? [1, 2, 0.5] : [2, 3, 4]);
  const n = 2 + draw.size('n', 2);
  const f = sumOf(growth === 'exp' ? 'exp(-x[0])' : '1 / x[0]', bowl(range(2, n)));
  const x = [draw.pick('start', [1, 2, 1.5]), 0, ...range(2, n).map((i) => draw.pick(`start ${i}`, [0, 1]))];
  const weight = growth === 'exp' ? `exp(${times(rate, 'x[0]')})` : raised('x[0]', rate);
  const held = (g: string): Setup => ({
    problem: problemFrom(euclidean(n), f, [g], x),
    options: { step: 'tcg', maxRadius: 1e6, maxIterations: 30 },
    schedule: { kind: 'held' },
  });
  return { growth, rate, n, f, x, weight, held };
}

export const uniformConstraintContinuity: Family = {
  varies: 'corridors that narrow, or ripple ever faster, as the run escapes along them, at several rates',
  draw(traits, draw) {
    const { weight, held } = drawEscape(traits, draw);
    // Each is 1 on the axis, with no slope and no curvature, so every other bound on g holds along the run.
    const wall = traits.pick('wall', [
      (factor: string) => `1 - ${factor}x[1]^4`,
      (factor: string) => `cos(${factor}x[1]^2)`,
      (factor: string) => `1 - ${factor}x[1]^6`,
    ]);
    const size = traits.pick('size', [1, 2, 3, 0.5]);
    return { case: held(wall(`${times(size, weight)} * `)), control: held(wall(factorOf(size))) };
  },
  conclusions: [oneRadiusIsSafe],
  lesson:
    'At every iterate g is 1, with no slope and no curvature, yet the boundary closes in from the side. No radius is safe for the whole run, so the proof loses its lower bound on Δ. This run survives only because it never steps sideways.',
};

export const retractionDistance: Family = {
  varies: 'second-order retractions of Euclidean space whose higher terms grow as the run escapes, at several rates',
  draw(traits, draw) {
    const { growth, rate, held } = drawEscape(traits, draw);
    const control = held(`${traits.pick('width', [1, 4, 0.25])} - x[1]^2`);
    return {
      case: { ...control, retraction: { kind: 'stretching', growth, rate, power: traits.pick('power', [3, 5]) } },
      control,
    };
  },
  witness: (scene) =>
    distanceMoved(
      probesOf(scene).iterates.flatMap(({ moves }) => moves),
      scene.accuracy,
    ),
  conclusions: [oneRadiusIsSafe],
  lesson:
    'The retraction is second order at every point, but far out it turns a short step into a leap across the boundary. It takes uniform-constraint-continuity down with it, and that is the route by which this conclusion fails. The paper needs the assumption itself only to pass from liminf ‖c‖ = 0 to lim ‖c‖ = 0.',
};

export const boundedConstraintGradients: Family = {
  varies: 'ridges between two inactive constraints that steepen as the run escapes, at several rates',
  draw(traits, draw) {
    const { n, f, x, weight } = drawEscape(traits, draw);
    const objective = sumOf(f, [monomial(-traits.pick('depth', [1, 0.5, 2]), 1, 2)]);
    const setup = (factor: string): Setup => ({
      problem: problemFrom(euclidean(n), objective, [`1 - ${factor}x[1]`, `1 + ${factor}x[1]`], x),
      options: { ...BRISK, step: 'hybrid', maxRadius: 1e6 },
    });
    const steepness = draw.pick('steepness', [1, 2, 5]);
    return { case: setup(`${times(steepness, weight)} * `), control: setup(factorOf(steepness)) };
  },
  conclusions: [curvatureTendsUp],
  lesson:
    'Both constraints stay at 1, so neither is active, and f curves down along x1. But each adds about μ·‖grad g‖² to H, and the gradients grow faster than μ falls. H stays positive, the second-order test passes, and the run rides the ridge for ever.',
};
