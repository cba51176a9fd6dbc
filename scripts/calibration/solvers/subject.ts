import type { Differentiable } from '../../../src/functions/polynomial.ts';
import type { SolverRequest } from '../../../properties/subject/solver.ts';
import type { Solver } from '../../../properties/subject/subject.ts';
import { NonFiniteMatrixError } from '../../../src/linalg/non-finite.ts';
import { concatenate, tabulate, toVector, unitVector } from '../../../src/linalg/vector.ts';
import { createManifold } from '../../../src/manifolds/index.ts';
import type { Method, Result, Smooth, Task } from './method.ts';

const smooth = (f: Differentiable & { equality?: boolean }): Smooth => ({
  value: (x) => f.value(x),
  gradient: (x) => toVector(f.gradient(x)),
  hessian: (x) => concatenate([...x].map((_, k) => f.hessian(x, unitVector(x.length, k)))),
  equality: f.equality,
});

const taskOf = ({ problem, x, options }: SolverRequest): Task => ({
  spec: problem.manifold,
  manifold: createManifold(problem.manifold),
  objective: smooth(problem.objective),
  constraints: problem.constraints.map(smooth),
  lower: tabulate(x.length, (k) => problem.lower?.[k] ?? -Infinity),
  upper: tabulate(x.length, (k) => problem.upper?.[k] ?? Infinity),
  x: toVector(x),
  tolerance: options.tolerance,
  maxIterations: options.maxIterations,
});

function run(method: Method, task: Task): Result {
  try {
    return method.solve(task);
  } catch (error) {
    if (error instanceof NonFiniteMatrixError) return { status: 'failed', x: task.x };
    throw error;
  }
}

export function subjectOf(method: Method): Solver {
  const { name, manifolds, accepts, promises, inequalities } = method;
  return {
    describe: () => ({ protocol: 1, name, manifolds, steps: [], accepts, promises, inequalities }),
    solve(request) {
      const { iterates, ...result } = run(method, taskOf(request));
      return { ...result, iterates: iterates?.map((x) => ({ x })) };
    },
  };
}
