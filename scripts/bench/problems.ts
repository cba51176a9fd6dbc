// Ordinary manifold problems at real sizes, as the JSON of self-contained problem files with seeded data and starts.
import { createRandom, type Random } from '../../src/experiments/random.ts';
import { dataAsJson } from '../../src/formats/matrix.ts';
import { PROBLEM_FORMAT } from '../../src/formats/problem-file.ts';
import { polarFactor } from '../../src/linalg/decompositions.ts';
import { exponential } from '../../src/linalg/exponential.ts';
import { multiply, skewPart, symmetricPart, toRows, transpose, transposeTimes } from '../../src/linalg/matrix.ts';
import { fromTriplets } from '../../src/linalg/sparse.ts';
import { concatenate, norm, scale, tabulate, type Vector } from '../../src/linalg/vector.ts';

export interface BenchProblem {
  readonly format: typeof PROBLEM_FORMAT;
  readonly manifold: { readonly kind: string; readonly n: number; readonly p?: number; readonly copies?: number };
  readonly variables?: readonly string[];
  readonly data: Readonly<Record<string, unknown>>;
  readonly objective: string;
  readonly constraints?: readonly string[];
  /** Flat coordinates. */
  readonly start: { readonly x: number[] };
}

const gaussian = (random: Random, length: number): Vector => tabulate(length, () => random.normal());
const unit = (a: Vector): Vector => scale(1 / norm(a), a);

/** A ring, which keeps the graph connected, and then distinct random edges. */
function randomEdges(random: Random, nodes: number, count: number): [number, number][] {
  const edges = new Map<number, [number, number]>();
  const join = (i: number, j: number) => i !== j && edges.set(Math.min(i, j) * nodes + Math.max(i, j), [i, j]);
  const node = (): number => Math.floor(random.uniform(0, nodes));
  for (let i = 0; i < nodes; i++) join(i, (i + 1) % nodes);
  while (edges.size < count) join(node(), node());
  return [...edges.values()];
}

/** Burer and Monteiro's relaxation: a unit column for each node, and the graph's sparse Laplacian L. */
export function maxCut(nodes: number, edgeCount: number, rank: number, seed = 1): BenchProblem {
  const random = createRandom(seed);
  const edges = randomEdges(random, nodes, edgeCount);
  const laplacian = fromTriplets(
    nodes,
    nodes,
    edges.flatMap(([i, j]) => [i, j, i, j]),
    edges.flatMap(([i, j]) => [i, j, j, i]),
    edges.flatMap(() => [1, 1, -1, -1]),
  );
  const columns = Array.from({ length: nodes }, () => unit(gaussian(random, rank)));
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'oblique', n: rank, p: nodes },
    data: { L: dataAsJson(laplacian) },
    objective: "-trace(X * L * X') / 4",
    start: { x: [...transpose(concatenate(columns), nodes)] },
  };
}

/** The span of the p leading eigenvectors of a dense symmetric Gaussian matrix. */
export function dominantSubspace(n: number, p: number, seed = 1): BenchProblem {
  const random = createRandom(seed);
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'grassmann', n, p },
    data: { A: toRows(scale(1 / Math.sqrt(n), symmetricPart(gaussian(random, n * n), n)), n) },
    objective: "-trace(X' * A * X)",
    start: { x: [...polarFactor(gaussian(random, n * p), n)] },
  };
}

/** A spiked model: Z = √0.5·vvᵀ + symmetric noise, for a unit v that is 0 in 30% of its entries. */
export function nonnegativePca(n: number, seed = 1): BenchProblem {
  const random = createRandom(seed);
  const v = unit(tabulate(n, (i) => (i % 10 < 7 ? 1 : 0)));
  const noise = scale(Math.sqrt(2 / n), symmetricPart(gaussian(random, n * n), n));
  const z = tabulate(n * n, (k) => Math.SQRT1_2 * (v[Math.floor(k / n)] * v[k % n]) + noise[k]);
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'sphere', n },
    data: { Z: toRows(z, n) },
    objective: "-x' * Z * x",
    constraints: ['x >= 0'],
    start: { x: [...unit(tabulate(n, () => random.uniform(0, 1)))] },
  };
}

/** The matrix of least summed squared distance, in the affine-invariant metric, from `count` random definite ones. */
export function karcherMean(n: number, count: number, seed = 1): BenchProblem {
  const random = createRandom(seed);
  const definite = (): Vector =>
    symmetricPart(exponential(scale(1 / Math.sqrt(n), symmetricPart(gaussian(random, n * n), n)), n), n);
  const matrices = Array.from({ length: count }, definite);
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'spd', n },
    data: { A: matrices.map((matrix) => toRows(matrix, n)) },
    objective: 'mean(trace(logm(inv(M) * X)^2) for M in A) / 2',
    start: { x: [...matrices[0]] },
  };
}

/** Rotations of space from noisy measurements M ≈ RᵢᵀRⱼ on the edges E, by least squares. It starts about a radian off. */
export function synchronisation(nodes: number, edgeCount: number, seed = 1): BenchProblem {
  const random = createRandom(seed);
  const rotation = (spread: number): Vector => exponential(scale(spread, skewPart(gaussian(random, 9), 3)), 3);
  const truth = Array.from({ length: nodes }, () => rotation(3));
  const edges = randomEdges(random, nodes, edgeCount);
  const measured = edges.map(([i, j]) => multiply(transposeTimes(truth[i], truth[j], 3), rotation(0.2), 3));
  return {
    format: PROBLEM_FORMAT,
    manifold: { kind: 'rotations', n: 3, copies: nodes },
    variables: ['R'],
    data: { E: edges, M: measured.map((matrix) => toRows(matrix, 3)) },
    objective: 'sum(sumsq(R[i] * M[k] - R[j]) for k, (i, j) in enumerate(E))',
    start: { x: truth.flatMap((matrix) => [...multiply(matrix, rotation(0.8), 3)]) },
  };
}

export const BENCH_PROBLEMS: Record<string, () => BenchProblem> = {
  'max-cut-100': () => maxCut(100, 500, 15),
  'max-cut-800': () => maxCut(800, 4800, 40),
  'max-cut-10000': () => maxCut(10_000, 30_000, 10),
  'dominant-subspace': () => dominantSubspace(1000, 5),
  'karcher-mean': () => karcherMean(20, 50),
  synchronisation: () => synchronisation(500, 3000),
  'nonnegative-pca': () => nonnegativePca(1000),
};
