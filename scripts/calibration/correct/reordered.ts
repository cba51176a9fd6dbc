import { builtIn } from '../../../properties/subject/built-in.ts';
import type { Subject } from '../../../properties/subject/subject.ts';
import type { Polynomial, PolynomialProblem } from '../../../src/formats/problem.ts';

const backwards = ({ polynomial }: { polynomial: Polynomial }) => ({
  polynomial: polynomial.map(([coefficient, ...indices]) => [coefficient, ...indices.reverse()]).reverse(),
});

/** The same problem with its constraints, its terms and their factors in the opposite order. */
const reversed = <Params extends { problem: PolynomialProblem; y: number[] }>(params: Params): Params => ({
  ...params,
  problem: {
    ...params.problem,
    objective: backwards(params.problem.objective),
    constraints: params.problem.constraints.map(backwards).reverse(),
  },
  y: params.y.toReversed(),
});

const flipped = (rows: number[][]): number[][] => rows.map((row) => row.toReversed()).reverse();

/** The built-in solver with its sums and products taken backwards, so that it rounds unlike the oracles. */
export const reordered: Subject = {
  ...builtIn,
  inner: (params) => builtIn.inner({ ...params, u: params.v, v: params.u }),
  step: ({ H, c, P, ...rest }) =>
    builtIn.step({ ...rest, H: flipped(H), c: c.toReversed(), P: P && flipped(P) }).toReversed(),
  barrier(params) {
    const answer = builtIn.barrier(reversed(params));
    return { ...answer, dy: answer.dy.toReversed() };
  },
  solve(params) {
    const { y, trace, ...rest } = builtIn.solve(reversed(params));
    return { ...rest, y: y.toReversed(), trace: trace.map((record) => ({ ...record, y: record.y.toReversed() })) };
  },
};
