// The iteration and convergence laws cover the method's rules. These are the solver's exits, costs and polishing.
import { describe, expect, it } from 'vitest';
import { generateNonnegativePca } from '../experiments/nonnegative-pca.ts';
import { rosenbrock } from '../experiments/rosenbrock.ts';
import { compilePolynomials } from '../functions/polynomial.ts';
import { defineProblem } from '../problems/define.ts';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { maxAbs, subtract, tabulate, toVector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { tangentBasis } from '../manifolds/manifold.ts';
import { iterateAt, pointAt } from './iterate.ts';
import { resolveOptions } from './options.ts';
import { polish } from '../large/polish.ts';
import { preconditionerAt } from '../large/preconditioner.ts';
import { riptrm } from '../large/riptrm.ts';

const plane = { kind: 'euclidean', n: 2 };
const problemOf = (f, constraints, manifold = plane) =>
  compilePolynomials({
    manifold,
    objective: { polynomial: f },
    constraints: constraints.map((polynomial) => ({ polynomial })),
  });
/** (x₀ − 2)² + (x₁ − 1)², less its constant. */
const bowl = [
  [1, 0, 0],
  [-4, 0],
  [1, 1, 1],
  [-2, 1],
];
const atMostOne = [[1], [-1, 0]];
const distance = (a, b) => maxAbs(subtract(a, b));

describe('riptrm', () => {
  it('refuses a start of the wrong size, or one that is not strictly feasible', () => {
    const problem = problemOf(bowl, [atMostOne]);
    expect(() => riptrm(problem, { x: [0] })).toThrow('needs 2 coordinates and 1 multipliers');
    expect(() => riptrm(problem, { x: [0, 0], y: [1, 1] })).toThrow('needs 2 coordinates and 1 multipliers');
    expect(() => riptrm(problem, { x: [1, 0] })).toThrow('g[0] = 0');
    expect(() => riptrm(problem, { x: [0, 0], y: [0] })).toThrow('y[0] = 0');
  });

  // Here c = 0 and H ≻ 0, so d = 0 and ared = pred = 0. Unless that step is accepted, y never changes.
  it('accepts a step that gains only rounding, and so leaves a saddle of the barrier', () => {
    const problem = problemOf([[-0.5, 0, 0]], [[[1], [1, 0]], atMostOne], { kind: 'euclidean', n: 1 });
    const decisions = [];
    const observe = ({ decision, ratio }) => decisions.push([decision, ratio]);
    const { status, x } = riptrm(problem, { x: [0] }, { step: 'exact' }, { observe });
    expect([decisions[0], status, Math.abs(x[0])]).toEqual([['accept', 1], 'converged', expect.closeTo(1, 7)]);
  });

  it.each([
    ['cauchy', false],
    ['tcg', false],
    ['eigen', true],
    ['exact', true],
  ])("has the paper's defaults with the step %s", (step, secondOrder) => {
    const sphere = createManifold({ kind: 'sphere', n: 3 });
    expect(resolveOptions(sphere, { step, mu0: undefined })).toMatchObject({
      secondOrder,
      mu0: 0.1,
      radius0: Math.PI / 8,
    });
    expect(resolveOptions(sphere, { step, maxRadius: 0.1 }).radius0).toBe(0.1);
  });

  it('stalls once the radius has vanished', () => {
    const step = ({ c }, radius) => c.map((entry) => radius * Math.sign(entry));
    const problem = {
      ...problemOf(bowl, []),
      evaluate: (x) => ({ ...problemOf(bowl, []).evaluate(x), ...(x[0] !== 0 && { objective: NaN }) }),
    };
    expect(riptrm(problem, { x: [0, 0] }, {}, { step })).toMatchObject({ status: 'stalled', iterations: 248 });
  });

  it('stops at its limit', () => {
    expect(riptrm(problemOf(bowl, [atMostOne]), { x: [0, 0] }, { maxIterations: 3 })).toMatchObject({
      status: 'limit',
      iterations: 3,
    });
  });

  it.each(['tcg', 'exact'])('stalls with %s where the derivatives overflow', (step) => {
    expect(riptrm(problemOf([[1e308, 0, 0, 0]], []), { x: [9, 0] }, { step }).status).toBe('stalled');
  });

  it('keeps its answer when the tolerance is below what rounding allows', () => {
    const { problem, starts } = rosenbrock('grassmann');
    const { status, residual } = riptrm(problem, starts[0], { step: 'exact', tolerance: 0 });
    expect(status).toBe('stalled');
    expect(residual).toBeLessThan(1e-7);
  });

  it('solves on a manifold of dimension 0', () => {
    expect(
      riptrm(problemOf([[1, 0]], [[[2], [1, 0]]], { kind: 'sphere', n: 1 }), { x: [1] }, { step: 'exact' }).status,
    ).toBe('converged');
  });

  it('factorises once for each iterate, however many radii it tries there', () => {
    const { problem, starts } = rosenbrock('stiefel');
    const plain = createManifold(problem.manifold);
    let [factorisations, iterates] = [0, 1];
    const at = (x) => ({ ...plain.at(x), basis: () => (factorisations++, tangentBasis(plain, plain.at(x))) });
    const observe = ({ before, after }) => (iterates += Number(before.iterate !== after.iterate));
    const { iterations } = riptrm(
      problem,
      starts[0],
      { step: 'exact', tolerance: 1e-5 },
      { manifold: { ...plain, at }, observe },
    );
    expect(iterations).toBeGreaterThan(iterates + 10);
    expect(factorisations).toBe(iterates);
  });
});

describe('the preconditioner', () => {
  const at = (constraints) =>
    preconditionerAt(
      iterateAt(pointAt(problemOf(bowl, constraints), createManifold(plane), toVector([0.5, 0])), toVector([3])),
    );

  it('inverts H where the constraints are bounds and Hess L is a multiple of the identity', () => {
    expect(distance(at([atMostOne])(toVector([8, 2])), [1, 1])).toBeLessThan(1e-15);
  });

  it('does so too for a constraint on several coordinates', () => {
    // H = 2I + 6·[1 1; 1 1]
    expect(distance(at([[...atMostOne, [-1, 1]]])(toVector([8, 6])), [1, 0])).toBeLessThan(1e-14);
  });

  it.each([
    ['an order', 'sumsq(x - b)', ['diff(x) >= 0']],
    ['bounds and a budget', 'sumsq(x - b)', ['x >= -1', 'sum(x) <= 1']],
    ['curved constraints', 'sumsq(x - 2 * b)', ['x[1:].^2 + x[:-1].^2 <= 1']],
    ['a linear programme', 'dot(b, x)', ['-1 <= x <= 1', '-0.1 <= diff(x) <= 0.1']],
  ])('solves a problem with %s in a few products an iteration', (_, objective, constraints) => {
    const n = 100;
    const stated = defineProblem({
      manifold: { kind: 'euclidean', n },
      data: { b: arbitraryVector(n, 5) },
      objective,
      constraints,
    });
    let products = 0;
    const evaluate = (x) => {
      const values = stated.evaluate(x);
      return {
        ...values,
        lagrangianHessian: (y) => ((apply) => (v) => (products++, apply(v)))(values.lagrangianHessian(y)),
      };
    };
    const { status, iterations } = riptrm({ ...stated, evaluate }, { x: tabulate(n, (i) => (i - n) / n / 2) });
    expect(status).toBe('converged');
    expect(iterations).toBeLessThan(200);
    expect(products).toBeLessThan(20 * iterations);
  });
});

describe('polish', () => {
  const polished = (problem, x, options = {}) => polish(problem, riptrm(problem, { x }, options));

  it('reaches the exact answer, with a zero multiplier off the active set', () => {
    const { x, y, residual, objective } = polished(problemOf(bowl, [atMostOne, [[5], [1, 1]]]), [0, 0], {
      tolerance: 1e-3,
    });
    expect(distance([...x, ...y, objective], [1, 1, 2, 0, -4])).toBeLessThan(1e-15);
    expect(y[1]).toBe(0);
    expect(residual).toBeLessThan(1e-15);
  });

  it('finds an active constraint whose multiplier is smaller than its value', () => {
    const steep = [[1e4], [-1e4, 0]];
    const problem = problemOf(bowl, [steep]);
    const rough = riptrm(problem, { x: [0, 0] }, { tolerance: 1e-4 });
    expect(rough.y[0]).toBeLessThan(problem.evaluate(rough.x).constraints[0]);
    expect(distance(polish(problem, rough).x, [1, 1])).toBeLessThan(1e-15);
  });

  it.each([
    ['no constraints', [], [2, 1]],
    ['the same constraint twice', [atMostOne, atMostOne], [1, 1]],
    ['an active constraint with a zero multiplier', [[[2], [-1, 0]]], [2, 1]],
    ['more active constraints than dimensions', [atMostOne, [[0.5], [-1, 1]], [[1.5], [-1, 0], [-1, 1]]], [1, 0.5]],
  ])('copes with %s', (_, constraints, answer) => {
    const { x, residual } = polished(problemOf(bowl, constraints), [0, 0]);
    expect(distance(x, answer)).toBeLessThan(1e-14);
    expect(residual).toBeLessThan(1e-14);
  });

  it('reaches rounding level on a sphere with many bounds', () => {
    const { problem, starts } = generateNonnegativePca(2, 100, 1);
    expect(polished(problem, starts[0].x, { step: 'tcg' }).residual).toBeLessThan(1e-14);
  });

  it('returns the solution itself when it cannot improve on it', () => {
    const exact = {
      status: 'converged',
      x: toVector([1, 1]),
      y: toVector([2]),
      objective: -4,
      residual: 0,
      iterations: 1,
    };
    expect(polish(problemOf(bowl, [atMostOne]), exact)).toBe(exact);
    const overflowed = { ...exact, x: toVector([0, 1e200]), residual: Infinity };
    expect(polish(problemOf([[1, 1, 1, 1]], [[[1], [1, 1, 1, 1]]]), overflowed)).toBe(overflowed);
  });

  it('does not run to a nearby maximum', () => {
    const problem = problemOf(
      [
        [-1, 0, 0],
        [-1, 1, 1],
      ],
      [],
    );
    expect([...polished(problem, [1e-3, 0], { maxIterations: 0 }).x]).toEqual([1e-3, 0]);
  });
});
