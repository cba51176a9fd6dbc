// A pass must have been able to fail: whatever accuracy a subject declares, no law passes one that breaks it grossly.
import { describe, expect, it } from 'vitest';
import { contextOf } from '../../properties/subject/context.ts';
import { findLaw, LAWS } from '../../properties/laws.ts';
import { planRound, runTask } from '../../properties/runner/tasks.ts';
import { putUnderTest } from '../../properties/runner/trial.ts';
import { assembleSubject, builtIn } from '../../properties/subject/built-in.ts';
import { scale } from '../../src/linalg/vector.ts';
import { iterateAt } from '../../src/riptrm/iterate.ts';
import { normwise, perturbed } from './correct/perturbed.ts';
import { changing, qrFactor } from './correct/retractions.ts';
import { FAULTS } from './faulty/index.ts';
import { multiplying } from './multiplied.ts';
import { levelSet, withFunction, withMoves } from './own/generated.ts';
import { RULES, withRules } from './rules.ts';
import { byLaw, survey } from './soundness.ts';
import { statusOf } from '../../properties/runner/tally.ts';

const ACCURACIES = [1e-13, 1e-10, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.02, 0.1, 0.25, 0.5];

const named = (name, variant = 'sphere') => [name, FAULTS.find((fault) => fault.name === name).subject, variant];
const times = (method, factor, variant = 'stiefel') => [
  `${method} times ${factor}`,
  multiplying(method, factor),
  variant,
];
const zeroOrNegated = (method, variant) => [times(method, 0, variant), times(method, -1, variant)];
const ruled = (name, rules) => [name, withRules(rules), 'sphere'];

const qr = ['the QR retraction', assembleSubject({ manifold: changing(['stiefel'], qrFactor) }), 'stiefel'];
const still = ['a retraction that stands still', { ...builtIn, retract: ({ x }) => x }, 'stiefel'];
const backwards = [
  'a retraction that goes backwards',
  { ...builtIn, retract: (at) => builtIn.retract({ ...at, v: scale(-1, at.v) }) },
  'stiefel',
];
const steps = (...solvers) => solvers.flatMap((solver) => zeroOrNegated('step', solver));
const ALL_STEPS = ['cauchy', 'eigen', 'tcg', 'exact'];
const stepsTimes = (factor) =>
  ruled(`steps times ${factor}`, { step: (state, model) => scale(factor, RULES.step(state, model)) });

const uphill = ruled('walking uphill', {
  step: (state, model) => scale(-1, RULES.step(state, model)),
  accepts: () => true,
});

const moved = (method, ...by) => [`${method} changed by ${by}`, multiplying(method, ...by, withMoves), 'sphere'];
const curved = withFunction(levelSet(2), 1);
const derived = (method, ...by) => [`${method} changed by ${by}`, multiplying(method, ...by, curved), 'f'];

/** For each law that needs more than zero and negated answers: faults, each with the variant on which it is tried. */
const GROSS = {
  'geometry/hessian': [...zeroOrNegated('hessian'), ...zeroOrNegated('hessian', 'spd')],
  'geometry/retraction-on-manifold': [times('retract', 0), times('retract', -1, 'spd')],
  'geometry/retraction-first-order': [still, backwards],
  'geometry/retraction-short-steps': [still, backwards],
  'geometry/retraction-second-order': [qr, still],
  'geometry/pullback-gradient': [...zeroOrNegated('gradient'), still],
  'geometry/pullback-hessian': [qr, ...zeroOrNegated('hessian'), ...zeroOrNegated('hessian', 'euclidean')],
  'geometry/distance': zeroOrNegated('distance', 'grassmann'),
  'geometry/transport': zeroOrNegated('transport', 'spd'),
  'geometry/fixtures': [times('project', 0), times('hessian', 0), times('log', 0, 'sphere')],
  'geometry/inverse-retraction': [moved('inverseRetract', 0, 0), moved('inverseRetract', -1, 0)],
  'geometry/vector-transport': [moved('vectorTransport', 0, 0), moved('vectorTransport', -1, 0)],
  'derivative/gradient-tangent': [derived('functionGradient', 1, 1)],
  'derivative/gradient': [derived('functionGradient', 0, 0), derived('functionGradient', -1, 0)],
  'derivative/hessian-tangent': [derived('functionHessian', 1, 1)],
  'derivative/hessian-linear': [derived('functionHessian', 0, 1)],
  'derivative/hessian-symmetric': [
    ['a lopsided Hessian', { ...withFunction(levelSet(3), 1), functionHessian: ({ v }) => v.map(() => 3 * v[0]) }, 'f'],
  ],
  'derivative/hessian': [derived('functionHessian', 0, 0), derived('functionHessian', -1, 0)],
  'step/radius': ALL_STEPS.map((solver) => times('step', 2, solver)),
  'step/cauchy-decrease': steps(...ALL_STEPS),
  'step/cauchy-point': steps('cauchy'),
  'step/eigen-decrease': [times('step', 0, 'eigen'), times('step', 0, 'exact')],
  'step/eigen-better-of-two': [...steps('eigen'), named('eigen: only the Cauchy point', 'eigen')],
  'step/tcg-beats-cauchy': steps('tcg'),
  'step/tcg-conjugate': steps('tcg'),
  'step/preconditioned-radius': [times('step', 2, 'tcg')],
  'step/preconditioned-conjugate': steps('tcg'),
  'step/exact-optimal': steps('exact'),
  'step/exact-stationarity': steps('exact'),
  'step/exact-complementarity': [times('step', 0.5, 'exact')],
  'step/exact-curvature': [times('step', 0, 'exact')],
  'step/exact-hard-case': steps('exact'),
  'step/zero-gradient': [times('step', 0, 'eigen'), times('step', 0, 'exact')],
  'step/fixtures': steps(...ALL_STEPS),
  'step/run-radius': [stepsTimes(2)],
  'step/run-decrease': [stepsTimes(0), stepsTimes(-1)],
  'step/run-conjugate': [named('run: the Cauchy point above fifty dimensions', 'euclidean')],
  'barrier/merit-derivatives': [...zeroOrNegated('barrier'), ...zeroOrNegated('barrier', 'spd')],
  'barrier/short-steps-stay-feasible': [named('sphere: retraction overshoots twentyfold')],
  'barrier/gap-rate': [still, backwards],
  'barrier/gap-coefficient': [qr, ...zeroOrNegated('barrier')],
  'barrier/gap-rate-central': [qr, still],
  'iteration/well-formed': [named('trace: empty at the limit')],
  'iteration/start': zeroOrNegated('solve', 'sphere'),
  'iteration/on-manifold': [times('solve', 0, 'sphere')],
  'iteration/trial-point': [ruled('a trial point that is x', { trial: ({ current }) => current.x })],
  'iteration/stopping-test': [named('stopping: no gradient test'), ruled('never stopping', { positive: () => false })],
  'iteration/outer-iterate': [named('outer: keeps the old point')],
  'iteration/barrier-update': [ruled('μ doubled', { nextMu: ({ mu }) => 2 * mu })],
  'iteration/outer-radius': [named('outer: min for max in the radius')],
  'iteration/infeasible-trial': [named('infeasible: keeps Δ')],
  'iteration/non-finite-trial': [named('a NaN trial value is accepted', 'euclidean')],
  'iteration/radius-update': [named('radius: never expands'), ruled('never shrinking', { shrinks: () => false })],
  'iteration/acceptance': [named('acceptance: always'), ruled('never accepting', { accepts: () => false })],
  'iteration/dual-clipping': [named('duals: frozen'), named('duals: not clipped')],
  'iteration/strict-feasibility': [named('infeasible: accepted, with log |g|')],
  'iteration/positive-multipliers': [named('duals: not clipped')],
  'iteration/merit-descent': [uphill],
  'iteration/rejections-end': [named('infeasible: keeps Δ')],
  'iteration/termination': [
    named('outer: goes on past the tolerance'),
    named('outer: goes on past the tolerance', 'spd'),
  ],
  'iteration/result': [
    ['a final x of zero', { ...builtIn, solve: (run) => ({ ...builtIn.solve(run), x: scale(0, run.x) }) }, 'sphere'],
  ],
  'iteration/sufficient-decrease': [uphill],
  'iteration/rejection-shrinks': [named('own radius: grows after a rejection')],
  'iteration/radius-holds': [named('own radius: collapses after a good step')],
  'iteration/bounded-multipliers': [
    ruled('multipliers a million times too large', {
      accepted: ({ z, current }) => iterateAt(z, scale(1e6, current.y)),
    }),
  ],
  'iteration/forcing': [named('own stopping: after every step')],
  'iteration/barrier-falls': [named('own barrier: μ rises')],
  'convergence/descent': [named('no constraints: climbs to a maximum')],
  'convergence/reaches-tolerance': [named('status: never converged')],
  'convergence/kkt': [named('ends at once as converged'), named('answer: multipliers negated')],
  'convergence/escapes-saddle': [named('settles at saddles'), named('ends at once as converged')],
  'convergence/inner-gradients': [
    ruled('ending each inner loop where it began', {
      step: (_, { c }) => scale(0, c),
      gradientNorm: () => 0,
      offCentre: () => 0,
    }),
  ],
  'convergence/inner-curvature': [named('settles at saddles'), named('cannot leave saddles')],
  'convergence/outer-curvature': [named('settles at saddles')],
  'convergence/honest-status': ['answer: the start', 'status: always converged', 'status: never converged'].map(
    (name) => named(name),
  ),
  'convergence/akkt': [named('stopping: no gradient test')],
  'convergence/weak-second-order': [named('settles at saddles')],
  'convergence/second-order': [named('settles at saddles')],
  'convergence/fixtures': [named('ends at once as converged'), named('answer: multipliers negated')],
};

/** On one variant of a default run. */
async function statusAt(accuracy, id, subject, variant) {
  const underTest = await putUnderTest(subject, accuracy);
  const task = planRound({ seed: 1, runs: 500, only: [id] }, underTest.context).find(
    (each) => each.variant === variant && each.laws.includes(id),
  );
  const { tallies } = await runTask({ ...task, laws: [id] }, underTest, 'first failure');
  return statusOf(tallies[0]).status;
}

// properties/solver/laws.slow.test.ts breaks each law of that group.
describe.each(LAWS.flatMap(({ id }) => (id.startsWith('solver/') ? [] : id)))('%s', (id) => {
  it.runIf(!GROSS[id])('fails a zero, negated or constant answer, and passes that at no accuracy', async () => {
    const { probe, variants } = findLaw(id);
    const variant = variants?.[0] ?? probe.variants(contextOf(builtIn.describe()))[1] ?? 'all';
    const faults = probe.needs.flatMap((method) => [
      multiplying(method, 0),
      multiplying(method, -1),
      multiplying(method, 0, 1),
    ]);
    const runs = await Promise.all(
      faults.map((subject) => Promise.all(ACCURACIES.map((accuracy) => statusAt(accuracy, id, subject, variant)))),
    );
    const broken = runs.filter(([tightest]) => tightest === 'fail');
    expect(broken, 'name a gross fault for this law').not.toEqual([]);
    expect(broken.flat()).not.toContain('pass');
  });

  it.each(GROSS[id] ?? [])('fails %s, and passes it at no accuracy', async (_, subject, variant) => {
    const statuses = [];
    for (const accuracy of ACCURACIES) statuses.push(await statusAt(accuracy, id, subject, variant));
    expect(statuses.slice(0, 2)).toEqual(['fail', 'fail']);
    expect(ACCURACIES.filter((_, k) => statuses[k] === 'pass')).toEqual([]);
  });
});

it.each(ACCURACIES)('accuses no correct solver that uses up an accuracy of %d', async (accuracy) => {
  const tallied = await survey(perturbed(normwise, accuracy), 1, 10);
  expect(byLaw(tallied).filter(({ failures }) => failures > 0)).toEqual([]);
});
