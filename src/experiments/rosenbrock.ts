import { identity, sliceColumns } from '../linalg/matrix.ts';
import { zeros, type Vector } from '../linalg/vector.ts';
import { once } from '../once.ts';
import type { Instance } from './instance.ts';
import { lowerBound } from './lower-bound.ts';

const [ROWS, COLUMNS] = [5, 3];
const STIFFNESS = 1e7;
const BOUND = -0.01;

function value(v: Vector): number {
  let total = 0;
  for (let i = 0; i + 1 < v.length; i++) total += STIFFNESS * (v[i + 1] - v[i]) ** 2 + (1 - v[i]) ** 2;
  return total;
}

/** The gradient when `target` is 1. The function is quadratic, so a target of 0 gives the Hessian's product with v. */
function derivative(v: Vector, target: number): Vector {
  const out = zeros(v.length);
  for (let i = 0; i + 1 < v.length; i++) {
    const pull = 2 * STIFFNESS * (v[i + 1] - v[i]);
    out[i] += 2 * (v[i] - target) - pull;
    out[i + 1] += pull;
  }
  return out;
}

/**
 * The paper's Rosenbrock problem, Σ 1e7·(v_{i+1} − v_i)² + (1 − v_i)² over the entries v ≥ −0.01, from [I; 0].
 * It is published on the Grassmannian, although it depends on the basis; on Stiefel it is well defined.
 */
export function rosenbrock(kind: 'grassmann' | 'stiefel'): Instance {
  return {
    problem: {
      manifold: { kind, n: ROWS, p: COLUMNS },
      constraintCount: ROWS * COLUMNS,
      evaluate: (x) => ({
        objective: value(x),
        objectiveGradient: once(() => derivative(x, 1)),
        lagrangianHessian: () => (v) => derivative(v, 0),
        ...lowerBound(x, BOUND),
      }),
    },
    starts: [{ name: 'a', x: sliceColumns(identity(ROWS), ROWS, 0, COLUMNS) }],
  };
}
