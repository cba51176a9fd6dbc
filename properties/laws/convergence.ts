import { judgeConverges, judgeKkt, judgeKnownSolution, judgeLeavesSaddle } from '../../oracles/convergence.ts';
import { judgeCurvatureRises, judgeGradientsVanish, judgeOuterCurvature } from '../../oracles/limits.ts';
import { allOf, jointly } from '../../oracles/verdict.ts';
import { law, type Law } from '../law.ts';
import { ESCAPING_STEP, plantedLoopProbe, plantedProbe, saddleLoopProbe, saddleProbe } from '../probes/solutions.ts';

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
  law({
    id: 'convergence/inner-gradients',
    statement: 'At a fixed μ the inner loop drives c and grad L as near to zero as its stopping test asks.',
    source: 'theo:liminftrslininriter, theo:limtrslininriter, coro:limgradLaginriter',
    probe: plantedLoopProbe,
    alsoNeeds: ['a second-order retraction', 'a trace'],
    follows: PARTS_OF_A_RUN,
    judge: ({ run, answer }) => judgeGradientsVanish(run, answer.trace ?? []),
  }),
  law({
    id: 'convergence/inner-curvature',
    statement:
      'At a fixed μ, with a step that uses negative curvature, the inner loop lifts λmin(H) as near to zero as its stopping test asks.',
    source: 'theo:limsupsosp',
    probe: saddleLoopProbe,
    alsoNeeds: [ESCAPING_STEP, 'a trace'],
    follows: PARTS_OF_A_RUN,
    judge: ({ run, answer }) => judgeCurvatureRises(run, answer.trace ?? []),
  }),
  law({
    id: 'convergence/outer-curvature',
    statement:
      'With secondOrder, Hess L at each outer iterate is at least a multiple of −μ on the directions that keep the nearly active constraints fixed.',
    source: 'theo:limglobconvotr',
    probe: saddleProbe,
    alsoNeeds: [ESCAPING_STEP, 'a trace'],
    follows: ['iteration/stopping-test', 'iteration/outer-iterate', 'geometry/hessian'],
    judge: ({ run, answer }) => judgeOuterCurvature(run, answer.trace ?? []),
  }),
];
