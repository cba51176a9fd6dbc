import { norm, scale, tabulate, type Vector } from '../linalg/vector.ts';
import { assembleProblem } from '../problems/assemble.ts';
import type { Problem } from '../riptrm/problem.ts';
import { startName, type Instance } from './instance.ts';
import { createRandom } from './random.ts';

/** Minimises −xᵀZx over nonnegative unit vectors. Z is n × n, and need not be symmetric. */
export function nonnegativePca(z: Vector, n: number): Problem {
  const [manifold, data] = [{ kind: 'sphere', n } as const, { Z: { rows: n, columns: n, entries: z } }];
  return assembleProblem({ manifold, data, objective: "-x' * Z * x", constraints: ['x >= 0'] }, 'nonnegative-pca');
}

/** These two are the authors' code's. */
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
