import { builtIn } from '../../../properties/subject/built-in.ts';
import type { Requests, Subject } from '../../../properties/subject/subject.ts';
import { invert } from '../../../src/linalg/decompositions.ts';
import { toRows } from '../../../src/linalg/matrix.ts';
import { dot } from '../../../src/linalg/vector.ts';
import { withPreconditionedCg } from '../preconditioned.ts';
import { faultsOf, type Fault } from './fault.ts';

const misreading = (change: (P: number[][]) => Requests['step']['P']): Subject => ({
  ...builtIn,
  step: (params) => builtIn.step({ ...params, P: params.P && change(params.P) }),
});

export const PRECONDITIONED_FAULTS: Fault[] = [
  ...faultsOf('step', misreading, {
    'tcg: ignores the preconditioner': () => undefined,
    'tcg: applies the inverse of the preconditioner': (P) => toRows(invert(P.flat(), P.length).inverse, P.length),
    'tcg: applies the diagonal of the preconditioner': (P) =>
      P.map((row, i) => row.map((entry, j) => (i === j ? entry : 0))),
  }),
  ...faultsOf('step', withPreconditionedCg, {
    'tcg: preconditioned, in a Euclidean region': { lengths: (_, d, p) => [dot(d, d), dot(d, p), dot(p, p)] },
    'tcg: preconditioned, with no cross term in the length': { lengths: ([dd, , pp]) => [dd, 0, pp] },
    'tcg: preconditioned, with r·r in the step length': { square: ({ r }) => dot(r, r) },
    'tcg: preconditioned, with r·r in β': { beta: (next, last) => dot(next.r, next.r) / dot(last.r, last.r) },
    'tcg: preconditions the first residual alone': { descent: ({ r, z }, count) => (count === 0 ? z : r) },
  }),
];
