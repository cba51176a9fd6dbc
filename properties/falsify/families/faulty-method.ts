// Families in which the problem is sound, and a part of the method is not.
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import type { PolynomialProblem } from '../../../src/formats/problem.ts';
import { drawPlantedProblem, drawSaddleProblem } from '../../convergence/cases.ts';
import type { Draw } from '../../cases/draw.ts';
import type { Family } from './family.ts';
import { curvatureRisesToZero, modelStaysBounded } from '../conclusions/inner-bounds.ts';
import { innerIteratesMeetTest, innerLoopEnds } from '../conclusions/inner-loop.ts';
import { limitIsKkt } from '../conclusions/limit-point.ts';
import type { Setup } from '../setup.ts';
import { monomial, range, sumOfSquares } from './formulas.ts';
import { drawKind, drawPadding, problemOf, SHORT_RUN, withFault } from './pairs.ts';

/** Complete manifolds, on which nothing but the assumption in question is at fault. */
const RUN_KINDS = ['euclidean', 'sphere', 'positive', 'spd', 'stiefel', 'oblique', 'hyperbolic', 'symmetric'] as const;

/** The start is rounded where that keeps it on the manifold. */
function withStart({ problem, x }: { problem: PolynomialProblem; x: number[] }): Setup['problem'] {
  const rounded = x.map((value) => Number(value.toPrecision(3)));
  return { ...problem, start: { x: new Geometry(problem.manifold).defect(rounded) === 0 ? rounded : x } };
}

const drawConvexProblem = (traits: Draw, draw: Draw): Setup['problem'] =>
  withStart(drawPlantedProblem(draw, drawKind(draw, traits.pick('manifold', RUN_KINDS))));

export const cauchyDecrease: Family = {
  varies: 'convex problems on eight kinds of manifold, with steps that fade or turn away from −c at several rates',
  draw(traits, draw) {
    const rate = traits.pick('rate', [0.5, 0.6, 0.7, 0.8]);
    const step = traits.pick<Setup['step']>('step', [
      { kind: 'fading', rate },
      { kind: 'turning', rate },
      { kind: 'dwindling', power: traits.pick('power', [2, 3]) },
    ]);
    return withFault({ problem: drawConvexProblem(traits, draw), options: SHORT_RUN }, { step });
  },
  conclusions: [innerLoopEnds],
  lesson:
    'Every step goes downhill and is accepted, but the lengths of the steps add up to less than the distance to the solution. Descent alone does not give convergence: each step must gain in proportion to the gradient.',
};

export const boundedDuals: Family = {
  varies: 'convex problems on eight kinds of manifold, with unclipped dual rules that overshoot or only let y grow',
  draw(traits, draw) {
    const dualRule = traits.pick<Setup['dualRule']>('rule', [
      { kind: 'ratchet', factor: traits.pick('growth', [2, 1.5, 3]) },
      { kind: 'overshooting', factor: traits.pick('overshoot', [3, 2.5, 4]) },
    ]);
    return withFault({ problem: drawConvexProblem(traits, draw), options: SHORT_RUN }, { dualRule });
  },
  alongWith: ['converging-duals'],
  conclusions: [innerLoopEnds, modelStaysBounded],
  lesson:
    'H holds the term (y/g)·grad g·grad gᵀ, so it grows with y. The model then sees a boundary that is not there, steps across the constraint shrink geometrically, and x freezes short of the central path. Clipping is what prevents this. Multipliers that have no bound cannot approach μ/g either.',
};

export const convergingDuals: Family = {
  varies: 'convex problems on eight kinds of manifold, with dual rules that are frozen, biased or fading',
  draw(traits, draw) {
    const dualRule = traits.pick<Setup['dualRule']>('rule', [
      { kind: 'frozen' },
      { kind: 'biased', factor: traits.pick('bias', [2, 3, 0.7]) },
      { kind: 'fading', rate: traits.pick('rate', [0.5, 0.3]) },
    ]);
    const [mu0, maxIterations] = [draw.pick('mu', [0.1, 0.01]), draw.pick('iterations', [60, 300])];
    const options = { ...SHORT_RUN, mu0, maxIterations };
    return withFault({ problem: drawConvexProblem(traits, draw), options, schedule: { kind: 'held' } }, { dualRule });
  },
  conclusions: [innerIteratesMeetTest],
  lesson:
    'x still finds the minimum of the merit, where grad f = Σ (μ/g)·grad g, but y never becomes μ/g, so neither grad L nor y∘g − μ vanishes. The built-in solver tests y + dy in place of y, and that would hide the fault.',
};

/** min a·x0 − b·x1² over half an ellipse, from a start on its axis of symmetry. */
function drawHalfEllipse(traits: Draw, draw: Draw): Setup['problem'] {
  const n = 2 + draw.size('n', 3);
  const [slope, depth] = [draw.pick('slope', [1, 2, 0.5]), traits.pick('depth', [1, 2, 3, 0.5])];
  const ellipse = [[1], monomial(-1, 1, 2), monomial(-traits.pick('width', [0.25, 0.5, 0.1]), 0, 2)];
  const x = [draw.pick('start', [1, 0.5, 1.2]), 0, ...drawPadding(draw, n, [0, 1, -0.5])];
  return problemOf({ f: [[slope, 0], monomial(-depth, 1, 2), ...sumOfSquares(2, n)], g: [[[1, 0]], ellipse], x });
}

function drawCurvedSaddle(traits: Draw, draw: Draw): Setup['problem'] {
  const kind = traits.pick('manifold', ['sphere', 'positive', 'spd', 'hyperbolic'] as const);
  // It takes one direction to approach a saddle by, and one to leave it by.
  return withStart(drawSaddleProblem(draw, { kind, n: (kind === 'sphere' ? 3 : 2) + draw.size('n', 2) }));
}

export const eigenDecrease: Family = {
  varies:
    'saddles with an exact symmetry, in half an ellipse and on four curved manifolds, under the Cauchy step and truncated CG',
  draw(traits, draw) {
    const problem = traits.pick('shape', [drawHalfEllipse, drawHalfEllipse, drawCurvedSaddle])(traits, draw);
    const options = { ...SHORT_RUN, secondOrder: true, tolerance: 1e-4, maxIterations: 100, step: 'exact' } as const;
    const step = traits.pick('step', ['tcg', 'cauchy'] as const);
    return withFault({ problem, options }, { options: { ...options, step } });
  },
  conclusions: [curvatureRisesToZero],
  lesson:
    'By symmetry no gradient ever has a part along the direction of negative curvature, and the Cauchy step and truncated CG are built from gradients alone. So the iterates slide into a saddle of the merit, where the second-order stopping test can never be met. The exact step sees the curvature, and leaves.',
};

export const innerTermination: Family = {
  varies: 'linear objectives over ellipsoids, with starts near the boundary and several speeds at which μ is lowered',
  draw(traits, draw) {
    const n = 2 + draw.size('n', 3);
    const ellipsoid = [[1], monomial(-traits.pick('width', [1, 0.25, 0.5]), 0, 2), ...sumOfSquares(1, n, -1)];
    const start = [draw.pick('along', [0, 0.3, -0.3]), draw.pick('across', [0.9, 0.5, 0.8, 0.95])];
    const slopes = [draw.pick('slope', [1, 2, 10]), -traits.pick('lift', [0, 1, 0.5])];
    const f = slopes.flatMap((a, i) => (a === 0 ? [] : [[a, i]]));
    const problem = problemOf({ f, g: [ellipsoid], x: range(0, n).map((i) => start[i] ?? 0) });
    const options = { ...SHORT_RUN, muFactor: traits.pick('muFactor', [0.1, 0.01, 0.2]), maxIterations: 400 };
    const schedule = { kind: 'hasty', patience: traits.pick('patience', [1, 2, 3]) } as const;
    return withFault({ problem, options }, { schedule });
  },
  conclusions: [limitIsKkt],
  lesson:
    'The barrier is taken away before it has centred the iterate. The run hits the curved boundary at the wrong place, where only ever shorter steps stay feasible, and jams. Waiting for the stopping test keeps it near the central path.',
};
