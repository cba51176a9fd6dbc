// Seeded problems with constraints on curved manifolds.
import { createRandom } from '../../src/experiments/random.ts';
import { PROBLEM_FORMAT } from '../../src/formats/problem-file.ts';
import { identity, multiply, timesTranspose, toRows } from '../../src/linalg/matrix.ts';
import { entrywise, scale, tabulate } from '../../src/linalg/vector.ts';
import { dominantSubspace, maxCut, nonnegativePca, type BenchProblem } from './problems.ts';

/** The relaxation of minimum bisection: as max-cut, but the least cut whose sides are of one size. */
const balancedCut = (nodes: number, rank: number): BenchProblem => ({
  ...maxCut(nodes, 3 * nodes, rank),
  objective: "trace(X * L * X') / 4",
  constraints: [`X * ones(${nodes}) == 0`],
});

/** The leading subspace that gives the two halves of the coordinates equal weight. */
const fairSubspace = (n: number, p: number): BenchProblem => ({
  ...dominantSubspace(n, p),
  constraints: [`sumsq(X[:${n / 2}, :]) == ${p / 2}`],
});

/** Nonnegative PCA with a fixed 1-norm, which makes it sparse. */
const sparsePca = (n: number): BenchProblem => ({
  ...nonnegativePca(n),
  constraints: ['x >= 0', `sum(x) == ${Math.sqrt(n) / 2}`],
});

/** The likeliest precision matrix of 2n Gaussian samples that is zero on its third diagonals. */
function graphicalModel(n: number): BenchProblem {
  const random = createRandom(1);
  const samples = tabulate(2 * n * n, () => random.normal());
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'spd', n },
    data: { S: toRows(scale(1 / (2 * n), timesTranspose(samples, samples, 2 * n)), n) },
    objective: 'inner(S, X) - logdet(X)',
    constraints: ['diag(X[3:, :-3]) == 0'],
    start: { x: [...identity(n)] },
  };
}

/** Half of the entries of a nonnegative matrix of rank 2 are known. The barrier alone would push the rest to infinity. */
function completion(n: number, p: number): BenchProblem & { manifold: { rank: number } } {
  const random = createRandom(1);
  const [factor, mask] = [
    (size: number) => tabulate(size, () => random.uniform(0, 1)),
    () => Number(random.uniform(0, 1) < 0.5),
  ];
  const [truth, start, known] = [
    multiply(factor(2 * n), factor(2 * p), 2),
    multiply(factor(2 * n), factor(2 * p), 2),
    tabulate(n * p, mask),
  ];
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'fixed-rank', n, p, rank: 2 },
    data: { A: toRows(entrywise(known, truth), n), W: toRows(known, n) },
    objective: 'sumsq(W .* (X - A))',
    constraints: ['X >= 0'],
    start: { x: [...start] },
  };
}

export const CURVED: Record<string, () => BenchProblem> = {
  'balanced cut, `oblique` 6 × 40': () => balancedCut(40, 6),
  'balanced cut, `oblique` 20 × 2,000': () => balancedCut(2000, 20),
  'fair subspace, `grassmann` 40 × 3': () => fairSubspace(40, 3),
  'sparse nonnegative PCA, `sphere` 100': () => sparsePca(100),
  'graphical model, `spd` 20': () => graphicalModel(20),
  'nonnegative completion, `fixed-rank` 20 × 16': () => completion(20, 16),
};

/** The same problem in a flat space, with its manifold as more equalities, if it has such a form. */
export function flattened(problem: BenchProblem): BenchProblem | undefined {
  const { kind, n, p = 1 } = problem.manifold;
  const columns = Array.from({ length: p }, (_, j) => j);
  const equations = {
    sphere: ['sumsq(x) == 1'],
    oblique: ["diag(X' * X) == 1"],
    grassmann: columns.flatMap((j) => columns.slice(j).map((k) => `dot(X[:, ${j}], X[:, ${k}]) == ${Number(j === k)}`)),
  }[kind];
  const constraints = [...(problem.constraints ?? []), ...(equations ?? [])];
  return equations && { ...problem, manifold: { kind: 'euclidean', n, p }, constraints };
}
