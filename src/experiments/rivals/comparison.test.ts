import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compilePolynomials } from '../../functions/polynomial.ts';
import { add, combine, dot, maxAbs, subtract, toVector } from '../../linalg/vector.ts';
import { runSolver } from '../timed-run.ts';
import { solveQuadraticProgram } from './quadratic-program.ts';

const problemOf = (manifold, f, constraints) =>
  compilePolynomials({
    manifold,
    objective: { polynomial: f },
    constraints: constraints.map((polynomial) => ({ polynomial })),
  });
const plane = { kind: 'euclidean', n: 2 };
const options = { tolerance: 1e-6, maxIterations: 500 };

describe('the quadratic program', () => {
  it('meets the KKT conditions on feasible programs, degenerate ones included', () => {
    const vector = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 }).map(toVector);
    fc.assert(
      fc.property(vector, vector, fc.array(fc.tuple(vector, fc.nat(1))), (q, feasible, rows) => {
        const normals = rows.map(([normal]) => normal);
        const offsets = toVector(rows.map(([normal, room]) => room - dot(normal, feasible)));
        const { u, multipliers } = solveQuadraticProgram(q, normals, offsets);
        const slacks = normals.map((normal, i) => dot(normal, u) + offsets[i]);
        expect(maxAbs(subtract(add(u, q), combine(3, normals, multipliers)))).toBeLessThan(1e-10);
        expect(maxAbs(slacks.map((slack, i) => Math.min(slack, multipliers[i])))).toBeLessThan(1e-10);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it('has no answer when the constraints contradict each other', () => {
    expect(solveQuadraticProgram(toVector([0]), [toVector([1]), toVector([-1])], toVector([-1, 0]))).toBeUndefined();
  });
});

describe.each(['ralm', 'rsqo', 'rsqo-1e-2', 'ripm'])('%s', (name) => {
  it("reaches Hock and Schittkowski's optimum of their problem 12", () => {
    // RALM's penalty grows faster than its inner solves tighten, as the paper observed, so it ends with fewer digits.
    const tolerance = name === 'ralm' ? 1e-4 : options.tolerance;
    const f = [
      [0.5, 0, 0],
      [1, 1, 1],
      [-1, 0, 1],
      [-7, 0],
      [-7, 1],
    ];
    const { status, x, y } = runSolver(
      name,
      problemOf(plane, f, [[[25], [-4, 0, 0], [-1, 1, 1]]]),
      { x: [1, 1] },
      { ...options, tolerance },
    );
    expect(status).toBe('converged');
    expect(maxAbs(subtract([...x, ...y], [2, 3, 0.5]))).toBeLessThan(10 * tolerance);
  });

  it('reaches the lowest point of a spherical cap', () => {
    const problem = problemOf({ kind: 'sphere', n: 3 }, [[1, 2]], [[[1, 0], [-0.6]]]);
    const { status, x, y } = runSolver(name, problem, { x: [0.8, 0, -0.6] }, options);
    expect(status).toBe('converged');
    expect(maxAbs(subtract([...x, ...y], [0.6, 0, -0.8, 0.75]))).toBeLessThan(1e-5);
  });

  it('stops on a saddle that a symmetry leads to', () => {
    const problem = problemOf(
      plane,
      [
        [1, 0],
        [-1, 1, 1],
      ],
      [[[1, 0]], [[1], [-1, 1, 1], [-0.25, 0, 0]]],
    );
    const { status, x } = runSolver(name, problem, { x: [1, 0] }, options);
    expect(status).toBe('converged');
    expect(maxAbs(x)).toBeLessThan(1e-5);
  });

  it('does not claim convergence without a feasible point, a finite value or iterations', () => {
    const statusOf = (f, constraints, maxIterations = 500) =>
      runSolver(name, problemOf(plane, f, constraints), { x: [9, 1] }, { ...options, maxIterations }).status;
    expect(statusOf([[1, 0, 0]], [[[-1], [-1, 1, 1]]])).not.toBe('converged');
    expect(statusOf([[1e308, 0, 0, 0]], [])).toBe('stalled');
    expect(statusOf([[1, 0, 0]], [], 0)).toBe('limit');
  });
});
