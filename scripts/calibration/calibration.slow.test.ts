import { describe, expect, it } from 'vitest';
import { planRound, runTask } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { CORRECT_SUBJECTS } from './correct/index.ts';
import { FAULTS } from './faulty/index.ts';
import { detect } from './power.ts';
import { smallness } from './smallness.ts';
import { byLaw, survey } from './soundness.ts';
import { DEFAULT_RUNS } from '../../properties/law.ts';

/** For each law, a subtle fault that breaks what it states. */
const BREAKS = {
  'geometry/dimension': 'spd: dimension n(n−1)/2 (Manopt ed2b717)',
  'geometry/metric': 'spd: inner product lacks a transpose (Pymanopt #128)',
  'geometry/projection': 'stiefel: projection of the Grassmannian',
  'geometry/gradient': 'sphere: gradient not projected',
  'geometry/hessian': 'sphere: curvature term taken from ehess (Pymanopt f27f64a)',
  'geometry/retraction-on-manifold': 'spd: retraction is X + V',
  'geometry/retraction-at-zero': 'sphere: retraction adds 1e-8 to its norm',
  'geometry/retraction-first-order': 'sphere: retraction off by 1%',
  'geometry/retraction-short-steps': 'sphere: retraction ignores steps below 1e-6',
  'geometry/retraction-second-order': 'stiefel: QR retraction, not declared (Pymanopt 2.2)',
  'geometry/pullback-gradient': 'sphere: gradient off by 1%',
  'geometry/pullback-hessian': 'stiefel: QR retraction, not declared (Pymanopt 2.2)',
  'geometry/exp': 'sphere: exp is right to second order only',
  'geometry/log': 'sphere: log is the projected chord',
  'geometry/distance': 'sphere: distance by arccos (Pymanopt 2.2)',
  'geometry/transport': 'sphere: transport by projection',
  'geometry/fixtures': 'grassmann: orthogonal lines at distance 0 (geomstats #2052)',
  'step/radius': 'exact: up to 10% outside the radius (SciPy trust-exact)',
  'step/cauchy-decrease': 'cauchy: always to the boundary',
  'step/cauchy-point': 'cauchy: curvature off by 1%',
  'step/eigen-decrease': 'eigen: only the Cauchy point',
  'step/eigen-better-of-two': 'eigen: sign of the eigenvector not chosen',
  'step/tcg-beats-cauchy': 'tcg: radius 1% too short',
  'step/tcg-conjugate': 'tcg: β inverted (Manopt.jl #71)',
  'step/exact-optimal': 'exact: only truncated CG',
  'step/exact-stationarity': 'exact: Newton step scaled back to the radius',
  'step/exact-complementarity': 'exact: radius 1% too short',
  'step/exact-curvature': 'exact: interior step for an indefinite H (Optim.jl #284)',
  'step/exact-hard-case': 'exact: stays in the Krylov space (SciPy trust-krylov)',
  'step/zero-gradient': 'exact: zero step at a saddle',
  'step/run-radius': 'run: step not tangent',
  'step/run-decrease': 'run: always truncated CG',
  'step/run-conjugate': 'run: the Cauchy point above fifty dimensions',
  'step/fixtures': "exact: absolute thresholds (the paper's code, Optim.jl #1280)",
  'barrier/merit-value': 'merit: logarithm to base 10',
  'barrier/linear-term': 'c: gradient of the Lagrangian',
  'barrier/quadratic-term': 'H: primal weights μ/g²',
  'barrier/dual-step': 'dy: returns y + dy',
  'barrier/newton-system': 'dy: wrong sign of the slope',
  'barrier/merit-derivatives': 'merit: barrier off by 1%',
  'barrier/short-steps-stay-feasible': 'sphere: retraction overshoots twentyfold',
  'barrier/gap-rate': 'c: barrier off by 1%',
  'barrier/gap-coefficient': 'H: barrier term off by 1%',
  'barrier/gap-rate-central': 'stiefel: QR retraction, not declared (Pymanopt 2.2)',
  'barrier/clipping': "clipping: upper bound without y and clipUpper/g (the paper's code)",
  'iteration/well-formed': 'trace: empty at the limit',
  'iteration/start': 'option mu0: ignored',
  'iteration/on-manifold': 'trial: drifts by 1e-8 a step',
  'iteration/trial-point': 'trial: retracts 99% of the step',
  'iteration/stopping-test': 'stopping: complementarity in the maximum norm',
  'iteration/outer-iterate': 'outer: clips the multipliers',
  'iteration/barrier-update': 'outer: (muFactor·μ)^muPower',
  'iteration/outer-radius': 'outer: radius reset to radius0',
  'iteration/infeasible-trial': 'infeasible: shrinks Δ, not ‖d‖',
  'iteration/non-finite-trial': 'a NaN trial value keeps Δ (Manopt 95c8d0d, SciPy #12503)',
  'iteration/radius-update': 'radius: expands on interior steps',
  'iteration/acceptance': 'acceptance: any decrease',
  'iteration/dual-clipping': 'duals: clipped at the old point',
  'iteration/strict-feasibility': 'infeasible: accepted, with log |g|',
  'iteration/positive-multipliers': 'duals: not clipped',
  'iteration/merit-descent': 'acceptance: always',
  'iteration/rejections-end': 'infeasible: keeps Δ',
  'iteration/termination': 'outer: goes on past the tolerance',
  'iteration/result': 'answer: a point never visited, at the limit',
  'iteration/sufficient-decrease': 'own acceptance: a small rise',
  'iteration/rejection-shrinks': 'own radius: shrinks by 1e-6 of itself',
  'iteration/radius-holds': 'own radius: a tenth off after a good step',
  'iteration/bounded-multipliers': 'own duals: tripled at each step',
  'iteration/forcing': 'own stopping: never',
  'iteration/barrier-falls': 'own barrier: μ^1.5, which rises from above 1',
  'convergence/descent': 'no constraints: climbs to a maximum',
  'convergence/reaches-tolerance': 'creeps with Cauchy steps',
  'convergence/kkt': 'answer: multipliers off by 1%',
  'convergence/escapes-saddle': 'cannot leave saddles',
  'convergence/inner-gradients': 'gives no step where ‖c‖ < μ/100',
  'convergence/inner-curvature': 'tests curvature only once μ is below 1e-4',
  'convergence/outer-curvature': 'tests curvature only once μ is below 1e-4',
  'convergence/honest-status': 'status: always converged',
  'convergence/akkt': 'stopping: no gradient test',
  'convergence/weak-second-order': 'settles at saddles',
  'convergence/second-order': 'settles at saddles',
  'convergence/fixtures': 'answer: multipliers negated',
};

async function firstFailure(id, fault) {
  const underTest = await putUnderTest(fault.subject);
  const tasks = planRound({ seed: 1, runs: DEFAULT_RUNS, only: [id] }, underTest.context);
  const named = (task) => Number(fault.name.startsWith(`${task.variant}:`));
  for (const task of tasks.sort((a, b) => named(b) - named(a))) {
    const { tallies } = await runTask({ ...task, laws: [id] }, underTest, 'first failure');
    if (tallies[0].failure) return tallies[0].failure.counterexample;
  }
  return undefined;
}

describe('each law is seen to fail', () => {
  it.each(Object.keys(BREAKS))('%s', async (id) => {
    const fault = FAULTS.find(({ name }) => name === BREAKS[id]);
    const failure = await firstFailure(id, fault);
    expect(failure?.law).toBe(id);
    // It is the oracle that objects, and not the check for a malformed answer.
    expect(failure.expected).not.toBe('a valid answer');
  });
});

describe('a quick part of the calibration', () => {
  it('has distinct names for its faults', () => {
    expect(new Set(FAULTS.map(({ name }) => name)).size).toBe(FAULTS.length);
  });

  it('catches every tenth fault in its group, and shrinks most to small, round cases', async () => {
    const detections = [];
    for (const fault of FAULTS.filter((_, k) => k % 10 === 0)) detections.push(await detect(fault, [1]));
    expect(detections.filter(({ missed }) => missed.length > 0).map(({ name }) => name)).toEqual([]);
    const small = detections.map(({ counterexample, leastSize }) => smallness(counterexample, leastSize));
    expect(small.filter(({ few, round }) => few && round).length).toBeGreaterThanOrEqual(0.9 * detections.length);
  });

  it.each(CORRECT_SUBJECTS.map((entry, k) => [entry.name, entry.subject, k]))(
    'does not accuse %s',
    async (_, subject, seed) => {
      const totals = await survey(subject, seed, 10);
      expect(totals.cases).toBeGreaterThan(0);
      expect(byLaw(totals).filter(({ failures }) => failures > 0)).toEqual([]);
    },
  );
});
