// Conclusions about the limit of a run.
import { otherBases } from '../../../oracles/assumptions/domain.ts';
import { change, fittedPower, lastQuarter, type Curve, type Sample } from '../../../oracles/assumptions/evidence.ts';
import type { RecordedRun } from '../../../oracles/assumptions/history.ts';
import { LocalProblem } from '../../../oracles/barrier/local-problem.ts';
import { certifyBasis } from '../../../oracles/certificate/certify.ts';
import { judgeKkt, judgeWeakSecondOrder } from '../../../oracles/convergence/answer.ts';
import { leastCurvature } from '../../../oracles/convergence/stationarity.ts';
import { exactly } from '../../../oracles/measure/estimate.ts';
import { GROWTH, SAME_SOLUTION, SETTLED_STEP, SHORTEST, solutionError } from '../../../oracles/measure/tolerance.ts';
import { allOf, atLeast, claim, skipped, undecided, type Verdict } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { addScaled, unitVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { CompiledSetup } from '../compiled-setup.ts';
import type { Conclusion, Judgement } from '../family.ts';
import { residualCurve } from './inner-loop.ts';

/** To the two digits that a reader needs, with what is only tolerance shown as 0. */
const shown = (x: Numbers): string => `(${Array.from(x, (value) => Number(value.toFixed(2)) + 0).join(', ')})`;

const NO_LIMIT = 'the run neither converges nor comes to rest';

/** A judge for runs that converged. */
const ifConverged =
  (judge: (compiled: CompiledSetup, run: RecordedRun) => Judgement) =>
  (compiled: CompiledSetup): Judgement => {
    const run = compiled.run();
    if (run.converged) return judge(compiled, run);
    const summary = `The run ends as "${run.result.status}", and claims no solution.`;
    return { verdict: skipped('the run does not claim to have converged'), summary, curve: residualCurve(run) };
  };

/** Where the run is heading: the point that the problem was built around if it ends beside that, else where it rests. */
export function limitOf({ setup: { limit }, run }: CompiledSetup): number[] | undefined {
  const history = run();
  const distanceTo = (x: Numbers): number => history.geometry.separation(x, history.result.x);
  if (limit && distanceTo(limit) <= SAME_SOLUTION) return limit;
  const late = lastQuarter(history.records());
  const rests = late.length >= SHORTEST.outer && late.every(({ x }) => distanceTo(x) <= SETTLED_STEP);
  return history.converged || rests ? history.result.x : undefined;
}

/** A witness beside x, or else the residual of the multipliers that fit best, to a tolerance that no inexact limit could fail. */
function judgeKktAt(compiled: CompiledSetup, x: Numbers): { verdict: Verdict; residual?: number } {
  const { problem, options, accuracy } = compiled;
  const certificate = LocalProblem.at(problem, x, accuracy, 'reported') && certifyBasis(problem, { x });
  const residual = certificate?.residual ?? undefined;
  if (certificate?.kkt) return { verdict: claim('the limit', true, 'a KKT point', 'a KKT point'), residual };
  const result = { x: [...x], y: certificate?.y ?? compiled.start.y, status: 'converged' as const };
  const lenient = { ...options, tolerance: solutionError(options.tolerance, true) };
  return { verdict: judgeKkt({ problem, accuracy, options: lenient, result }), residual };
}

export const limitIsKkt: Conclusion = {
  law: 'convergence/kkt',
  statement: 'The limit of the run is a KKT point.',
  showsPath: true,
  judge(compiled) {
    const curve = residualCurve(compiled.run());
    const limit = limitOf(compiled);
    if (!limit) return { verdict: undecided(NO_LIMIT), summary: `There is no limit to judge: ${NO_LIMIT}.`, curve };
    const { verdict, residual } = judgeKktAt(compiled, limit);
    const there =
      residual === undefined
        ? 'which is not a point of the manifold'
        : `where the multipliers that fit best leave a KKT residual of ${brief(residual)}`;
    return { verdict, summary: `The run tends to ${shown(limit)}, ${there}.`, curve };
  },
};

export const limitIsOnManifold: Conclusion = {
  ...limitIsKkt,
  statement: 'A bounded run has a limit on the manifold, and that is a KKT point.',
  showsPath: false,
  judge(compiled) {
    const history = compiled.run();
    const limit = limitOf(compiled) ?? compiled.run().result.x;
    const points = history.records().map(({ index, x }): Sample => [index, history.geometry.separation(x, limit)]);
    // A limit that was computed has a lower rank only to rounding.
    const isOn = GROWTH.explosive * history.geometry.reach(limit) >= history.geometry.reach(compiled.start.x);
    const level = { value: 0, label: `the limit, which is ${isOn ? 'on' : 'NOT on'} the manifold` };
    const curve: Curve = { x: 'iteration', y: 'distance to the limit', scale: 'linear', points, level };
    if (isOn || !history.localProblemAt(limit)) return { ...limitIsKkt.judge(compiled), curve };
    const verdict = claim('the limit of the run', false, 'a point of the manifold', 'a matrix of lower rank');
    return { verdict, summary: `The run tends to ${shown(limit)}, which is not a point of the manifold.`, curve };
  },
};

/** λmin of Hess L along the outer iterates, on the null space of the constraints that tend to 0, as the paper defines it. */
function outerCurvatures(history: RecordedRun) {
  const iterates = history.measureAt(history.outerIterates(), (local, iterate) => ({ local, ...iterate }));
  const late = iterates.slice(-SHORTEST.outer);
  const vanishes = (i: number): boolean => fittedPower(late.map(({ mu, local }) => [mu, local.g[i].value])) > 1 / 4;
  const measured = iterates.map(({ local, y }) => {
    const hessian = local.lagrangianHessian(exactly(y));
    const normals = local.g.filter((_, i) => vanishes(i)).map(({ gradient }) => gradient.value);
    // A gross fault would leave free the direction of least curvature.
    const [value, least] = [normals, []].map((blocked) => leastCurvature(hessian.value, blocked).value);
    return { value, error: hessian.error, scale: Math.abs(least) };
  });
  const points = measured.map(({ value }, k): Sample => [k, value]);
  const [y, level] = ['least curvature of L on the free directions', { value: 0, label: 'no curvature' }];
  return { last: measured.at(-1), curve: { x: 'outer iterate', y, scale: 'linear', points, level } satisfies Curve };
}

export const limitIsWeakSecondOrder: Conclusion = {
  law: 'convergence/weak-second-order',
  statement: 'The limit is a wSOSP: Hess L has no negative curvature on the null space of the active gradients.',
  showsPath: true,
  judge: ifConverged((compiled, { result }) => {
    const verdict = judgeWeakSecondOrder({ ...compiled, options: { ...compiled.options, secondOrder: true }, result });
    const there =
      typeof verdict.actual === 'number' ? `has curvature ${brief(verdict.actual)}` : 'has no negative curvature';
    const summary = `The run converges to ${shown(result.x)}, where L ${there} on the null space of the active gradients.`;
    return { verdict, summary, curve: outerCurvatures(compiled.run()).curve };
  }),
};

/** For a run with no limit point. It cannot ask how near a boundary is, because that is what a steep constraint distorts. */
export const curvatureTendsUp: Conclusion = {
  law: 'convergence/weak-second-order',
  statement:
    'Along the outer iterates, Hess L loses its negative curvature on the null space of the constraints that tend to 0.',
  judge: ifConverged((compiled, run) => {
    const { last, curve } = outerCurvatures(run);
    const what = 'the least curvature of L at the last outer iterate';
    const allowed = solutionError(compiled.options.tolerance, false);
    return {
      verdict: last
        ? atLeast(what, 0, last.value, { allowed: allowed + last.error, scale: last.scale })
        : undecided(what),
      summary: `The run converges, and along the outer iterates that curvature ${change(curve.points)}.`,
      curve,
    };
  }),
};

const DISTANCES = Array.from({ length: 21 }, (_, k) => k / 20);

export const limitIsSecondOrder: Conclusion = {
  law: 'convergence/second-order',
  statement: 'The limit is an SOSP: Hess L has no negative curvature on the critical cone.',
  judge: ifConverged((compiled, { result }) => {
    // The law of `verify` stands aside without strict complementarity, so the certificate's search of the cone decides.
    const { problem, options, run } = compiled;
    const certificate =
      run().localProblemAt(result.x) && certifyBasis(problem, result, { tolerance: options.tolerance });
    const f = (t: number, v: Numbers): number => problem.evaluate(addScaled(result.x, t, v)).objective;
    const axes = result.x.map((_, k) => unitVector(result.x.length, k));
    const direction = certificate?.direction ?? axes.reduce((a, b) => (f(1, b) < f(1, a) ? b : a));
    const points = DISTANCES.map((t): Sample => [t, f(t, direction)]);
    const holds = certificate?.secondOrder ?? undefined;
    const status = holds
      ? 'an SOSP.'
      : holds === undefined
        ? 'not shown to be an SOSP.'
        : `${certificate?.weakSecondOrder ? 'a wSOSP and ' : ''}no SOSP. Take the direction ${shown(direction)}.`;
    return {
      verdict: claim('the certificate of the answer', holds, 'an SOSP', certificate?.reason ?? 'none'),
      summary: `The run converges to ${shown(result.x)}, which is ${status} ${certificate?.reason ?? ''}`.trim(),
      curve: { x: `distance from the limit along ${shown(direction)}`, y: 'f', scale: 'linear', points },
    };
  }),
};

export const answerIsKktInEveryBasis: Conclusion = {
  law: 'convergence/kkt',
  statement: 'The limit of the run is a KKT point, whichever basis it is written in.',
  judge: ifConverged((compiled, { result }) => {
    const bases = otherBases(compiled.problem.manifold, result.x);
    const judged = bases.map(({ x }) => judgeKktAt(compiled, x));
    const points = bases.map(({ degrees }, k): Sample => [degrees, judged[k].residual ?? NaN]);
    const worst = Math.max(...points.map(([, residual]) => residual));
    return {
      verdict: allOf(judged.map(({ verdict }) => verdict)),
      summary: `The run converges. The KKT residual is ${brief(points[0][1])} in its own basis, and up to ${brief(worst)} in others.`,
      curve: { x: 'turn of the basis, in degrees', y: 'KKT residual', scale: 'log', points },
    };
  }),
};
