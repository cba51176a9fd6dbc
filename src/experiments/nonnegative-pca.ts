import { constant } from '../linalg/compiled.ts';
import { multiply, symmetricPart } from '../linalg/matrix.ts';
import { dot, norm, scale, tabulate, type Vector } from '../linalg/vector.ts';
import type { Problem } from '../riptrm/problem.ts';
import { startName, type Instance } from './instance.ts';
import { lowerBound } from './lower-bound.ts';
import { createRandom } from './random.ts';

/** Minimises −xᵀZx over nonnegative unit vectors. Z is n × n, and need not be symmetric. */
export function nonnegativePca(z: Vector, n: number): Problem {
  const hessian = constant(scale(-2, symmetricPart(z, n)));
  const apply = (v: Vector): Vector => multiply(hessian, v, n);
  return {
    manifold: { kind: 'sphere', n },
    constraintCount: n,
    evaluate(x) {
      const gradient = apply(x);
      return {
        objective: dot(x, gradient) / 2,
        objectiveGradient: () => gradient,
        lagrangianHessian: () => apply,
        ...lowerBound(x, 0),
      };
    },
  };
}

const SIGNAL_TO_NOISE = 0.5;
/** The share of the planted component's entries that are not zero. */
const SUPPORT = 0.7;

/** The authors' recipe: Z = √0.5·vvᵀ + Gaussian noise, for a sparse nonnegative unit v; uniform positive starts. */
export function generateNonnegativePca(seed: number, n: number, startCount: number): Instance {
  const random = createRandom(seed);
  const support = new Set(random.permutation(n).slice(0, Math.floor(SUPPORT * n)));
  const z = tabulate(n * n, (k) => {
    const [i, j] = [Math.floor(k / n), k % n];
    const signal = support.has(i) && support.has(j) ? Math.sqrt(SIGNAL_TO_NOISE) / support.size : 0;
    return signal + ((i === j ? 2 : 1) * random.normal()) / Math.sqrt(n);
  });
  const starts = Array.from({ length: startCount }, (_, k) => {
    const x = tabulate(n, () => random.uniform(0, 1));
    return { name: startName(k), x: scale(1 / norm(x), x) };
  });
  return { problem: nonnegativePca(z, n), starts };
}
