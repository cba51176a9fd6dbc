// Families whose runs leave every bounded set. On a bounded run these assumptions hold by themselves.
import { identity } from '../../../src/linalg/matrix.ts';
import type { Draw } from '../../cases/draw.ts';
import type { Family } from './family.ts';
import { meritConverges } from '../conclusions/inner-bounds.ts';
import { innerLoopEnds } from '../conclusions/inner-loop.ts';
import { curvatureTendsUp } from '../conclusions/limit-point.ts';
import { gapIsQuadratic, oneRadiusIsSafe } from '../conclusions/short-steps.ts';
import { monomial, range, sum, sumOfSquares } from './formulas.ts';
import { drawPadding, HELD_MU, problemOf, SHORT_RUN, withFault, withRepair } from './pairs.ts';

/** A short radius keeps a run that grows geometrically from overflowing within its budget. */
const SMALL_RADIUS = { options: { ...SHORT_RUN, maxRadius: 0.5, maxIterations: 100 } };
/** Its reciprocal is smooth where 1/x0 would not be. */
const GROWING = '(1 + x[0]^2)';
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
    const g = kind !== 'spd' && n > 1 && draw.pick('bound', [false, true]) ? [[[3], [-1, 1]]] : [];
    return withRepair({ manifold: { kind, n }, f, g, x }, { f: [...f, monomial(0.1, 0, 4)] }, SMALL_RADIUS);
  },
  conclusions: [innerLoopEnds],
  lesson:
    'The proof argues that a merit which is bounded below cannot fall by a fixed amount for ever. This one can, and does: every step succeeds, and no stationary point is ever reached.',
};

export const boundedConstraints: Family = {
  varies: 'objectives that are bounded below, over half-spaces along which they level off',
  draw(traits, draw) {
    const n = 2 + draw.size('n', 2);
    const f = traits.pick('objective', [sumOfSquares(1, n), sum('exp(-x[0])', sumOfSquares(1, n))]);
    const level = traits.pick('level', [0, 1, -1]);
    const g = [[[traits.pick('slope', [1, 2, 0.5]), 0], ...(level ? [[level]] : [])]];
    const x = [draw.pick('start', [3, 4]), ...range(1, n).map((i) => draw.pick(`start ${i}`, [0, 0.1]))];
    const method = { options: { step: 'tcg', maxIterations: 100 }, schedule: { kind: 'held' } } as const;
    return withRepair({ f, g, x }, { g: [...g, [[10], [-1, 0]]] }, method);
  },
  conclusions: [innerLoopEnds, meritConverges],
  lesson:
    'f is bounded below, but the merit f − μ·log g is not: the barrier rewards the run for making g large. The proofs of convergence start from a merit that converges. Here ‖c‖ still tends to 0, like μ/g; it can be kept away from 0 by a g that grows exponentially, but such a g breaks the three assumptions on smoothness as well.',
};

/** An objective that is bounded below and has no minimum, so that x0 runs off, with a growth to match. */
function drawEscape(traits: Draw, draw: Draw) {
  const growth = traits.pick('growth', ['exp', 'power'] as const);
  const rate = traits.pick('rate', growth === 'exp' ? [1, 2, 0.5] : [2, 3, 4]);
  const n = 2 + draw.size('n', 2);
  const f = sum(growth === 'exp' ? 'exp(-x[0])' : `1 / ${GROWING}`, sumOfSquares(2, n));
  const x = [draw.pick('start', [1, 2, 1.5]), 0, ...drawPadding(draw, n)];
  return { growth, rate, f, x };
}

/** 1 ± a·factor·x1 ≥ 0. With x0 for a factor they are quadratic, so nothing about them is unbounded but their slope. */
const corridor = (a: number, factor: string): string[] => [-a, a].map((each) => `1 + ${each} * ${factor} * x[1]`);

export const uniformConstraintContinuity: Family = {
  varies: 'corridors of several widths that narrow as the run escapes along them',
  draw(traits, draw) {
    const { f, x } = drawEscape(traits, draw);
    const size = traits.pick('size', [1, 2, 3, 0.5]);
    return withRepair({ f, g: corridor(size, 'x[0]'), x }, { g: corridor(size, '1') }, HELD_MU);
  },
  alongWith: ['bounded-constraints'],
  conclusions: [oneRadiusIsSafe],
  lesson:
    'At every iterate both constraints are 1, yet the boundary closes in from the sides. No radius is safe for the whole run, so the proof loses its lower bound on Δ. This run survives only because it never steps sideways. A second assumption has to go too, because a bounded gradient that is radially Lipschitz makes g uniformly continuous.',
};

export const radialLipschitzGradient: Family = {
  varies: 'smooth constraints with ripples that grow finer and lower as the run escapes, at several rates',
  draw(traits, draw) {
    const { f, x, growth } = drawEscape(traits, draw);
    const frequency = growth === 'exp' ? `exp(${traits.pick('pace', [0.5, 0.25, 0.4])} * x[0])` : GROWING;
    const [order, level] = [traits.pick('ripple', [3, 4, 5]), traits.pick('level', [2, 3])];
    // The height falls as the frequency rises, so the slope stays bounded and the curvature does not.
    const rippled = `${level} + sin(${frequency} * x[1])^${order} / ${frequency}`;
    return withRepair({ f, g: [rippled], x }, { g: [`${level} + sin(x[1])^${order}`] }, HELD_MU);
  },
  alongWith: ['radial-lipschitz-hessian'],
  conclusions: [gapIsQuadratic],
  lesson:
    'The paper proves this assumption for every bounded run, so the run has to escape. At each iterate g has no slope and no curvature, but ever nearer beside it the curvature is ever larger, and the model cannot know. The run itself never steps sideways; the proof of the bound uses nothing of a step but its length. A second assumption has to go too, because a bounded Hessian that is radially Lipschitz makes the gradient so.',
};

export const retractionDistance: Family = {
  varies: 'second-order retractions of Euclidean space whose higher terms grow as the run escapes, at several rates',
  draw(traits, draw) {
    const { growth, rate, f, x } = drawEscape(traits, draw);
    const g = [`${traits.pick('width', [1, 4, 0.25])} - x[1]^2`];
    const retraction = { kind: 'stretching', growth, rate, power: traits.pick('power', [3, 5]) } as const;
    return withFault({ problem: problemOf({ f, g, x }), ...HELD_MU }, { retraction });
  },
  alongWith: ['radial-lipschitz-gradient', 'radial-lipschitz-hessian', 'uniform-constraint-continuity'],
  conclusions: [oneRadiusIsSafe],
  lesson:
    'The retraction is second order at every point, but far out it turns a short step into a leap across the boundary.',
  caveat:
    'What fails is Lemma 4.7(2), which assumes uniform-constraint-continuity and not this. The paper needs this assumption only in Theorem 4.11, to pass from liminf ‖c‖ = 0 to lim ‖c‖ = 0, and no case here breaks that.',
};

export const boundedConstraintGradients: Family = {
  varies: 'ridges between two inactive constraints that steepen as the run escapes, under several objectives',
  draw(traits, draw) {
    const { x } = drawEscape(traits, draw);
    // The outer iterates have f′ ≈ μ, so under so slow a fall μ·x0² grows.
    const fall = `1 / ${GROWING}^${traits.pick('fall', [0.25, 0.2, 0.3])}`;
    const f = sum(fall, [monomial(-traits.pick('depth', [1, 0.5, 2]), 1, 2)], sumOfSquares(2, x.length));
    const steepness = draw.pick('steepness', [5, 10]);
    const options = { ...SHORT_RUN, step: 'hybrid', maxRadius: 1e6 } as const;
    return withRepair({ f, g: corridor(steepness, 'x[0]'), x }, { g: corridor(steepness, '1') }, { options });
  },
  alongWith: ['bounded-constraints', 'uniform-constraint-continuity'],
  conclusions: [curvatureTendsUp],
  lesson:
    'Both constraints stay at 1, so neither is active, and f curves down along x1. But each adds about μ·‖grad g‖² to H, and the gradients grow faster than μ falls. H stays positive, the second-order test passes, and the run rides the ridge for ever. Gradients that grow along the outer iterates grow along an inner loop that is kept going, too.',
};
