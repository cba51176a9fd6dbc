import { brief } from '../../src/formats/certificate.ts';
import { add, addScaled, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import { judgeSecondOrderStep } from '../geometry/retractions.ts';
import { toleranceAt } from '../geometry/tangents.ts';
import { fitOrder, judgeOrder, type RateSample } from '../measure/rate.ts';
import { RATE, RETRACTION_BEND, type Accuracy } from '../measure/tolerance.ts';
import { claim, undecided, type Verdict } from '../measure/verdict.ts';
import type { Assumption } from './assumption.ts';
import type { Evidence, Sample } from './evidence.ts';
import { halvingSteps, movesIn, noiseOf, type Move } from './runs/case.ts';
import { fittedPower } from './runs/trends.ts';
import { SHORT_STEPS } from './thresholds.ts';

/** Below this a fitted order is nearer to 2 than to 3. */
const QUADRATIC = 2.5;

/** How far a step lands from the geodesic, up to terms in ‖d‖³, in coordinates that do not depend on a basis. */
export function deviationOf({ frame: { geometry, x }, d, trial }: Move): Numbers {
  const geodesic = addScaled(add(x, d), 1 / 2, geometry.turn(x)(d, d));
  return subtract(geometry.invariant(trial), geometry.invariant(geodesic));
}

function evidence(violated: boolean, order: number, points: readonly Sample[]): Evidence {
  const found = Number.isFinite(order) ? `like ‖d‖^${order.toFixed(2)}` : 'by no more than rounding';
  const hidden = violated && order > QUADRATIC ? ' A lower order is left once ‖d‖^3 and ‖d‖^4 are eliminated.' : '';
  return {
    violated,
    summary: `Short steps stray from the geodesic ${found}; a second-order retraction strays like ‖d‖^3 or less.${hidden}`,
    curve: { x: '‖d‖', y: 'distance from R_x(d) to the geodesic', scale: 'log-log', points, slopes: [2, 3] },
  };
}

/**
 * Judges remainder = O(t^order) on ever shorter steps. A whole order less is plain in the samples themselves. A small
 * such term shows only once the others are eliminated, which needs each step to be exactly half the one before.
 */
export function judgeHalvings(what: string, samples: readonly RateSample[], order: number, gross: number): Verdict {
  const fit = fitOrder(samples);
  if (fit && fit.order < order - 1 + RATE.belowOrder)
    return claim(what, false, `order ${order} or more`, `order ${fit.order.toFixed(2)}`);
  const verdict = judgeOrder(what, samples, order, gross);
  const halves = samples.every(({ t }, k) => k === 0 || Math.abs(2 * t - samples[k - 1].t) <= RATE.halved * t);
  return verdict.outcome === 'fail' && !halves ? undecided(what) : verdict;
}

/** On steps from one point, each about half the one before. Unlike a trace, these can show that the assumption holds. */
export function retractionOrder(moves: readonly Move[], accuracy: Accuracy): Evidence & { holds: boolean } {
  const samples = moves.map((move) => {
    return { t: move.frame.length(move.d), remainder: deviationOf(move), noise: noiseOf(move, accuracy) };
  });
  const gross = moves.length > 0 ? norm(moves[0].d) / samples[0].t / moves[0].frame.reach : NaN;
  const { outcome } = judgeHalvings('the distance from the geodesic', samples, 3, gross);
  const visible = samples.filter(({ remainder, noise }) => norm(remainder) > noise);
  const points = visible.map(({ t, remainder }): Sample => [t, norm(remainder)]);
  const order = fitOrder(samples)?.order ?? fittedPower(points);
  const fitted = { ...evidence(outcome === 'fail', order, points), holds: outcome === 'pass' };
  // Too few steps for a fit may lie below a switch of formula. But a cubic bound that one step keeps holds for shorter ones.
  const outcomes = moves.map(({ frame, d, trial }) =>
    judgeSecondOrderStep(frame, d, trial, toleranceAt(frame, accuracy)),
  );
  const kept = outcomes.findIndex(({ outcome }) => outcome === 'pass');
  const broken = samples.find((_, k) => kept >= 0 && k > kept && outcomes[k].outcome === 'fail');
  if (!broken || fitted.violated) return fitted;
  const summary = `A step of length ${brief(broken.t)} strays ${brief(norm(broken.remainder))} from the geodesic, beyond the multiple of ‖d‖^3 that longer steps keep to.`;
  return { ...fitted, violated: true, summary, holds: false };
}

export const secondOrderRetraction: Assumption = {
  source: 'the assumption of a second-order retraction, Section 4.2',
  statement: 'The curve t ↦ R_x(tv) starts with no acceleration.',
  // The steps of a trace start anywhere and have any length, so two of them must also exceed any cubic term.
  inRun(run) {
    const measured = movesIn(run).flatMap((move) => {
      const { reach, stretch } = move.frame;
      const [length, deviation] = [move.frame.length(move.d), norm(deviationOf(move))];
      const isShown =
        length <= SHORT_STEPS.longest * reach && deviation > RATE.visible * noiseOf(move, run.setting.accuracy);
      const isLarge = deviation > RETRACTION_BEND * stretch * reach * (length / reach) ** 3;
      return isShown ? [{ point: [length, deviation] as const, isLarge }] : [];
    });
    const points = measured.map(({ point }) => point).sort(([a], [b]) => a - b);
    const order = fittedPower(points);
    return evidence(measured.filter(({ isLarge }) => isLarge).length >= 2 && order < QUADRATIC, order, points);
  },
  *inCase(measured) {
    yield retractionOrder(halvingSteps(measured), measured.accuracy);
    yield secondOrderRetraction.inRun(measured.run());
  },
};
