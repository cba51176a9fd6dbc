// Conclusions about the limit of a run.
import type { Curve, Sample } from '../../../oracles/assumptions/evidence.ts';
import { limitOf, type Case } from '../../../oracles/assumptions/runs/case.ts';
import type { FinishedRun } from '../../../oracles/assumptions/runs/history.ts';
import { change, fittedPower } from '../../../oracles/assumptions/runs/trends.ts';
import { GROWTH, SHORTEST, VANISHING_POWER } from '../../../oracles/assumptions/thresholds.ts';
import { turned, TURNS } from '../../../oracles/assumptions/well-defined-on-quotient.ts';
import { certifyBasis } from '../../../oracles/certificate/certify.ts';
import { judgeKkt, judgeWeakSecondOrder } from '../../../oracles/convergence/answer.ts';
import { leastCurvature } from '../../../oracles/convergence/stationarity.ts';
import { exactly } from '../../../oracles/measure/estimate.ts';
import { solutionError } from '../../../oracles/measure/tolerance.ts';
import { allOf, atLeast, claim, skipped, undecided, type Verdict } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { addScaled, unitVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { Conclusion, Judgement } from './conclusion.ts';
import { residualCurve } from './inner-loop.ts';

/** To the two digits that a reader needs, with what is only tolerance shown as 0. */
const shown = (x: Numbers): string => `(${Array.from(x, (value) => Number(value.toFixed(2)) + 0).join(', ')})`;

const ifConverged = (judge: (measured: Case, run: FinishedRun) => Judgement) => (measured: Case) => {
  const run = measured.run();
  if (run.converged) return judge(measured, run);
  const summary = `The run ends as "${run.result.status}", and claims no solution.`;
  return { verdict: skipped('the run does not claim to have converged'), summary, curve: residualCurve(run) };
};

/** A witness beside x, or else the residual of the multipliers that fit best, to a tolerance that no inexact limit could fail. */
function judgeKktAt({ problem, options, accuracy, start, run }: Case, x: number[]): Verdict & { residual: number } {
  const certificate = run().localProblemAt(x) && certifyBasis(problem, { x });
  const residual = certificate?.residual ?? NaN;
  if (certificate?.kkt) return { ...claim('the limit', true, 'a KKT point', 'a KKT point'), residual };
  const result = { x, y: certificate?.y ?? start.y, status: 'converged' as const };
  const lenient = { ...options, tolerance: solutionError(options.tolerance, true) };
  return { ...judgeKkt({ problem, accuracy, options: lenient, result }), residual };
}

export const limitIsKkt: Conclusion = {
  law: 'convergence/kkt',
  statement: 'The limit of the run is a KKT point.',
  showsPath: true,
  judge(measured) {
    const [curve, limit] = [residualCurve(measured.run()), limitOf(measured)];
    if (!limit)
      return { verdict: undecided('the limit'), summary: 'The run neither converges nor comes to rest.', curve };
    const { residual, ...verdict } = judgeKktAt(measured, limit);
    const there = Number.isNaN(residual)
      ? 'which is not a point of the manifold'
      : `where the multipliers that fit best leave a KKT residual of ${brief(residual)}`;
    return { verdict, summary: `The run tends to ${shown(limit)}, ${there}.`, curve };
  },
};

export const limitIsOnManifold: Conclusion = {
  law: 'convergence/kkt',
  statement: 'A bounded run has a limit on the manifold, and that is a KKT point.',
  judge(measured) {
    const { geometry, result, records } = measured.run();
    const limit = limitOf(measured) ?? result.x;
    const points = records().map(({ index, x }): Sample => [index, geometry.separation(x, limit)]);
    // A limit that was computed has a lower rank only to rounding.
    const isOn = GROWTH.explosive * geometry.reach(limit) >= geometry.reach(measured.start.x);
    const level = { value: 0, label: `the limit, which is ${isOn ? 'on' : 'NOT on'} the manifold` };
    const curve: Curve = { x: 'iteration', y: 'distance to the limit', scale: 'linear', points, level };
    if (isOn || !measured.run().localProblemAt(limit)) return { ...limitIsKkt.judge(measured), curve };
    const verdict = claim('the limit of the run', false, 'a point of the manifold', 'a matrix of lower rank');
    return { verdict, summary: `The run tends to ${shown(limit)}, which is not a point of the manifold.`, curve };
  },
};

/** λmin of Hess L along the outer iterates, on the null space of the constraints that tend to 0, as in Theorem 4.16. */
function outerCurvatures(run: FinishedRun) {
  const iterates = run.interior(run.outerIterates());
  const powerOf = (i: number) => fittedPower(iterates.slice(-SHORTEST.outer).map((at) => [at.mu, at.local.g[i].value]));
  const measured = iterates.map(({ local, y }) => {
    const hessian = local.lagrangianHessian(exactly(y));
    const active = [...local.g.keys()].filter((i) => powerOf(i) > VANISHING_POWER);
    // A gross fault would leave free the direction of least curvature.
    const [value, least] = [active, []].map((held) => leastCurvature(local, hessian, held));
    return { value, error: hessian.error, scale: Math.abs(least) };
  });
  const points = measured.map(({ value }, k): Sample => [k, value]);
  const [y, level] = ['least curvature of L on the free directions', { value: 0, label: 'no curvature' }];
  return { last: measured.at(-1), curve: { x: 'outer iterate', y, scale: 'linear', points, level } satisfies Curve };
}

export const limitIsWeakSecondOrder: Conclusion = {
  law: 'convergence/weak-second-order',
  statement: 'The limit is weakly second-order stationary: Hess L ⪰ 0 on the null space of the active gradients.',
  showsPath: true,
  judge: ifConverged((measured, run) => {
    const { result } = run;
    const verdict = judgeWeakSecondOrder({ ...measured, options: { ...measured.options, secondOrder: true }, result });
    const curvature =
      typeof verdict.actual === 'number' ? `curvature ${brief(verdict.actual)}` : 'no negative curvature';
    const summary = `The run converges to ${shown(result.x)}, where L has ${curvature} on the null space of the active gradients.`;
    return { verdict, summary, curve: outerCurvatures(run).curve };
  }),
};

/** For a run with no limit point. It cannot ask how near a boundary is, because that is what a steep constraint distorts. */
export const curvatureTendsUp: Conclusion = {
  law: 'convergence/weak-second-order',
  statement:
    'Along the outer iterates, Hess L loses its negative curvature on the null space of the constraints that tend to 0.',
  judge: ifConverged(({ options }, run) => {
    const { last, curve } = outerCurvatures(run);
    const what = 'the least curvature of L at the last outer iterate';
    const allowed = solutionError(options.tolerance, false) + (last?.error ?? 0);
    const verdict = last ? atLeast(what, 0, last.value, { allowed, scale: last.scale }) : undecided(what);
    const summary = `The run converges, and along the outer iterates that curvature ${change(curve.points)}.`;
    return { verdict, summary, curve };
  }),
};

export const limitIsSecondOrder: Conclusion = {
  law: 'convergence/second-order',
  statement: 'The limit is second-order stationary: Hess L has no negative curvature on the critical cone.',
  judge: ifConverged(({ problem, options: { tolerance } }, { result, end }) => {
    // The law of `verify` stands aside without strict complementarity, so the certificate's search of the cone decides.
    const certificate = end && certifyBasis(problem, result, { tolerance });
    const f = (t: number, v: Numbers): number => problem.evaluate(addScaled(result.x, t, v)).objective;
    const axes = result.x.map((_, k) => unitVector(result.x.length, k));
    const direction = certificate?.direction ?? axes.reduce((a, b) => (f(1, b) < f(1, a) ? b : a));
    const points = Array.from({ length: 21 }, (_, k): Sample => [k / 20, f(k / 20, direction)]);
    const holds = certificate?.secondOrder ?? undefined;
    const refusal = `${certificate?.weakSecondOrder ? 'weakly second-order stationary, but ' : ''}not second-order stationary. Take the direction ${shown(direction)}`;
    const status = holds === false ? refusal : `${holds ? '' : 'not shown to be '}second-order stationary`;
    return {
      verdict: claim('the certificate of the answer', holds, 'second order', certificate?.reason ?? 'none'),
      summary: `The run converges to ${shown(result.x)}, which is ${status}. ${certificate?.reason ?? ''}`.trim(),
      curve: { x: `distance from the limit along ${shown(direction)}`, y: 'f', scale: 'linear', points },
    };
  }),
};

export const answerIsKktInEveryBasis: Conclusion = {
  law: 'convergence/kkt',
  statement: 'The limit of the run is a KKT point, whichever basis it is written in.',
  judge: ifConverged((measured, { result }) => {
    const judged = TURNS.map((degrees) =>
      judgeKktAt(measured, [...turned(measured.problem.manifold, result.x, degrees)]),
    );
    const points = TURNS.map((degrees, k): Sample => [degrees, judged[k].residual]);
    return {
      verdict: allOf(judged),
      summary: `The run converges. The KKT residual is ${brief(points[0][1])} in its own basis, and up to ${brief(Math.max(...judged.map(({ residual }) => residual)))} in others.`,
      curve: { x: 'turn of the basis, in degrees', y: 'KKT residual', scale: 'log', points },
    };
  }),
};
