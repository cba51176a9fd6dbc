import { judgeConverges, judgeKkt, judgeKnownSolution, judgeLeavesSaddle } from '../../oracles/convergence.ts';
import { allOf, jointly } from '../../oracles/verdict.ts';
import { law, type Law } from '../law.ts';
import { ESCAPING_STEP, plantedProbe, saddleProbe } from '../probes/solutions.ts';

/** What a run depends on. */
export const PARTS_OF_A_RUN = [
  'geometry/metric',
  'geometry/projection',
  'geometry/gradient',
  'geometry/hessian',
  'geometry/retraction-',
  'step/',
  'barrier/',
  'iteration/',
];

export const CONVERGENCE_LAWS: Law[] = [
  law({
    id: 'convergence/reaches-tolerance',
    statement: 'On a well-conditioned problem every inner loop ends, and the run converges well within its budget.',
    source: 'theo:innerglobconv',
    probe: plantedProbe,
    follows: PARTS_OF_A_RUN,
    judge: ({ run }) => judgeConverges(run),
  }),
  law({
    id: 'convergence/kkt',
    statement: 'Under LICQ a converged answer is a KKT point and, if it is near the planted one, has its x and y.',
    source: 'prop:eqivKKTAKKT',
    probe: plantedProbe,
    follows: ['convergence/honest-status'],
    judge: ({ run, solution }) => jointly([judgeKkt(run), judgeKnownSolution(run, solution)]),
  }),
  law({
    id: 'convergence/escapes-saddle',
    statement:
      'With secondOrder and a step that uses negative curvature, a run leaves a saddle that its gradients lead to, and converges.',
    source: 'theo:globconvotriterptaccum',
    probe: saddleProbe,
    alsoNeeds: [ESCAPING_STEP],
    follows: PARTS_OF_A_RUN,
    judge: ({ run, saddle }) => allOf([judgeLeavesSaddle(run, saddle), judgeConverges(run)]),
  }),
];
