// Conclusions about single short steps.
import type { Sample } from '../../../oracles/assumptions/evidence.ts';
import { halvingSteps, probingDirections, stepsAlong, type Case } from '../../../oracles/assumptions/runs/case.ts';
import { change, spaced } from '../../../oracles/assumptions/runs/trends.ts';
import { judgeHalvings } from '../../../oracles/assumptions/second-order-retraction.ts';
import { PROBES, SHORT_STEPS } from '../../../oracles/assumptions/thresholds.ts';
import { judgeStaysFeasible, safeStepSize } from '../../../oracles/barrier/gap.ts';
import { LocalProblem } from '../../../oracles/local/local-problem.ts';
import { innerProduct } from '../../../oracles/measure/estimate.ts';
import { fitOrder, halvings, type RateSample } from '../../../oracles/measure/rate.ts';
import { RATE } from '../../../oracles/measure/tolerance.ts';
import { allOf, undecided } from '../../../oracles/measure/verdict.ts';
import { brief } from '../../../src/formats/certificate.ts';
import { norm, scale, sum, toVector, type Numbers } from '../../../src/linalg/vector.ts';
import type { Conclusion, Judgement } from './conclusion.ts';
import { judgeBounded } from './inner-bounds.ts';

/** pred − ared with y = μ/g, for the step t·v that leads to `trial`. Not finite if that is infeasible. */
function gapAlong({ problem }: Case, local: LocalProblem, mu: number, v: Numbers) {
  const [y, merit, tangent] = [local.centralMultipliers(mu), local.merit(mu), local.tangent(v)];
  const slope = innerProduct(local.lagrangianGradient(y), tangent);
  const curvature = innerProduct(local.barrierHessian(y).times(tangent), tangent);
  return (t: number, trial: Numbers): Omit<RateSample, 't'> => {
    const { objective, constraints } = problem.evaluate(toVector(trial));
    const rise = objective - mu * sum(constraints.map(Math.log)) - merit.value;
    const noise = 2 * merit.error + t * slope.error + t * t * curvature.error;
    return { remainder: [rise - t * slope.value - (t * t * curvature.value) / 2], noise };
  };
}

function judgeGapRate(measured: Case, order: number): Judgement {
  const moves = halvingSteps(measured);
  const samples = moves.flatMap(({ frame, d, trial }) => {
    const local = LocalProblem.at(measured.problem, frame.x, measured.accuracy, 'reported');
    const gap = local && gapAlong(measured, local, measured.options.mu0, d)(1, trial);
    return gap && Number.isFinite(gap.remainder[0] + gap.noise) ? { t: frame.length(d), ...gap } : [];
  });
  const fit = fitOrder(samples);
  const points = samples.flatMap(({ t, remainder, noise }): Sample[] =>
    norm(remainder) > noise ? [[t, norm(remainder)]] : [],
  );
  const isWhole = samples.length >= Math.max(SHORT_STEPS.count, moves.length);
  return {
    verdict: isWhole ? judgeHalvings('pred − ared', samples, order, 1) : undecided('pred − ared is not always finite'),
    summary: `|pred − ared| ${fit ? `falls like ‖d‖^${fit.order.toFixed(2)}` : 'stays within rounding'}.`,
    curve: { x: '‖d‖', y: '|pred − ared|', scale: 'log-log', points, slopes: [2, 3] },
  };
}

export const gapIsCubic: Conclusion = {
  law: 'barrier/gap-rate-central',
  source: 'a law of this suite, sharper than the o(‖d‖²) of Lemma 4.9',
  statement: 'With y = μ/g, |pred − ared| = O(‖d‖³).',
  judge: (measured) => judgeGapRate(measured, 3),
};

export const gapIsQuadratic: Conclusion = {
  law: 'barrier/gap-rate',
  source: 'Lemma 4.9',
  statement: '|pred − ared| ≤ C·‖d‖² for short steps d, with one C for all the iterates.',
  judge(measured) {
    if (measured.setup.steps) return judgeGapRate(measured, 2);
    // At each iterate, the most of the ratio that rounding does not explain, over short steps in every direction.
    const constants = measured.run().samples(spaced(measured.run().lastLoop()), (local, { mu }) => {
      const ratios = probingDirections(local.frame).flatMap((v) => {
        const gapAt = gapAlong(measured, local, mu, v);
        return halvings(safeStepSize(local, v), PROBES.halvings).map((t) => {
          const { remainder, noise } = gapAt(t, measured.retract(local.frame.x, scale(t, v)));
          return (norm(remainder) - RATE.visible * noise) / t ** 2;
        });
      });
      return Math.max(0, ...ratios.filter(Number.isFinite));
    });
    return judgeBounded('the largest |pred − ared|/‖d‖²', constants);
  },
};

export const oneRadiusIsSafe: Conclusion = {
  law: 'barrier/short-steps-stay-feasible',
  source: 'Lemma 4.7',
  statement: 'There is one radius within which no step from any iterate comes near the boundary.',
  judge(measured) {
    const { radius, iterates } = stepsAlong(measured);
    const ends = iterates.map(({ moves }) =>
      moves.map(({ trial }) => measured.problem.evaluate(toVector(trial)).constraints),
    );
    const least = ends.map((own) => Math.min(...own.flatMap((g) => [...g])));
    const points = iterates.map(({ moves }, k): Sample => [moves[0].index, least[k]]);
    const level = { value: 0, label: 'the boundary' };
    return {
      verdict: allOf(iterates.flatMap(({ local }, k) => ends[k].map((g) => judgeStaysFeasible(local, g)))),
      summary: `Within the radius ${brief(radius)}, which is safe at the start, the least g ${change(points)} along the run.`,
      curve: { x: 'iteration', y: `least g within ${brief(radius)}`, scale: 'signed-log', points, level },
    };
  },
};
