import { claim } from '../../oracles/measure/verdict.ts';
import { defineLaw } from '../law.ts';
import { overflowProbe, runProbe } from './probes.ts';
import { defineRunLaw, DERIVATIVES } from './run-law.ts';

const INNER = 'the inner algorithm, Section 3.3';
const OUTER = 'the outer algorithm, Section 3.2';
const RATIO = [...DERIVATIVES, 'barrier/merit-value', 'barrier/linear-term', 'barrier/quadratic-term'];
const DUALS = ['geometry/metric', 'geometry/gradient', 'barrier/dual-step'];

defineLaw({
  id: 'iteration/well-formed',
  statement: 'On any valid problem and options, solve answers without an error, in finite numbers of the right shape.',
  source: 'the protocol',
  probe: runProbe,
  coversErrors: true,
  follows: ['geometry/retraction-', 'step/radius', 'step/zero-gradient'],
  // Errors and malformed answers fail before they get here; what is left to ask is that a run that moved was recorded.
  judge({ answer, auditor }) {
    const isRecorded = auditor()?.records !== 0 || answer.status !== 'limit';
    return claim('the trace of a run that reports "limit"', isRecorded, 'a record for each iteration', 'empty');
  },
});

defineRunLaw('iteration/start', {
  statement: 'The first record holds the given x and y, with μ = mu0 and Δ = radius0.',
  source: OUTER,
});
defineRunLaw('iteration/on-manifold', {
  statement: 'Every iterate and every trial point lies on the manifold.',
  source: INNER,
  follows: ['geometry/retraction-on-manifold', 'geometry/projection'],
});
defineRunLaw('iteration/trial-point', {
  statement:
    'The trial point is a retraction of the recorded step: x + d up to terms in ‖d‖² and, if it is declared second order, the geodesic up to terms in ‖d‖³.',
  source: INNER,
  follows: ['geometry/retraction-'],
});
defineRunLaw('iteration/stopping-test', {
  statement: 'The inner loop ends exactly when the trial point, with unclipped multipliers, meets the stopping test.',
  source: 'the stopping conditions, Section 3.2',
  follows: [...DUALS, 'geometry/hessian', 'barrier/quadratic-term'],
});
defineRunLaw('iteration/outer-iterate', {
  statement: 'When the inner loop ends, the next outer iterate is the trial point with y + dy, unclipped.',
  source: INNER,
  follows: DUALS,
});
defineRunLaw('iteration/barrier-update', {
  statement: 'When the inner loop ends, μ becomes muFactor·μ^muPower.',
  source: OUTER,
});
defineRunLaw('iteration/outer-radius', {
  statement: 'When the inner loop ends, Δ becomes max(Δ, minRadius0).',
  source: OUTER,
});
defineRunLaw('iteration/infeasible-trial', {
  statement: 'After an infeasible trial point x and y stay, and Δ becomes shrinkFactor·‖d‖.',
  source: INNER,
  follows: ['geometry/metric'],
});
defineRunLaw('iteration/non-finite-trial', {
  statement: 'After a trial value that is not finite x and y stay, and Δ shrinks.',
  source: INNER,
  probe: overflowProbe,
});
defineRunLaw('iteration/radius-update', {
  statement:
    'With ρ the actual over the predicted reduction, Δ is quartered if ρ < ¼, doubled up to maxRadius if ρ ≥ ¾ and ‖d‖ = Δ, and otherwise kept.',
  source: 'the radius update, Section 3.3',
  follows: RATIO,
});
defineRunLaw('iteration/acceptance', {
  statement: 'x moves to the trial point if actual / predicted reduction > acceptRatio; otherwise x and y stay.',
  source: 'the acceptance rule, Section 3.3',
  follows: RATIO,
});
defineRunLaw('iteration/dual-clipping', {
  statement: 'After an accepted step y becomes y + dy, clipped to bounds taken at the new point.',
  source: 'the clipping update, Appendix E',
  follows: [...DUALS, 'barrier/clipping'],
});
defineRunLaw('iteration/strict-feasibility', {
  statement: 'Every iterate has g > 0.',
  source: 'Lemma 4.7',
  follows: ['iteration/infeasible-trial', 'iteration/stopping-test'],
});
defineRunLaw('iteration/positive-multipliers', {
  statement: 'Every iterate has y > 0.',
  source: 'Theorem E.1',
  follows: ['iteration/dual-clipping', 'iteration/stopping-test'],
});
defineRunLaw('iteration/merit-descent', {
  statement: 'The merit does not rise from one inner iterate to the next.',
  source: 'Lemma 4.6',
  follows: ['iteration/acceptance', 'step/run-decrease'],
});
defineRunLaw('iteration/rejections-end', {
  statement: 'Every step that is not accepted shrinks Δ, so that an accepted step or a stop must follow.',
  source: 'Proposition 4.5',
  follows: ['iteration/radius-update', 'iteration/infeasible-trial', 'iteration/acceptance'],
});
defineRunLaw('iteration/termination', {
  statement: 'A run ends once an outer iterate and its μ are within the tolerance, and never exceeds maxIterations.',
  source: OUTER,
});
defineRunLaw('iteration/result', {
  statement: 'Whatever its status, the final x is a point that the run visited.',
  source: 'the protocol',
  follows: ['iteration/outer-iterate'],
});

// What convergence needs of any rule. RIPTRM's own imply these, and `ownRules` leaves only these.
const TRUST_REGIONS = 'Conn, Gould and Toint (2000), section 6.1';

defineRunLaw('iteration/sufficient-decrease', {
  statement:
    'x stays or moves to the trial point, and an accepted step lowers the merit: by a share of the predicted reduction, unless Δ shrinks.',
  source: TRUST_REGIONS,
  follows: ['iteration/acceptance', 'step/run-decrease', ...RATIO],
});
defineRunLaw('iteration/rejection-shrinks', {
  statement: 'A step that is not accepted shrinks Δ by a factor, to 0.99Δ or less.',
  source: TRUST_REGIONS,
  follows: ['iteration/rejections-end'],
});
defineRunLaw('iteration/radius-holds', {
  statement: 'After a short step that gains what was predicted, Δ allows one as long; and no step collapses Δ.',
  source: TRUST_REGIONS,
  follows: ['iteration/radius-update', 'iteration/infeasible-trial', 'iteration/outer-radius', ...RATIO],
});
defineRunLaw('iteration/bounded-multipliers', {
  statement:
    'A multiplier rises only to y + dy, or to within a fixed factor of μ/g and of the size that balances grad f.',
  source: 'the assumption of bounded multipliers, Section 4.2',
  follows: ['iteration/dual-clipping', 'iteration/outer-iterate', ...DUALS],
});
defineRunLaw('iteration/forcing', {
  statement:
    'An inner loop ends only where the KKT residual is below a bound that vanishes with μ, and does end once it is solved.',
  source: 'the stopping conditions, Section 3.2',
  follows: ['iteration/stopping-test', 'iteration/outer-iterate', ...DUALS],
});
defineRunLaw('iteration/barrier-falls', {
  statement: 'Whenever μ changes it falls, and stays positive.',
  source: OUTER,
  follows: ['iteration/barrier-update'],
});
