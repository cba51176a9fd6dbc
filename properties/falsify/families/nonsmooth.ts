// Families in which a retraction or a function is not smooth enough.
import { maxAbs } from '../../../src/linalg/vector.ts';
import type { Draw } from '../../cases/draw.ts';
import { drawConstraint, drawFunction } from '../../cases/functions.ts';
import { tidyNumber } from '../../cases/round.ts';
import { drawPoint } from '../../geometry/cases.ts';
import { drawTangent, framesOf } from '../../geometry/places.ts';
import { innerLoopEnds } from '../conclusions/inner-loop.ts';
import { limitIsKkt, limitIsSecondOrder, limitIsWeakSecondOrder } from '../conclusions/limit-point.ts';
import { gapIsCubic } from '../conclusions/short-steps.ts';
import type { Family } from './family.ts';
import { RETRACTION_DOMAINS } from '../faulty-parts.ts';
import type { Pair, Setup } from '../setup.ts';
import { monomial, range, sum, sumOfSquares } from './formulas.ts';
import { drawKind, drawPadding, problemOf, SHORT_RUN, withFault, withRepair } from './pairs.ts';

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
    const manifold = drawKind(draw, traits.pick('manifold', RETRACTION_DOMAINS[retraction.kind] ?? CURVED_KINDS));
    const x = drawPoint(draw, manifold, 'mild');
    const g = range(0, draw.size('constraints', 2)).map((i) => drawConstraint(draw.within(`g ${i}`), manifold, x, 1));
    const problem = problemOf({ manifold, f: drawFunction(draw.within('f'), manifold), g, x });
    const direction = drawTangent(draw, 'd', framesOf(manifold, x), 2);
    return withFault({ problem, options: SHORT_RUN, steps: { direction } }, { retraction });
  },
  conclusions: [gapIsCubic],
  lesson:
    "The curve R_x(td) accelerates, which adds ⟨c, acceleration⟩ to the merit's second derivative along it. H knows nothing of that, so wherever c ≠ 0 the model has the wrong curvature, and negative curvature in H promises no real decrease. A gap of order 2 is not o(‖d‖²), so Lemma 4.9(2) fails with the cubic rate.",
};

const VECTOR_KINDS = ['euclidean', 'sphere', 'positive', 'hyperbolic'] as const;

/** a·|t|^p */
const kink = (a: number, t: string, p: number): string => `${a} * abs(${t})^${tidyNumber(p)}`;

/** A smooth problem with a kink of power p at its start, in one function. The control raises the power by 2. */
function drawKink(traits: Draw, draw: Draw, p: number, inObjective: boolean): Pair {
  const kind = traits.pick('manifold', VECTOR_KINDS);
  const manifold = { kind, n: (kind === 'sphere' ? 2 : 1) + draw.size('n', 3) };
  const x = drawPoint(draw, manifold, 'mild');
  const direction = drawTangent(draw, 'd', framesOf(manifold, x), 1);
  const k = direction.findIndex((value) => Math.abs(value) === maxAbs(direction));
  const t = x[k] === 0 ? `x[${k}]` : `x[${k}] + ${-x[k]}`;
  const [f, g] = [drawFunction(draw.within('f'), manifold), drawConstraint(draw.within('g'), manifold, x, 1)];
  const size = draw.pick('kink', [1, 2, 5]);
  const ofPower = (q: number) =>
    inObjective ? { f: sum(f, kink(size, t, q)) } : { f: sum(f), g: [sum(g, kink(-size, t, q))] };
  const method = { options: { ...SHORT_RUN, mu0: 1 }, steps: { direction } };
  return withRepair({ manifold, ...ofPower(p), x }, ofPower(p + 2), method);
}

export const radialLipschitzHessian: Family = {
  varies: 'objectives and constraints with a term |t|^p for p from 2.2 to 2.7, on four kinds of manifold',
  draw(traits, draw) {
    const p = traits.pick('power', [2.5, 2.2, 2.3, 2.4, 2.6, 2.7]);
    return drawKink(traits, draw, p, traits.pick('in objective', [true, false]));
  },
  conclusions: [gapIsCubic],
  lesson: 'A quadratic model misses the term |t|^p altogether, so the gap has order p and not 3.',
  caveat:
    'No claim of the paper fails here. Lemma 4.9 claims only O(‖d‖²) and o(‖d‖²), and both hold. The cubic rate is a law of this suite.',
};

export const lipschitzHessian: Family = {
  varies:
    'minima, flat minima and saddles with a term ±|t|^p for p from 2.1 to 2.7 at the limit, in the objective or an active constraint',
  draw(traits, draw) {
    const n = 3 + draw.size('n', 2);
    const p = traits.pick('power', [2.5, 2.1, 2.3, 2.7]);
    const sign = traits.pick('sign', [1, -1]);
    const inObjective = traits.pick('in objective', [true, false]);
    // x0 meets a bound, x1 has the kink, and x2 may hold a saddle that the run must leave.
    const smooth = [
      [draw.pick('slope', [1, 2]), 0],
      monomial(traits.pick('curvature', [1, 3, 0.1, 0]), 1, 2),
      monomial(traits.pick('saddle', [1, -1]), 2, 2),
      ...sumOfSquares(3, n),
    ].filter(([a]) => a !== 0);
    const x = [1, draw.pick('start', [0.1, 0.3, -0.2, 0]), ...drawPadding(draw, n, [0, 0.3])];
    const ball = sum('4', sumOfSquares(0, n, -1));
    const size = sign * draw.pick('kink', [1, 0.5, 2]);
    function ofPower(q: number) {
      const term = kink(size, 'x[1]', q);
      return inObjective
        ? { f: sum(smooth, term), g: ['x[0]', ball] }
        : { f: sum(smooth), g: [sum('x[0]', term), ball] };
    }
    return withRepair({ ...ofPower(p), x }, ofPower(p + 1), { options: { step: 'exact', maxIterations: 300 } });
  },
  conclusions: [limitIsWeakSecondOrder, limitIsSecondOrder, limitIsKkt, innerLoopEnds],
  lesson:
    'The proof uses the Lipschitz bound to carry the curvature of L from the outer iterates over to their limit. A Hessian that is merely continuous should do that too, so the assumption appears to be stronger than the theorem needs. The kink lies on the path of the inner iterates as well.',
};
