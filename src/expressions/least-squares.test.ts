// A shaken evaluation sweeps through every operation, so with no shake at all it checks the assembled Hessian.
import { expect, test, vi } from 'vitest';
import { arbitraryVector } from '../linalg/arbitrary.ts';
import { toRows } from '../linalg/matrix.ts';
import * as sparse from '../linalg/sparse.ts';
import { maxAbs, subtract } from '../linalg/vector.ts';
import { compileProblem } from '../problems/compile.ts';

const [NODES, EDGES] = [40, 90];
const data = {
  E: Array.from({ length: EDGES }, (_, k) => [k % NODES, (k * k + 1) % NODES]),
  M: toRows(arbitraryVector(9 * EDGES, 1), EDGES).map((entries) => toRows(entries, 3)),
  w: [...arbitraryVector(EDGES, 2)],
};
const overEdges = (term) => `sum(${term} for k, (i, j) in enumerate(E))`;
const FIT = 'sumsq(R[i] * M[k] - R[j])';

test.each([
  [overEdges(FIT), [], true],
  [overEdges("w[k] * sumsq(M[k]' * R[i]' + 2 * R[j] * M[k] - M[k])"), [], true],
  [`3 * ${overEdges(FIT)} - ${overEdges('sumsq(R[i] - R[j])')} + exp(trace(R[0] * R[1]))`, ['sumsq(R[2]) <= 9'], true],
  [overEdges(`sqrt(1 + ${FIT})`), [], false],
  [overEdges('sumsq(R[i] * R[j] - M[k])'), [], false],
  [overEdges(FIT), [`${overEdges(FIT)} <= 1000`], false],
])('%s with %j is assembled: %s', (objective, constraints, isAssembled) => {
  const manifold = { kind: 'euclidean', n: 3, p: 3, copies: NODES };
  const problem = compileProblem({
    format: 'riptrm-problem/1',
    manifold,
    variables: ['R'],
    data,
    objective,
    constraints,
  });
  const assembling = vi.spyOn(sparse, 'constantSparse');
  for (const seed of [3, 4]) {
    const [x, v] = [seed, 5].map((own) => arbitraryVector(9 * NODES, own));
    const [values, y] = [problem.evaluate(x), arbitraryVector(constraints.length, seed)];
    const swept = values.shaken(() => 0).lagrangianHessian(y)(v);
    expect(maxAbs(subtract(values.lagrangianHessian(y)(v), swept))).toBeLessThan(1e-13 * maxAbs(swept));
  }
  expect(assembling).toHaveBeenCalledTimes(Number(isAssembled));
  assembling.mockRestore();
});
