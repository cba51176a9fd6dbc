import { describe, expect, it } from 'vitest';
import { secondOrderMeasure } from '../../cli/experiment/run-experiment.ts';
import { addScaled, dot, maxAbs, norm, scale, subtract, tabulate, toVector } from '../linalg/vector.ts';
import { createManifold } from '../manifolds/index.ts';
import { startName } from './instance.ts';
import { SOLVER_NAMES } from './names.ts';
import { generateNonnegativePca, nonnegativePca } from './nonnegative-pca.ts';
import { rosenbrock } from './rosenbrock.ts';
import { runSolver } from './timed-run.ts';
import { generateStableSystem } from './stable-system-recipe.ts';
import { stableSystem } from './stable-system.ts';

const system = generateStableSystem(2, 2);
const unhurried = { tolerance: 1e-14 };

describe.each([
  ['stable-system, squared', { ...system, problem: stableSystem(system.data, 'squared') }],
  ['stable-system, unsquared', { ...system, problem: stableSystem(system.data, 'unsquared') }],
  ['rosenbrock', rosenbrock('stiefel')],
  ['nonnegative-pca', generateNonnegativePca(1, 7, 1)],
])('%s', (_, { problem, starts }) => {
  it('has derivatives that agree with central differences', () => {
    const x = toVector(starts[0].x);
    const [v, y] = [x.length, problem.constraintCount].map((length) => tabulate(length, (k) => Math.cos(3 * k)));
    const at = problem.evaluate(x);
    const expectSlope = (actual, of) => {
      const [ahead, behind] = [1e-4, -1e-4].map((t) => of(problem.evaluate(addScaled(x, t, v))));
      const expected = scale(1 / 2e-4, subtract(ahead, behind));
      expect(norm(subtract(actual, expected))).toBeLessThan(1e-6 * norm(expected));
    };
    expectSlope([dot(at.objectiveGradient(), v)], (near) => [near.objective]);
    expectSlope(at.jacobian(v), (near) => near.constraints);
    expectSlope([dot(at.jacobianTranspose(y), v)], (near) => [dot(y, near.constraints)]);
    for (const weights of [y, scale(0, y)]) {
      expectSlope(at.lagrangianHessian(weights)(v), (near) =>
        subtract(near.objectiveGradient(), near.jacobianTranspose(weights)),
      );
    }
  });
});

describe('stable-system', () => {
  it('has the two objectives that a 1 × 1 system gives by hand', () => {
    // A = (0 − 5)·2, so I + hA = 0.8, and the errors are 1 − 0.8·2 and 3 − 0.8·1.
    const data = { n: 1, trajectories: [toVector([2, 1, 3])], priors: [] };
    const value = (loss) => stableSystem(data, loss).evaluate(toVector([0, 5, 2])).objective;
    expect(value('squared')).toBeCloseTo((0.6 ** 2 + 2.2 ** 2) / 2, 14);
    expect(value('unsquared')).toBeCloseTo((0.6 + 2.2) / (3 * 2), 14);
  });

  it('generates 16 constraints and strictly feasible starts from any seed, and the same again', () => {
    for (let seed = -2; seed < 30; seed++) {
      const { data, starts } = generateStableSystem(seed, 1);
      const problem = stableSystem(data);
      const { constraints } = problem.evaluate(starts[0].x);
      expect(constraints.filter((g) => g > 0)).toHaveLength(16);
      expect(createManifold(problem.manifold).at(starts[0].x).violation()).toBe(0);
    }
    expect(generateStableSystem(2, 2)).toEqual(system);
    expect(generateStableSystem(3, 2).data).not.toEqual(system.data);
  });

  it('is polished to rounding level', () => {
    const run = runSolver('riptrm-polished', stableSystem(system.data), system.starts[0], unhurried);
    expect(run.status).toBe('converged');
    expect(run.residual).toBeLessThan(1e-14);
  });
});

describe('rosenbrock', () => {
  const { problem, starts } = rosenbrock('grassmann');

  it("starts at the paper's curvature, and depends on the basis", () => {
    expect(secondOrderMeasure(problem, { ...starts[0], y: Array(15).fill(1) }).toExponential(3)).toBe('-2.000e+7');
    expect(problem.evaluate(starts[0].x).objective).toBe(50000011);
    expect(problem.evaluate(toVector([0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0])).objective).toBe(60000011);
  });

  it.each(['grassmann', 'stiefel'])('is solved to second order by the exact step on %s', (kind) => {
    const instance = rosenbrock(kind);
    const run = runSolver('riptrm-exact', instance.problem, instance.starts[0], unhurried);
    expect(run.residual).toBeLessThan(1e-7);
    expect(secondOrderMeasure(instance.problem, run)).toBeGreaterThanOrEqual(0);
  });
});

describe('runs', () => {
  // The leading eigenvector has a negative entry, and the best nonnegative vector is (1, 1, 0)/√2, with value −3.
  const problem = nonnegativePca(toVector([2, 2, -2, 0, 2, -2, 0, 0, 1]), 3);
  const start = { name: 'a', x: [2 / 3, 2 / 3, 1 / 3] };

  it.each(SOLVER_NAMES)('%s solves a small nonnegative PCA with an unsymmetric matrix', (solver) => {
    const run = runSolver(solver, problem, start, { tolerance: 1e-6 });
    expect(run).toMatchObject({ status: 'converged' });
    expect(maxAbs(subtract(run.x, [Math.SQRT1_2, Math.SQRT1_2, 0]))).toBeLessThan(1e-5);
    expect(secondOrderMeasure(problem, run)).toBeCloseTo(4, 4);
  });

  it('end when the iterations or the time are used up, with the least residual that they have seen', () => {
    const samples = [];
    const run = runSolver('riptrm-tcg', problem, start, { tolerance: 0, maxIterations: 5 }, (at) => samples.push(at));
    const residual = Math.min(...samples.map((sample) => sample.residual));
    expect(run).toMatchObject({ status: 'limit', iterations: 5, residual });
    expect([samples.length, samples[0].seconds, [...samples[0].x]]).toEqual([6, 0, start.x]);
    const cut = runSolver('riptrm-tcg', problem, start, { tolerance: 0, timeLimit: Number.MIN_VALUE });
    expect(cut).toMatchObject({ status: 'limit', iterations: 1 });
  });

  it('name their starts like the columns of a spreadsheet', () => {
    expect([0, 25, 26, 27, 702].map(startName)).toEqual(['a', 'z', 'aa', 'ab', 'aaa']);
  });
});
