import { allOf } from '../../oracles/measure/verdict.ts';
import { judgeRadius } from '../../oracles/step/decrease.ts';
import { judgeConjugateGradients } from '../../oracles/step/krylov.ts';
import { defineRunLaw, DERIVATIVES, NO_TRACE } from '../iteration/run-law.ts';
import { defineLaw } from '../law.ts';
import { largeRunProbe } from './large-run-probe.ts';

const DECREASE = ['step/cauchy-', 'step/eigen-', 'step/tcg-', 'step/exact-'];

defineRunLaw('step/run-radius', {
  rule: 'step-in-region',
  statement: 'During a run every step is a tangent vector with ‖d‖ ≤ Δ in the metric.',
  source: 'the trust-region subproblem, Section 3.3',
  follows: ['step/radius', 'geometry/projection', ...DERIVATIVES],
});
defineRunLaw('step/run-decrease', {
  rule: 'step-decrease',
  statement: 'During a run every step lowers the true model as far as its kind promises.',
  source: 'the assumption of Cauchy decrease, Section 4.1; the assumption of eigenstep decrease, Section 4.2',
  follows: [...DECREASE, 'step/zero-gradient', ...DERIVATIVES, 'barrier/linear-term', 'barrier/quadratic-term'],
});

defineLaw({
  id: 'step/run-conjugate',
  statement: 'Inside solve, and in 100 dimensions, truncated CG does as well as it must on a subproblem.',
  source: 'Section 5.2',
  probe: largeRunProbe,
  alsoNeeds: ['the step tcg', 'euclidean', 'a trace'],
  follows: ['step/run-radius', 'step/run-decrease'],
  judge({ auditor }) {
    const iteration = auditor()?.last;
    if (!iteration) return NO_TRACE;
    const [problem, d] = [iteration.subproblem(), iteration.step().value];
    return allOf([judgeRadius(problem, d), judgeConjugateGradients(problem, d)]);
  },
});
