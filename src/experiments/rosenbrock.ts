import { identity, sliceColumns } from '../linalg/matrix.ts';
import { assembleProblem } from '../problems/assemble.ts';
import type { Instance } from './instance.ts';

/**
 * The paper's Rosenbrock problem, from [I; 0]. It is published on the Grassmannian, although it depends on the basis;
 * on Stiefel it is well defined.
 */
export function rosenbrock(kind: 'grassmann' | 'stiefel'): Instance {
  const [n, p] = [5, 3];
  const objective = '1e7 * sumsq(diff(vec(X))) + sumsq(1 - vec(X)[:-1])';
  const statement = { manifold: { kind, n, p }, data: {}, objective, constraints: ['X >= -0.01'] };
  return {
    problem: assembleProblem(statement, 'rosenbrock'),
    starts: [{ name: 'a', x: sliceColumns(identity(n), n, 0, p) }],
  };
}
