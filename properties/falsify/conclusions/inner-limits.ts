// Conclusions about quantities that stay bounded, or settle, along one inner loop.
import {
  change,
  isFiniteSample,
  keepsRising,
  lastQuarter,
  looksUnbounded,
  valuesOf,
  type Sample,
} from '../../../oracles/assumptions/evidence.ts';
import { PROBED_RADII, probingDirections, spaced } from '../../../oracles/assumptions/growth.ts';
import { safeStepSize } from '../../../oracles/barrier/gap.ts';
import type { LocalProblem } from '../../../oracles/barrier/local-problem.ts';
import { exactly } from '../../../oracles/measure/estimate.ts';
import { leastEigenvalue } from '../../../oracles/convergence/stationarity.ts';
import { applied, innerProduct, magnitude } from '../../../oracles/measure/estimate.ts';
import { halvings } from '../../../oracles/measure/rate.ts';
import { CLEAR_CURVATURE, LEVELLED_OFF, RATE, SHORTEST } from '../../../oracles/measure/tolerance.ts';
import { atLeast, claim, skipped, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { maxAbs, scale, sum, toVector } from '../../../src/linalg/vector.ts';
import type { CompiledSetup } from '../compiled-setup.ts';
import type { Conclusion, Judgement } from '../family.ts';

/** Whether the last quarter adds next to nothing to the range of the values before it. */
function levelsOff(values: readonly number[]): boolean {
  const late = lastQuarter(values);
  const early = values.slice(0, -late.length);
  return values.length >= SHORTEST.outer && Math.max(...late) - Math.max(...early) <= LEVELLED_OFF * maxAbs(early);
}

function judgeBounded(y: string, samples: readonly Sample[]): Judgement {
  const points = samples.filter(isFiniteSample);
  const values = valuesOf(points);
  const holds = looksUnbounded(values) ? false : levelsOff(values) || undefined;
  return {
    verdict: claim(y, holds, 'a bound', change(points)),
    summary: `Along the inner loop ${y} ${change(points)}${holds ? ', and has stopped rising' : ''}.`,
    curve: { x: 'iteration', y, scale: 'log', points },
  };
}

export const meritConverges: Conclusion = {
  law: 'iteration/merit-descent',
  source: 'lemm:meritfunanal',
  statement: 'At a fixed μ, the values of the merit converge.',
  judge({ run }) {
    const points = run()
      .measureAt(run().lastLoop(), (local, { index, mu }): Sample => [index, local.merit(mu).value])
      .filter(isFiniteSample);
    const falls = valuesOf(points).map((merit) => points[0][1] - merit);
    const holds = levelsOff(falls) || (points.length >= SHORTEST.inner && keepsRising(falls) ? false : undefined);
    const trend = holds === false ? ', and is still falling' : '';
    return {
      verdict: claim('the merit', holds, 'a limit', change(points)),
      summary: `In ${plural(run().counts.lastLoop, 'iteration')} at one μ the merit ${change(points)}${trend}.`,
      curve: { x: 'iteration', y: 'merit', scale: 'linear', points },
    };
  },
};

/** The most of |pred − ared|/‖d‖² that rounding does not explain, over short steps in every direction, with y = μ/g. */
function gapConstant({ problem, retract }: CompiledSetup, local: LocalProblem, mu: number): number {
  const { frame } = local;
  const y = local.centralMultipliers(mu);
  const [merit, c, H] = [local.merit(mu), local.lagrangianGradient(y), local.barrierHessian(y)];
  const ratios = probingDirections(frame).flatMap((v) => {
    const unit = local.tangent(v);
    const [slope, curvature] = [innerProduct(c, unit), innerProduct(applied(H, unit), unit)];
    return halvings(safeStepSize(local, v), PROBED_RADII).map((t) => {
      const { objective, constraints } = problem.evaluate(toVector(retract(frame.x, scale(t, v))));
      const after = objective - mu * sum(constraints.map(Math.log));
      const gap = after - merit.value - t * slope.value - (t * t * curvature.value) / 2;
      return (Math.abs(gap) - RATE.visible * (2 * merit.error + t * slope.error + t * t * curvature.error)) / t ** 2;
    });
  });
  return Math.max(0, ...ratios.filter(Number.isFinite));
}

export const judgeGapAlongRun = (compiled: CompiledSetup): Judgement =>
  judgeBounded(
    'the largest |pred − ared|/‖d‖²',
    compiled.run().measureAt(spaced(compiled.run().lastLoop()), (local, { index, mu }): Sample => {
      return [index, gapConstant(compiled, local, mu)];
    }),
  );

export const curvatureRisesToZero: Conclusion = {
  law: 'convergence/inner-curvature',
  source: 'theo:limsupsosp',
  statement: 'At a fixed μ, limsup λmin(H) ≥ 0: the inner iterates do not settle where H has negative curvature.',
  judge({ run, options }) {
    const history = run();
    const records = history.records();
    const end = { ...history.result, index: history.counts.all, mu: records.at(-1)?.mu ?? options.mu0 };
    const measured = history.measureAt([...records, end], (local, { index, y, mu }) => {
      const H = local.barrierHessian(exactly(y));
      const gradient = local.lagrangianGradient(history.converged ? exactly(y) : local.centralMultipliers(mu));
      return { index, mu, least: leastEigenvalue(H), slope: magnitude(gradient) };
    });
    const points = measured.map(({ index, least }): Sample => [index, least.value]);
    const level = { value: 0, label: 'no curvature' };
    const curve = { x: 'iteration', y: 'λmin(H)', scale: 'signed-log', points, level } as const;
    const last = measured.at(-1);
    const what = 'λmin(H) where the run ends';
    if (last?.index !== end.index) return { verdict: undecided(what), summary: 'The run ends outside.', curve };
    const { least, slope, mu } = last;
    const allowed = least.error + CLEAR_CURVATURE * (slope.value + slope.error);
    // Beside an active constraint H is large, and so is its error. That hides nothing if λmin is larger still.
    const gross = least.value > least.error ? Infinity : maxAbs(valuesOf(points));
    const verdict = atLeast(what, 0, least.value, { allowed, scale: gross });
    const course = history.converged
      ? `The run converges in ${plural(history.counts.all, 'iteration')}`
      : `The inner loop at μ = ${brief(mu)} has not ended after ${plural(history.counts.lastLoop, 'iteration')}`;
    const summary = `${course}. At its last point the gradient has size ${brief(slope.value)}, and λmin(H) is ${brief(least.value)}.`;
    return { verdict, summary, curve };
  },
};

export const modelStaysBounded: Conclusion = {
  law: 'barrier/clipping',
  source: 'lemm:trsquadbounded',
  statement: 'At a fixed μ, ‖H‖ stays bounded.',
  judge({ run, setup }) {
    const sizes = run().measureAt(run().lastLoop(), (local, { index, y }): Sample => {
      return [index, magnitude(local.barrierHessian(exactly(y))).value];
    });
    const judgement = judgeBounded('‖H‖', sizes);
    // From one μ to the next, ‖H‖ rightly grows.
    return setup.schedule?.kind === 'held' ? judgement : { ...judgement, verdict: skipped('μ is not held') };
  },
};
