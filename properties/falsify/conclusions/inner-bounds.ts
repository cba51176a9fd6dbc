// Conclusions about quantities that stay bounded, or settle, along one inner loop.
import type { Sample } from '../../../oracles/assumptions/evidence.ts';
import {
  change,
  keepsRising,
  lastQuarter,
  looksUnbounded,
  valuesOf,
} from '../../../oracles/assumptions/runs/trends.ts';
import { CLEAR_CURVATURE, LEVELLED_OFF, SHORTEST } from '../../../oracles/assumptions/thresholds.ts';
import { leastEigenvalue } from '../../../oracles/convergence/stationarity.ts';
import { exactly, magnitude } from '../../../oracles/measure/estimate.ts';
import { atLeast, claim, skipped, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { plural } from '../../../src/formats/spelling.ts';
import { maxAbs } from '../../../src/linalg/vector.ts';
import type { Conclusion, Judgement } from './conclusion.ts';
import { endingOf } from './inner-loop.ts';

/** Whether the last quarter adds next to nothing to the range of the values before it. */
function levelsOff(values: readonly number[]): boolean {
  const late = lastQuarter(values);
  const early = values.slice(0, -late.length);
  return values.length >= SHORTEST.outer && Math.max(...late) - Math.max(...early) <= LEVELLED_OFF * maxAbs(early);
}

export function judgeBounded(y: string, points: readonly Sample[]): Judgement {
  const holds = looksUnbounded(valuesOf(points)) ? false : levelsOff(valuesOf(points)) || undefined;
  return {
    verdict: claim(y, holds, 'a bound', change(points)),
    summary: `Along the inner loop ${y} ${change(points)}${holds ? ', and has stopped rising' : ''}.`,
    curve: { x: 'iteration', y, scale: 'log', points },
  };
}

export const meritConverges: Conclusion = {
  law: 'iteration/merit-descent',
  source: 'Lemma 4.6',
  statement: 'At a fixed μ, the values of the merit converge.',
  judge({ run }) {
    const points = run().samples(run().lastLoop(), (local, { mu }) => local.merit(mu).value);
    const falls = valuesOf(points).map((merit) => points[0][1] - merit);
    const holds = levelsOff(falls) || (points.length >= SHORTEST.inner && keepsRising(falls) ? false : undefined);
    return {
      verdict: claim('the merit', holds, 'a limit', change(points)),
      summary: `In ${plural(run().counts.lastLoop, 'iteration')} at one μ the merit ${change(points)}${holds === false ? ', and is still falling' : ''}.`,
      curve: { x: 'iteration', y: 'merit', scale: 'linear', points },
    };
  },
};

export const modelStaysBounded: Conclusion = {
  law: 'barrier/clipping',
  source: 'Lemma 4.8',
  statement: 'At a fixed μ, ‖H‖ stays bounded.',
  judge({ run, setup }) {
    const sizes = run().samples(run().lastLoop(), (local, { y }) => magnitude(local.barrierHessian(exactly(y))).value);
    const judgement = judgeBounded('‖H‖', sizes);
    // From one μ to the next, ‖H‖ rightly grows.
    return setup.schedule?.kind === 'held' ? judgement : { ...judgement, verdict: skipped('μ is not held') };
  },
};

export const curvatureRisesToZero: Conclusion = {
  law: 'convergence/inner-curvature',
  source: 'Theorem 4.13',
  statement: 'At a fixed μ, limsup λmin(H) ≥ 0: the inner iterates do not settle where H has negative curvature.',
  judge({ run, options }) {
    const { result, counts, converged, records } = run();
    const end = { ...result, index: counts.all, mu: records().at(-1)?.mu ?? options.mu0 };
    const iterates = [...records(), end];
    const points = run().samples(iterates, (at, { y }) => leastEigenvalue(at.barrierHessian(exactly(y))).value);
    const level = { value: 0, label: 'no curvature' };
    const curve = { x: 'iteration', y: 'λmin(H)', scale: 'signed-log', points, level } as const;
    const [what, local] = ['λmin(H) where the run ends', run().interior([end])[0]?.local];
    if (!local) return { verdict: undecided(what), summary: 'The run ends outside the strictly feasible set.', curve };
    const least = leastEigenvalue(local.barrierHessian(exactly(end.y)));
    const slope = magnitude(local.lagrangianGradient(converged ? exactly(end.y) : local.centralMultipliers(end.mu)));
    const allowed = least.error + CLEAR_CURVATURE * (slope.value + slope.error);
    // Beside an active constraint H is large, and so is its error. That hides nothing if λmin is larger still.
    const scale = least.value > least.error ? Infinity : maxAbs(valuesOf(points));
    const summary = `${endingOf(run())}. At its last point the gradient has size ${brief(slope.value)}, and λmin(H) is ${brief(least.value)}.`;
    return { verdict: atLeast(what, 0, least.value, { allowed, scale }), summary, curve };
  },
};
