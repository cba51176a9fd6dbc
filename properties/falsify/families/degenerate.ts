// Families in which the method is sound and converges, and the trouble lies in what it converges to.
import { tabulate } from '../../../src/linalg/vector.ts';
import type { Polynomial } from '../../../src/formats/problem.ts';
import { multiplied, scaled, summed } from '../../cases/polynomials.ts';
import type { Family } from './family.ts';
import {
  answerIsKktInEveryBasis,
  limitIsKkt,
  limitIsOnManifold,
  limitIsSecondOrder,
} from '../conclusions/limit-point.ts';
import { monomial, range, sumOfSquares } from './formulas.ts';
import { drawPadding, SHORT_RUN, withRepair } from './pairs.ts';

export const licq: Family = {
  varies: 'linear objectives over cusps of one constraint or two, of several sharpnesses and widths',
  draw(traits, draw) {
    const n = 2 + draw.size('n', 3);
    const shape = traits.pick('shape', ['one side', 'both sides', 'one constraint'] as const);
    const width = traits.pick('width', [1, 2, 0.5, 4]);
    const cusp = monomial(width, 0, shape === 'one constraint' ? traits.pick('power', [3, 5]) : 3);
    const boundsOf = (upper: Polynomial): Polynomial[] => {
      if (shape === 'one constraint') return [[...upper, monomial(-1, 1, 2)]];
      return [[...upper, [-1, 1]], shape === 'one side' ? [[1, 1]] : [...upper, [1, 1]]];
    };
    const f = [[traits.pick('slope', [1, 2]), 0], ...sumOfSquares(2, n)];
    const x = [1, draw.pick('start', [0.25, 0.1, 0.4]), ...drawPadding(draw, n)];
    const options = { step: 'exact', tolerance: 1e-4, maxIterations: 500 } as const;
    const wedge = boundsOf([cusp, [0.5, 0]]);
    return withRepair({ f, g: boundsOf([cusp]), x }, { g: wedge }, { options, limit: x.map(() => 0) });
  },
  conclusions: [limitIsKkt],
  lesson:
    'The tip of the cusp is the true minimum, and the run finds it: the residual tends to 0, so it is an approximate KKT point. But no constraint gradient there has a part along grad f, so no multipliers can balance it, and those of the run blow up in the attempt. Opening the cusp into a wedge restores LICQ.',
};

export const strictComplementarity: Family = {
  varies:
    'the indefinite quadratics of Gould and Toint (1999) over the orthant, in 3 to 5 dimensions, with several depths and starts',
  draw(traits, draw) {
    const n = 3 + draw.size('n', 2);
    // Between n/(n − 1) and 2: deep enough for f to fall along one axis, and shallow enough for the barrier to hide it.
    const depth = Number((traits.pick('depth', [1.8, 1.62, 1.68, 1.74, 1.86, 1.92]) / (n * (n - 1))).toPrecision(2));
    const axis = Math.min(n - 1, traits.index('axis', 3));
    const z = range(0, n).map((i) => [i === axis ? 1 - n : 1, i]);
    const f = summed(sumOfSquares(0, n), scaled(-depth, multiplied(z, z)));
    const x = Array<number>(n).fill(draw.pick('start', [0.3, 0.2, 0.25]));
    const g = range(0, n).map((i) => [[1, i]]);
    return withRepair({ f, g, x }, { f: [...f, ...g.flat()] }, { options: { step: 'exact', maxIterations: 300 } });
  },
  conclusions: [limitIsSecondOrder],
  lesson:
    'All the constraints are active at the origin, so their null space is {0} and it is trivially weakly second-order stationary. But every multiplier is 0, so the critical cone is the whole orthant, and f falls along one of its edges. The barrier hides that curvature at every μ.',
};

export const completeness: Family = {
  varies:
    'nearest matrices of fixed rank, of several shapes and ranks, where a sign constraint drives a singular value to 0',
  draw(traits, draw) {
    const rank = traits.pick('rank', [1, 1, 2]);
    const [n, p] = [rank + traits.pick('rows', [1, 2]), rank + draw.size('columns', 2) + 1];
    const onDiagonal = (value: (i: number) => number): number[] => [
      ...tabulate(n * p, (k) => (k % (p + 1) === 0 && k < rank * (p + 1) ? value(k / (p + 1)) : 0)),
    ];
    const pull = traits.pick('pull', [1, 2, 0.5, 3]);
    const target = onDiagonal((i) => (i === 0 ? -pull : 1));
    const f = [...sumOfSquares(0, n * p), ...target.flatMap((a, k) => (a === 0 ? [] : [[-2 * a, k]]))];
    const x = onDiagonal((i) => draw.pick(`start ${i}`, [1, 2, 0.5]));
    const manifold = { kind: 'fixed-rank', n, p, rank } as const;
    const method = { options: SHORT_RUN, limit: target.map((a) => Math.max(0, a)) };
    return withRepair({ manifold, f, g: [[[1, 0]]], x }, { manifold: { kind: 'euclidean', n, p } }, method);
  },
  alongWith: ['radial-lipschitz-gradient', 'radial-lipschitz-hessian'],
  conclusions: [limitIsOnManifold],
  lesson:
    'The iterates form a Cauchy sequence and the residual tends to 0, but the limit has a lower rank, so it is not on the manifold and the theorems say nothing of it. Among all matrices, a complete space, the same limit is a KKT point. Near the edge the manifold curves ever more sharply, which costs the bounds on smoothness too.',
};

export const wellDefinedOnQuotient: Family = {
  varies:
    "Rosenbrock chains over the entries of a basis, as in the paper's experiment, on Grassmannians of several sizes",
  draw(traits, draw) {
    const p = traits.pick('p', [2, 2, 3]);
    const n = p + 1 + draw.size('n', 2);
    const stiffness = traits.pick('stiffness', [1, 2, 5, 10, 100]);
    const floor = traits.pick('floor', [2, 0.5, 1]);
    const x = [...tabulate(n * p, (k) => Number(k % p === Math.floor(k / p)))];
    const [basis, projector] = ['vec(x)', "vec(x * x')"].map((v) => ({
      f: `${stiffness} * sumsq(diff(${v})) + sumsq(1 - ${v})`,
      g: [`${v} + ${floor}`],
    }));
    const options = { ...SHORT_RUN, step: 'exact', maxIterations: 200 } as const;
    return withRepair({ manifold: { kind: 'grassmann', n, p }, ...basis, x }, projector, { options });
  },
  conclusions: [answerIsKktInEveryBasis],
  lesson:
    'A point of a Grassmannian is a subspace, but this f reads the entries of one basis of it. The run stops at a basis that no horizontal step improves; the same subspace in another basis has another value and is not stationary. A function of the projector x·xᵀ has no such fault.',
};
