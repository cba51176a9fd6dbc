// The laws that a recorded run can be held to. `audit` judges these on a file, and `verify` on generated runs.
import {
  judgeHonestLimit,
  judgeHonestStatus,
  judgeSecondOrder,
  judgeWeakSecondOrder,
} from '../../oracles/convergence.ts';
import { judgeConjugateGradients } from '../../oracles/krylov.ts';
import type { RunRule } from '../../oracles/run/auditor.ts';
import { judgeHonestStall } from '../../oracles/run/record.ts';
import { judgeRadius } from '../../oracles/steps.ts';
import { allOf, claim, skipped } from '../../oracles/verdict.ts';
import { law, type Law } from '../law.ts';
import { largeRunProbe } from '../probes/large-runs.ts';
import { overflowProbe, runProbe, type RunStudy } from '../probes/runs.ts';
import { ESCAPING_STEP, saddleProbe } from '../probes/solutions.ts';

export interface RunLaw extends Law<RunStudy> {
  readonly rule: RunRule;
}

const NO_TRACE = skipped('solve returns no trace');

function onTrace(rule: RunRule, rest: Omit<Law<RunStudy>, 'probe' | 'judge'> & Partial<Law<RunStudy>>): RunLaw {
  const alsoNeeds = rest.judge ? [] : ['a trace'];
  return {
    probe: runProbe,
    alsoNeeds,
    judge: ({ auditor }) => auditor()?.tally(rule).verdict ?? NO_TRACE,
    ...rest,
    rule,
  };
}

const INNER = 'algo:RIPTRMInner';
const OUTER = 'algo:RIPTRMOuter';
const DERIVATIVES = ['geometry/metric', 'geometry/gradient', 'geometry/hessian'];
const RATIO = [...DERIVATIVES, 'barrier/merit-value', 'barrier/linear-term', 'barrier/quadratic-term'];
const DUALS = ['geometry/metric', 'geometry/gradient', 'barrier/dual-step'];

export const WELL_FORMED_RUN = law({
  id: 'iteration/well-formed',
  statement: 'On any valid problem and options, solve answers without an error, in finite numbers of the right shape.',
  source: 'the port protocol',
  probe: runProbe,
  coversErrors: true,
  follows: ['geometry/retraction-', 'step/radius', 'step/zero-gradient'],
  // Errors and malformed answers fail before they get here; what is left to ask is that a run that moved was recorded.
  judge({ answer, auditor }) {
    return claim(
      'the trace of a run that reports "limit"',
      auditor()?.records !== 0 || answer.status !== 'limit',
      'a record for each iteration',
      'empty',
    );
  },
});

export const CG_IN_A_RUN = law({
  id: 'step/run-conjugate',
  statement: 'Inside solve, and in 64 dimensions, truncated CG does as well as it must on a subproblem.',
  source: 'subsec:experimentenv',
  probe: largeRunProbe,
  alsoNeeds: ['the step tcg', 'euclidean', 'a trace'],
  follows: ['step/tcg-', 'step/radius', 'barrier/linear-term', 'barrier/quadratic-term'],
  judge({ auditor }) {
    const iteration = auditor()?.last;
    if (!iteration) return NO_TRACE;
    const [problem, d] = [iteration.subproblem(), iteration.step().value];
    return allOf([judgeRadius(problem, d), judgeConjugateGradients(problem, d)]);
  },
});

export const RUN_LAWS: RunLaw[] = [
  onTrace('start', {
    id: 'iteration/start',
    statement: 'The first record holds the given x and y, with μ = mu0 and Δ = radius0.',
    source: OUTER,
  }),
  onTrace('on-manifold', {
    id: 'iteration/on-manifold',
    statement: 'Every iterate and every trial point lies on the manifold.',
    source: INNER,
    follows: ['geometry/retraction-on-manifold', 'geometry/projection'],
  }),
  onTrace('trial-point', {
    id: 'iteration/trial-point',
    statement: 'The trial point is a retraction of the recorded step: x + d, up to terms in ‖d‖².',
    source: INNER,
    follows: ['geometry/retraction-'],
  }),
  onTrace('stopping-test', {
    id: 'iteration/stopping-test',
    statement: 'The inner loop ends exactly when the trial point, with unclipped multipliers, meets the stopping test.',
    source: 'eq:stopcond',
    follows: [...DUALS, 'geometry/hessian', 'barrier/quadratic-term'],
  }),
  onTrace('outer-iterate', {
    id: 'iteration/outer-iterate',
    statement: 'When the inner loop ends, the next outer iterate is the trial point with y + dy, unclipped.',
    source: INNER,
    follows: DUALS,
  }),
  onTrace('barrier-update', {
    id: 'iteration/barrier-update',
    statement: 'When the inner loop ends, μ becomes muFactor·μ^muPower.',
    source: OUTER,
  }),
  onTrace('outer-radius', {
    id: 'iteration/outer-radius',
    statement: 'When the inner loop ends, Δ becomes max(Δ, minRadius0).',
    source: OUTER,
  }),
  onTrace('infeasible-trial', {
    id: 'iteration/infeasible-trial',
    statement: 'After an infeasible trial point x and y stay, and Δ becomes shrinkFactor·‖d‖.',
    source: INNER,
    follows: ['geometry/metric'],
  }),
  onTrace('non-finite-trial', {
    id: 'iteration/non-finite-trial',
    statement: 'After a trial value that is not finite x and y stay, and Δ shrinks.',
    source: `${INNER}, in floating point`,
    probe: overflowProbe,
  }),
  onTrace('radius-update', {
    id: 'iteration/radius-update',
    statement:
      'Δ is quartered if ared < pred/4, doubled up to maxRadius if ared ≥ ¾ pred and ‖d‖ = Δ, and otherwise kept.',
    source: 'eq:trradiusupdate',
    follows: RATIO,
  }),
  onTrace('acceptance', {
    id: 'iteration/acceptance',
    statement: 'x moves to the trial point if ared > acceptRatio·pred; otherwise x and y stay.',
    source: 'eq:primalupdate',
    follows: RATIO,
  }),
  onTrace('dual-clipping', {
    id: 'iteration/dual-clipping',
    statement: 'After an accepted step y becomes y + dy, clipped to bounds taken at the new point.',
    source: 'def:clippingupdate',
    follows: [...DUALS, 'barrier/clipping'],
  }),
  onTrace('strict-feasibility', {
    id: 'iteration/strict-feasibility',
    statement: 'Every iterate has g > 0.',
    source: 'lemm:ineqfunbound',
    follows: ['iteration/infeasible-trial', 'iteration/stopping-test'],
  }),
  onTrace('positive-multipliers', {
    id: 'iteration/positive-multipliers',
    statement: 'Every iterate has y > 0.',
    source: 'lemm:dualvarsuffcond',
    follows: ['iteration/dual-clipping', 'iteration/stopping-test'],
  }),
  onTrace('merit-descent', {
    id: 'iteration/merit-descent',
    statement: 'The merit does not rise from one inner iterate to the next.',
    source: 'lemm:meritfunanal',
    follows: ['iteration/acceptance', 'step/run-decrease'],
  }),
  onTrace('rejections-end', {
    id: 'iteration/rejections-end',
    statement: 'Every step that is not accepted shrinks Δ, so that an accepted step or a stop must follow.',
    source: 'prop:existsuccidx',
    follows: ['iteration/radius-update', 'iteration/infeasible-trial', 'iteration/acceptance'],
  }),
  onTrace('termination', {
    id: 'iteration/termination',
    statement: 'A run ends once an outer iterate and its μ are within the tolerance, and never exceeds maxIterations.',
    source: OUTER,
  }),
  onTrace('result', {
    id: 'iteration/result',
    statement: 'Whatever its status, the final x is a point that the run visited.',
    source: 'the port protocol',
    follows: ['iteration/outer-iterate'],
  }),
  onTrace('step-in-region', {
    id: 'step/run-radius',
    statement: 'During a run every step is a tangent vector with ‖d‖ ≤ Δ in the metric.',
    source: 'prob:TRS',
    follows: ['step/radius', 'geometry/projection', ...DERIVATIVES],
  }),
  onTrace('step-decrease', {
    id: 'step/run-decrease',
    statement: 'During a run every step lowers the true model as far as its kind promises.',
    source: 'assu:Cauchydecreasing, assu:Eigendecreasing',
    follows: [
      'step/cauchy-',
      'step/eigen-',
      'step/tcg-',
      'step/exact-',
      'step/zero-gradient',
      ...DERIVATIVES,
      'barrier/linear-term',
      'barrier/quadratic-term',
    ],
  }),
  onTrace('honest-status', {
    id: 'convergence/honest-status',
    statement:
      '"converged" means a KKT residual within the tolerance, "limit" that maxIterations were used, and "stalled" that no progress was in sight.',
    source: 'subsec:experimentenv',
    follows: ['geometry/metric', 'geometry/gradient'],
    judge({ run, auditor }) {
      const trace = auditor();
      if (!trace || run.result.status === 'converged') return judgeHonestStatus(run);
      return run.result.status === 'limit'
        ? judgeHonestLimit(run, trace.records)
        : judgeHonestStall(trace.last, trace.records);
    },
  }),
  onTrace('akkt', {
    id: 'convergence/akkt',
    statement:
      "The KKT residual of each outer iterate is at most a multiple of its μ, so the iterates' limits are AKKT points.",
    source: 'theo:limglobconvotr',
    follows: ['iteration/stopping-test', 'iteration/outer-iterate'],
  }),
  onTrace('weak-second-order', {
    id: 'convergence/weak-second-order',
    statement:
      'With secondOrder, Hess L at a converged answer is positive semidefinite on the null space of the active gradients.',
    source: 'theo:globconvotriterptaccum',
    probe: saddleProbe,
    alsoNeeds: [ESCAPING_STEP],
    follows: ['iteration/stopping-test', 'geometry/hessian'],
    judge: ({ run }) => judgeWeakSecondOrder(run),
  }),
  onTrace('second-order', {
    id: 'convergence/second-order',
    statement:
      'With secondOrder and strict complementarity, Hess L at a converged answer is positive semidefinite on the whole critical cone.',
    source: 'coro:convSOSPptaccum',
    probe: saddleProbe,
    alsoNeeds: [ESCAPING_STEP],
    follows: ['convergence/weak-second-order'],
    judge: ({ run }) => judgeSecondOrder(run),
  }),
];
