// Families in which a retraction or a function is not smooth enough.
import { secondOrderRetraction as strayFromGeodesic } from '../../../oracles/assumptions/retraction.ts';
import { smoothnessAt } from '../../../oracles/assumptions/smoothness.ts';
import { Geometry } from '../../../oracles/geometry/geometry.ts';
import { maxAbs } from '../../../src/linalg/vector.ts';
import type { Draw } from '../../generators/draw.ts';
import { drawConstraint, drawFunction } from '../../generators/functions.ts';
import { drawPoint, drawTangent } from '../../generators/geometry.ts';
import { tidyNumber } from '../../generators/round.ts';
import type { Family } from '../family.ts';
import { innerLoopEnds } from '../inner-loop.ts';
import { limitIsKkt, limitIsSecondOrder, limitIsWeakSecondOrder, limitOf } from '../limits.ts';
import { RETRACTION_HOMES } from '../parts.ts';
import type { Pair, Setup } from '../setup.ts';
import { gapIsCubic, gapIsQuadratic, ladderOf } from '../short-steps.ts';
import { bowl, drawKind, euclidean, monomial, problemFrom, range, sumOf, times } from './problems.ts';

const CURVED_KINDS = ['sphere', 'hyperbolic', 'oblique', 'stiefel'] as const;

export const secondOrderRetraction: Family = {
  varies: 'polynomials on seven kinds of manifold, with the QR retraction, x + v, and retractions that speed up',
  draw(traits, draw) {
    const retraction = traits.pick<NonNullable<Setup['retraction']>>('retraction', [
      { kind: 'qr' },
      { kind: 'qr' },
      { kind: 'straight' },
      { kind: 'hurried', factor: traits.pick('factor', [1, 0.5, 2]) },
    ]);
    const manifold = drawKind(draw, traits.pick('manifold', RETRACTION_HOMES[retraction.kind] ?? CURVED_KINDS));
    const x = drawPoint(draw, manifold, 'mild');
    const constraints = range(0, draw.size('constraints', 2)).map((i) =>
      drawConstraint(draw.within(`g ${i}`), manifold, x, 1),
    );
    const control = {
      problem: problemFrom(manifold, drawFunction(draw.within('f'), manifold), constraints, x),
      options: {},
      steps: { direction: drawTangent(draw, 'd', new Geometry(manifold), x, () => 2) },
    };
    return { case: { ...control, retraction }, control };
  },
  witness: (scene) => strayFromGeodesic(ladderOf(scene), scene.accuracy),
  conclusions: [gapIsCubic],
  lesson:
    "The curve R_x(td) accelerates, which adds ⟨c, acceleration⟩ to the merit's second derivative along it. H knows nothing of that, so wherever c ≠ 0 the model has the wrong curvature, and negative curvature in H promises no real decrease.",
};

const VECTOR_KINDS = ['euclidean', 'sphere', 'positive', 'hyperbolic'] as const;

/** A smooth problem with a·|x_k − start_k|^power added to one function. The control raises the power by 2. */
function drawKink(traits: Draw, draw: Draw, kink: { power: number; inObjective: boolean }): Pair {
  const kind = traits.pick('manifold', VECTOR_KINDS);
  const manifold = { kind, n: (kind === 'sphere' ? 2 : 1) + draw.size('n', 3) };
  const x = drawPoint(draw, manifold, 'mild');
  const direction = drawTangent(draw, 'd', new Geometry(manifold), x, () => 1);
  const k = direction.findIndex((value) => Math.abs(value) === maxAbs(direction));
  const offset = sumOf(`x[${k}]`, x[k] === 0 ? [] : [[-x[k]]]);
  const [f, g] = [drawFunction(draw.within('f'), manifold), drawConstraint(draw.within('g'), manifold, x, 1)];
  const size = draw.pick('kink', [1, 2, 5]);
  function setup(power: number): Setup {
    const term = times(size, `abs(${offset})^${tidyNumber(power)}`);
    const problem = kink.inObjective
      ? problemFrom(manifold, sumOf(f, term), [], x)
      : problemFrom(manifold, sumOf(f), [sumOf(g, `-${term}`)], x);
    // Below power 2 there is no Hessian at the kink itself, so the steps begin beside it.
    return { problem, options: { mu0: 1 }, steps: kink.power < 2 ? { direction, across: true } : { direction } };
  }
  return { case: setup(kink.power), control: setup(kink.power + 2) };
}

export const radialLipschitzGradient: Family = {
  varies: 'constraints with a term |t|^p for p from 1.2 to 1.7, on four kinds of manifold',
  draw: (traits, draw) =>
    drawKink(traits, draw, {
      power: traits.pick('power', [1.5, 1.2, 1.3, 1.4, 1.6, 1.7]),

      inObjective: false,
    }),
  witness: ({ problem, start }) => smoothnessAt(problem, start.x, 'gradient'),
  conclusions: [gapIsQuadratic],
  lesson:
    'The constraint has a Hessian at every point used, but it blows up towards the kink. For steps across the kink the error of the model is as large as the term |t|^p itself, so no one constant bounds it by ‖d‖², and a small radius no longer makes the model trustworthy.',
};

export const radialLipschitzHessian: Family = {
  varies: 'objectives and constraints with a term |t|^p for p from 2.2 to 2.7, on four kinds of manifold',
  draw: (traits, draw) =>
    drawKink(traits, draw, {
      power: traits.pick('power', [2.5, 2.2, 2.3, 2.4, 2.6, 2.7]),

      inObjective: traits.pick('in objective', [true, false]),
    }),
  witness: ({ problem, start }) => smoothnessAt(problem, start.x, 'hessian'),
  conclusions: [gapIsCubic],
  lesson:
    'A quadratic model misses the term |t|^p altogether, so the gap has order p and not 3. The damage is mild: the gap is still o(‖d‖²), and that weaker bound is all that the proof of convergence goes on to use.',
};

export const lipschitzHessian: Family = {
  varies:
    'minima, flat minima and saddles with a term ±|t|^p for p from 2.1 to 2.7 at the limit, in the objective or an active constraint',
  draw(traits, draw) {
    const n = 3 + draw.size('n', 2);
    const power = traits.pick('power', [2.5, 2.1, 2.3, 2.7]);
    const sign = traits.pick('sign', ['', '-']);
    const inObjective = traits.pick('in objective', [true, false]);
    // x0 meets a wall, x1 has the kink, and x2 may hold a saddle that the run must leave.
    const smooth = [
      [draw.pick('slope', [1, 2]), 0],
      monomial(traits.pick('curvature', [1, 3, 0.1, 0]), 1, 2),
      monomial(traits.pick('saddle', [1, -1]), 2, 2),
      ...bowl(range(3, n)),
    ].filter(([a]) => a !== 0);
    const x = [
      1,
      draw.pick('start', [0.1, 0.3, -0.2, 0]),
      ...range(2, n).map((i) => draw.pick(`start ${i}`, [0, 0.3])),
    ];
    const ball = sumOf([[4], ...range(0, n).map((i) => monomial(-1, i, 2))]);
    const size = draw.pick('kink', [1, 0.5, 2]);
    function setup(exponent: number): Setup {
      const term = sign + times(size, `abs(x[1])^${tidyNumber(exponent)}`);
      const [f, wall] = inObjective ? [sumOf(smooth, term), 'x[0]'] : [sumOf(smooth), sumOf('x[0]', term)];
      return { problem: problemFrom(euclidean(n), f, [wall, ball], x), options: { step: 'exact', maxIterations: 300 } };
    }
    return { case: setup(power), control: setup(power + 1) };
  },
  witness(scene) {
    const limit = limitOf(scene);
    return limit && smoothnessAt(scene.problem, limit, 'hessian');
  },
  conclusions: [limitIsWeakSecondOrder, limitIsSecondOrder, limitIsKkt, innerLoopEnds],
  lesson:
    'The proof uses the Lipschitz bound to carry the curvature of L from the outer iterates over to their limit. A Hessian that is merely continuous should do that too, so the assumption appears to be stronger than the theorem needs.',
};
