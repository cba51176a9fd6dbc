import { assembleSubject, builtIn } from '../../../properties/subject/built-in.ts';
import type { Requests, Subject } from '../../../properties/subject/subject.ts';
import { add, addScaled, dot, scale, subtract, sum, toVector, zeros, type Vector } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import { compilePolynomials } from '../../../src/functions/polynomial.ts';
import { constraintGradient, iterateAt, pointAt } from '../../../src/riptrm/iterate.ts';
import type { SolverOptions } from '../../../src/riptrm/options.ts';
import { faultsOf, inSinglePrecision, type Fault } from './fault.ts';
import { barrierHessian } from '../../../src/riptrm/barrier.ts';

/** The right answer, and the parts that it is made of. */
function partsOf(request: Requests['barrier']) {
  const { problem, mu } = request;
  const point = pointAt(compilePolynomials(problem), createManifold(problem.manifold), toVector(request.x));
  const { space, values } = point;
  const [y, d, g] = [toVector(request.y), toVector(request.d), values.constraints];
  return {
    ...builtIn.barrier(request),
    ...{ point, space, values, mu, y, d, g },
    f: values.objective,
    slopes: values.jacobian(d),
    /** Σ w_i grad g_i */
    pushes: (w: Vector): Vector => space.gradient(values.jacobianTranspose(w)),
    gradF: space.gradient(values.objectiveGradient()),
    hessian: (multipliers: Vector, weights = zeros(y.length)): Vector =>
      barrierHessian(iterateAt(point, multipliers), weights)(d),
    weights: y.map((value, i) => value / g[i]),
    central: g.map((value) => mu / value),
  };
}

type Change = (parts: ReturnType<typeof partsOf>) => Partial<ReturnType<typeof builtIn.barrier>>;

const withBarrier = (change: Change): Subject => ({
  ...builtIn,
  barrier: (request) => ({ ...builtIn.barrier(request), ...change(partsOf(request)) }),
});

const BARRIER: Record<string, Change> = {
  'merit: wrong sign of the barrier': ({ f, merit }) => ({ merit: 2 * f - merit }),
  'merit: barrier off by 1%': ({ f, merit }) => ({ merit: f + 1.01 * (merit - f) }),
  'merit: logarithm to base 10': ({ f, mu, g }) => ({ merit: f - mu * sum(g.map(Math.log10)) }),
  'merit: last constraint left out': ({ f, mu, g }) => ({ merit: f - mu * sum(g.slice(0, -1).map(Math.log)) }),
  'merit: guards its logarithm with 1e-12': ({ f, mu, g }) => ({
    merit: f - mu * sum(g.map((value) => Math.log(value + 1e-12))),
  }),
  'merit: single precision': ({ merit }) => ({ merit: Math.fround(merit) }),
  'c: gradient of the Lagrangian': ({ gradF, pushes, y }) => ({ c: subtract(gradF, pushes(y)) }),
  'c: wrong sign of the barrier': ({ gradF, pushes, central }) => ({ c: add(gradF, pushes(central)) }),
  'c: barrier off by 1%': ({ gradF, pushes, central }) => ({ c: addScaled(gradF, -1.01, pushes(central)) }),
  'c: left Euclidean': ({ values, central }) => ({
    c: subtract(values.objectiveGradient(), values.jacobianTranspose(central)),
  }),
  'c: g floored at 1e-8': ({ gradF, pushes, g, mu }) => ({
    c: subtract(gradF, pushes(g.map((value) => mu / Math.max(value, 1e-8)))),
  }),
  'c: single precision': ({ c }) => ({ c: inSinglePrecision(c) }),
  'H: no barrier term': ({ hessian, y }) => ({ Hd: hessian(y) }),
  'H: barrier term off by 1%': ({ hessian, y, weights }) => ({ Hd: hessian(y, scale(1.01, weights)) }),
  'H: primal weights μ/g²': ({ hessian, y, g, mu }) => ({
    Hd: hessian(
      y,
      g.map((value) => mu / value ** 2),
    ),
  }),
  'H: weights y·g': ({ hessian, y, g }) => ({
    Hd: hessian(
      y,
      y.map((value, i) => value * g[i]),
    ),
  }),
  "H: the constraints' Hessians left out": ({ hessian, y, weights }) => ({ Hd: hessian(zeros(y.length), weights) }),
  "H: the constraints' Hessians added": ({ hessian, y, weights }) => ({ Hd: hessian(scale(-1, y), weights) }),
  "H: the constraints' Hessians weighted by μ/g": ({ hessian, central, weights }) => ({
    Hd: hessian(central, weights),
  }),
  'H: curvature term from f alone': ({ space, values, y, d, pushes, weights, slopes }) => ({
    Hd: add(
      space.hessian(values.objectiveGradient())(values.lagrangianHessian(y)(d), d),
      pushes(weights.map((weight, i) => weight * slopes[i])),
    ),
  }),
  'H: dot product for the metric': ({ point, hessian, y, d, pushes, weights }) => ({
    Hd: add(hessian(y), pushes(weights.map((weight, i) => weight * dot(constraintGradient(point, i), d)))),
  }),
  'dy: wrong sign of the slope': ({ dy, weights, slopes }) => ({
    dy: dy.map((value, i) => value + 2 * weights[i] * slopes[i]),
  }),
  'dy: slope off by 1%': ({ dy, weights, slopes }) => ({
    dy: dy.map((value, i) => value - 0.01 * weights[i] * slopes[i]),
  }),
  'dy: returns y + dy': ({ dy, y }) => ({ dy: add(y, dy) }),
  'dy: no centring term': ({ dy, central }) => ({ dy: subtract(dy, central) }),
  'dy: dot product for the metric': ({ point, y, d, central, weights }) => ({
    dy: y.map((value, i) => central[i] - value - weights[i] * dot(constraintGradient(point, i), d)),
  }),
};

interface Terms {
  lower: number[];
  upper: number[];
}
type ClipChange = (terms: Terms, options: SolverOptions) => Partial<Terms>;

const withClipping = (change: ClipChange): Subject =>
  assembleSubject({
    dualRule: (y, dy, g, mu, options) =>
      y.map((value, i) => {
        const { clipLower: low, clipUpper: high } = options;
        const terms = { lower: [low, low * value, (low * mu) / g[i]], upper: [high, value, high / mu, high / g[i]] };
        const { lower, upper } = { ...terms, ...change(terms, options) };
        return Math.max(Math.min(...lower), Math.min(Math.max(...upper), value + dy[i]));
      }),
  });

const TERM_NAMES = {
  lower: ['clipLower', 'clipLower·y', 'clipLower·μ/g'],
  upper: ['clipUpper', 'y', 'clipUpper/μ', 'clipUpper/g'],
};

const eachTerm = (['lower', 'upper'] as const).flatMap((bound) =>
  TERM_NAMES[bound].flatMap((name, k): [string, ClipChange][] => [
    [`clipping: ${name} left out`, (terms) => ({ [bound]: terms[bound].toSpliced(k, 1) })],
    [`clipping: ${name} off by 1%`, (terms) => ({ [bound]: terms[bound].with(k, 1.01 * terms[bound][k]) })],
  ]),
);

export const BARRIER_FAULTS: Fault[] = [
  ...faultsOf('barrier', withBarrier, BARRIER),
  ...faultsOf('barrier', withClipping, {
    ...Object.fromEntries(eachTerm),
    "clipping: upper bound without y and clipUpper/g (the paper's code)": ({ upper }) => ({
      upper: [upper[0], upper[2]],
    }),
    'clipping: no upper bound': () => ({ upper: [Infinity] }),
    'clipping: no lower bound': () => ({ lower: [-Infinity] }),
    'clipping: max for min below': ({ lower }) => ({ lower: [Math.max(...lower)] }),
    'clipping: clipLower always 0.5': ({ lower }, { clipLower }) => ({
      lower: lower.map((term) => (term * 0.5) / clipLower),
    }),
  }),
];
