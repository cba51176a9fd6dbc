import {
  judgeConverges,
  judgeEndsLower,
  judgeHonestLimit,
  judgeHonestStatus,
  judgeKkt,
  judgeKnownSolution,
  judgeLeavesSaddle,
  judgeSecondOrder,
  judgeWeakSecondOrder,
} from '../../oracles/convergence/answer.ts';
import { judgeCurvatureRises, judgeGradientsVanish, judgeOuterCurvature } from '../../oracles/convergence/limits.ts';
import { judgeHonestStall } from '../../oracles/iteration/record.ts';
import { allOf, jointly } from '../../oracles/measure/verdict.ts';
import { defineRunLaw, DERIVATIVES } from '../iteration/run-law.ts';
import { defineLaw } from '../law.ts';
import { ESCAPING_STEP, plantedLoopProbe, plantedProbe, saddleLoopProbe, saddleProbe } from './probes.ts';

/** What a run depends on. */
export const PARTS_OF_A_RUN = [
  ...DERIVATIVES,
  'geometry/projection',
  'geometry/retraction-',
  'step/',
  'barrier/',
  'iteration/',
];

defineLaw({
  id: 'convergence/reaches-tolerance',
  statement: 'On a well-conditioned problem every inner loop ends, and the run converges well within its budget.',
  source: 'Theorem 4.14',
  probe: plantedProbe,
  follows: PARTS_OF_A_RUN,
  judge: ({ run }) => judgeConverges(run),
});
defineLaw({
  id: 'convergence/kkt',
  statement: 'Under LICQ a converged answer is a KKT point and, if it is near the known solution, has its x and y.',
  source: 'Proposition 2.5',
  probe: plantedProbe,
  follows: ['convergence/honest-status'],
  judge: ({ run, testCase }) => jointly([judgeKkt(run), judgeKnownSolution(run, testCase.solution)]),
});
defineLaw({
  id: 'convergence/descent',
  statement: 'With no constraints, a run from near a minimum does not end above its start.',
  source: 'Lemma 4.6',
  probe: plantedProbe,
  follows: PARTS_OF_A_RUN,
  judge: ({ run, testCase: { x, solution } }) => judgeEndsLower(run, x, solution.x),
});
defineLaw({
  id: 'convergence/escapes-saddle',
  statement:
    'With secondOrder and a step that uses negative curvature, a run leaves a saddle that its gradients lead to, and converges.',
  source: 'Theorem 4.17',
  probe: saddleProbe,
  alsoNeeds: [ESCAPING_STEP],
  follows: PARTS_OF_A_RUN,
  judge: ({ run, testCase: { x, saddle } }) => allOf([judgeLeavesSaddle(run, saddle, x), judgeConverges(run)]),
});
defineLaw({
  id: 'convergence/inner-gradients',
  statement: 'At a fixed μ the inner loop drives c and grad L as near to zero as its stopping test asks.',
  source: 'Theorem 4.10; Theorem 4.11; Corollary 4.12',
  probe: plantedLoopProbe,
  alsoNeeds: ['a second-order retraction', 'a trace'],
  follows: PARTS_OF_A_RUN,
  judge: ({ run, answer }) => judgeGradientsVanish(run, answer.trace ?? []),
});
defineLaw({
  id: 'convergence/inner-curvature',
  statement:
    'At a fixed μ, with a step that uses negative curvature, the inner loop lifts λmin(H) as near to zero as its stopping test asks.',
  source: 'Theorem 4.13',
  probe: saddleLoopProbe,
  alsoNeeds: [ESCAPING_STEP, 'a trace'],
  follows: PARTS_OF_A_RUN,
  judge: ({ run, answer }) => judgeCurvatureRises(run, answer.trace ?? []),
});
defineLaw({
  id: 'convergence/outer-curvature',
  statement:
    'With secondOrder, Hess L at each outer iterate is at least a multiple of −μ on the directions that keep the nearly active constraints fixed.',
  source: 'Theorem 4.16',
  probe: saddleProbe,
  alsoNeeds: [ESCAPING_STEP, 'a trace'],
  follows: ['iteration/stopping-test', 'iteration/outer-iterate', 'geometry/hessian'],
  judge: ({ run, answer }) => judgeOuterCurvature(run, answer.trace ?? []),
});
defineRunLaw('convergence/honest-status', {
  statement:
    '"converged" means a KKT residual within the tolerance, "limit" that maxIterations were used, and "stalled" that the model promised no more progress.',
  source: 'Section 5.2',
  follows: ['geometry/metric', 'geometry/gradient', 'iteration/outer-iterate', 'iteration/result'],
  judge({ run, auditor }) {
    const trace = auditor();
    if (!trace || run.result.status === 'converged') return judgeHonestStatus(run);
    return run.result.status === 'limit'
      ? judgeHonestLimit(run, trace.records)
      : judgeHonestStall(trace.last, trace.records);
  },
});
defineRunLaw('convergence/akkt', {
  statement:
    "The KKT residual of each outer iterate is at most a multiple of its μ, so the iterates' limits are approximate KKT points.",
  source: 'Theorem 4.16',
  follows: ['iteration/stopping-test', 'iteration/outer-iterate'],
});
defineRunLaw('convergence/weak-second-order', {
  statement:
    'With secondOrder, Hess L at a converged answer is positive semidefinite on the null space of the active gradients.',
  source: 'Theorem 4.17',
  probe: saddleProbe,
  alsoNeeds: [ESCAPING_STEP],
  follows: ['iteration/stopping-test', 'geometry/hessian'],
  judge: ({ run }) => judgeWeakSecondOrder(run),
});
defineRunLaw('convergence/second-order', {
  statement:
    'With secondOrder and strict complementarity, Hess L at a converged answer is positive semidefinite on the whole critical cone.',
  source: 'Corollary 4.18',
  probe: saddleProbe,
  alsoNeeds: [ESCAPING_STEP],
  follows: ['convergence/weak-second-order'],
  judge: ({ run }) => judgeSecondOrder(run),
});
