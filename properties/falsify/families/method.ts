// Families in which the problem is sound, and a part of the method is not.
import { drawSaddleProblem } from '../../generators/problems.ts';
import type { Draw } from '../../generators/draw.ts';
import type { Family } from '../family.ts';
import { innerIteratesMeetTest, innerLoopEnds } from '../inner-loop.ts';
import { limitIsKkt, limitIsWeakSecondOrder } from '../limits.ts';
import type { Setup } from '../setup.ts';
import { bowl, BRISK, drawHealthySetup, euclidean, monomial, problemFrom, range, startingAt } from './problems.ts';

export const cauchyDecrease: Family = {
  varies: 'convex problems on eight kinds of manifold, with steps that fade or turn away from −c at several rates',
  draw(traits, draw) {
    const rate = traits.pick('rate', [0.5, 0.6, 0.7, 0.8]);
    const step = traits.pick<Setup['step']>('step', [
      { kind: 'fading', rate },
      { kind: 'turning', rate },
      { kind: 'dwindling', power: traits.pick('power', [2, 3]) },
    ]);
    const control = drawHealthySetup(traits, draw);
    return { case: { ...control, step }, control };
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
    const control = drawHealthySetup(traits, draw);
    return { case: { ...control, dualRule }, control };
  },
  conclusions: [innerLoopEnds],
  lesson:
    'H holds the term (y/g)·grad g·grad gᵀ, so it grows with y. The model then sees a wall that is not there, steps across the constraint shrink geometrically, and x freezes short of the central path. Clipping is what prevents this.',
};

export const convergingDuals: Family = {
  varies: 'convex problems on eight kinds of manifold, with dual rules that are frozen, biased or fading',
  draw(traits, draw) {
    const dualRule = traits.pick<Setup['dualRule']>('rule', [
      { kind: 'frozen' },
      { kind: 'biased', factor: traits.pick('bias', [2, 3, 0.7]) },
      { kind: 'fading', rate: traits.pick('rate', [0.5, 0.3]) },
    ]);
    const options = { ...BRISK, mu0: draw.pick('mu', [0.1, 0.01]), maxIterations: draw.pick('iterations', [60, 300]) };
    const control: Setup = { ...drawHealthySetup(traits, draw), options, schedule: { kind: 'held' } };
    return { case: { ...control, dualRule }, control };
  },
  conclusions: [innerIteratesMeetTest],
  lesson:
    'x still finds the minimum of the merit, where grad f = Σ (μ/g)·grad g, but y never becomes μ/g, so neither grad L nor y∘g − μ vanishes. The built-in solver tests y + dy in place of y, and that would hide the fault.',
};

/** min a·x0 − b·x1² over half an ellipse, from a start on its axis of symmetry. */
function drawHalfEllipse(traits: Draw, draw: Draw): Setup['problem'] {
  const n = 2 + draw.size('n', 3);
  const objective = [
    [draw.pick('slope', [1, 2, 0.5]), 0],
    monomial(-traits.pick('depth', [1, 2, 3, 0.5]), 1, 2),
    ...bowl(range(2, n)),
  ];
  const ellipse = [[1], monomial(-1, 1, 2), monomial(-traits.pick('width', [0.25, 0.5, 0.1]), 0, 2)];
  const x = [draw.pick('start', [1, 0.5, 1.2]), 0, ...range(2, n).map((i) => draw.pick(`start ${i}`, [0, 1, -0.5]))];
  return problemFrom(euclidean(n), objective, [[[1, 0]], ellipse], x);
}

/** With the least n at which there is one direction to approach a saddle by, and one to leave it by. */
const ROOMY_KINDS = [
  ['sphere', 3],
  ['positive', 2],
  ['spd', 2],
  ['hyperbolic', 2],
] as const;

export const eigenDecrease: Family = {
  varies:
    'saddles with an exact symmetry, in half an ellipse and on four curved manifolds, under the Cauchy step and truncated CG',
  draw(traits, draw) {
    const planted = (): Setup['problem'] => {
      const [kind, least] = traits.pick('manifold', ROOMY_KINDS);
      const { problem, x } = drawSaddleProblem(draw, { kind, n: least + draw.size('n', 2) });
      return startingAt(problem, x);
    };
    const problem =
      traits.pick('shape', ['ellipse', 'ellipse', 'planted']) === 'ellipse' ? drawHalfEllipse(traits, draw) : planted();
    const options = { ...BRISK, secondOrder: false, maxIterations: 300 };
    return {
      case: { problem, options: { ...options, step: traits.pick('step', ['tcg', 'cauchy'] as const) } },
      control: { problem, options: { ...options, step: 'exact' } },
    };
  },
  conclusions: [limitIsWeakSecondOrder],
  lesson:
    'By symmetry no gradient ever has a part along the direction of negative curvature, and the Cauchy step and truncated CG are built from gradients alone. So the run slides into the saddle. The exact step sees the curvature, and leaves.',
};

export const innerTermination: Family = {
  varies: 'linear objectives over ellipsoids, with starts near the boundary and several speeds at which μ is lowered',
  draw(traits, draw) {
    const n = 2 + draw.size('n', 3);
    const ellipsoid = [
      [1],
      monomial(-traits.pick('width', [1, 0.25, 0.5]), 0, 2),
      ...range(1, n).map((i) => monomial(-1, i, 2)),
    ];
    const x = [
      draw.pick('along', [0, 0.3, -0.3]),
      draw.pick('across', [0.9, 0.5, 0.8, 0.95]),
      ...range(2, n).map(() => 0),
    ];
    const objective = [
      [draw.pick('slope', [1, 2, 10]), 0],
      [-traits.pick('lift', [0, 1, 0.5]), 1],
    ].filter(([a]) => a !== 0);
    const options = { ...BRISK, muFactor: traits.pick('muFactor', [0.1, 0.01, 0.2]), maxIterations: 400 };
    const control = { problem: problemFrom(euclidean(n), objective, [ellipsoid], x), options };
    return { case: { ...control, schedule: { kind: 'hasty', patience: traits.pick('patience', [1, 2, 3]) } }, control };
  },
  conclusions: [limitIsKkt],
  lesson:
    'The barrier is taken away before it has centred the iterate. The run hits the curved boundary at the wrong place, where only ever shorter steps stay feasible, and jams. Waiting for the stopping test keeps it near the central path.',
};
