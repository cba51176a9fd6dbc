// Evidence on the retraction, from steps and the points that they led to.
import { brief } from '../../src/formats/certificate.ts';
import { add, addScaled, norm, subtract, type Numbers } from '../../src/linalg/vector.ts';
import type { Frame } from '../geometry/frame.ts';
import { pointScale } from '../geometry/points.ts';
import { allowanceAt } from '../geometry/tangents.ts';
import { fitOrder, judgeOrder, type RateSample } from '../measure/rate.ts';
import { GROWTH, RATE, RETRACTION_BEND, SHORT_STEP, type Accuracy } from '../measure/tolerance.ts';
import { claim, undecided, type Verdict } from '../measure/verdict.ts';
import { change, fittedPower, valuesOf, type Evidence, type Sample } from './evidence.ts';

/** trial = R_x(d), at the frame's x. */
export interface RetractedStep {
  readonly index: number;
  readonly frame: Frame;
  readonly d: Numbers;
  readonly trial: Numbers;
}

function noiseOf({ frame, d, trial }: RetractedStep, accuracy: Accuracy): number {
  const offManifold = frame.geometry.defect(frame.x) * norm(frame.x) + norm(frame.normalPart(d));
  return RATE.visible * (allowanceAt(frame, accuracy, pointScale(frame.x, trial)).allowed + 2 * offManifold);
}

const geodesicOf = ({ frame: { geometry, x }, d }: RetractedStep): Numbers =>
  addScaled(add(x, d), 1 / 2, geometry.turn(x)(d, d));

/** How far a step lands from the geodesic, up to terms in ‖d‖³, in coordinates that do not depend on a basis. */
export function strayOf(move: RetractedStep): Numbers {
  const { geometry } = move.frame;
  return subtract(geometry.invariant(move.trial), geometry.invariant(geodesicOf(move)));
}

function describeStray(order: number, points: readonly Sample[]) {
  const found = Number.isFinite(order) ? `like ‖d‖^${order.toFixed(2)}` : 'by no more than rounding';
  return {
    summary: `Short steps stray from the geodesic ${found}; a second-order retraction strays like ‖d‖^3 or less.`,
    curve: { x: '‖d‖', y: 'distance from R_x(d) to the geodesic', scale: 'log-log', points, slopes: [2, 3] } as const,
  };
}

/**
 * Judges remainder = O(t^order) on a ladder of steps. A whole order less is plain in the samples themselves. A small
 * such term shows only once the others are eliminated, which needs each step to be exactly half the one before.
 */
export function judgeLadder(what: string, samples: readonly RateSample[], order: number, gross: number): Verdict {
  const fit = fitOrder(samples);
  if (fit && fit.order < order - 1 + RATE.belowOrder)
    return claim(what, false, `order ${order} or more`, `order ${fit.order.toFixed(2)}`);
  const verdict = judgeOrder(what, samples, order, gross);
  const halves = samples.every(({ t }, k) => k === 0 || Math.abs(2 * t - samples[k - 1].t) <= RATE.halved * t);
  return verdict.outcome === 'fail' && !halves ? undecided(what) : verdict;
}

/** On steps from one point, each about half the one before. Unlike a trace, these can show that the assumption holds. */
export function strayOnLadder(moves: readonly RetractedStep[], accuracy: Accuracy): Evidence & { holds: boolean } {
  const samples = moves.map((move) => ({
    t: move.frame.length(move.d),
    remainder: strayOf(move),
    noise: noiseOf(move, accuracy) / RATE.visible,
  }));
  const gross = moves.length > 0 ? norm(moves[0].d) / samples[0].t / moves[0].frame.reach : NaN;
  const { outcome } = judgeLadder('the distance from the geodesic', samples, 3, gross);
  const visible = samples.filter(({ remainder, noise }) => norm(remainder) > noise);
  const points = visible.map(({ t, remainder }): Sample => [t, norm(remainder)]);
  const order = fitOrder(samples)?.order ?? (points.length >= 2 ? fittedPower(points) : NaN);
  const { summary, curve } = describeStray(order, points);
  const hidden = outcome === 'fail' && order > 3 - 2 * RATE.belowOrder;
  return {
    violated: outcome === 'fail',
    holds: outcome === 'pass',
    summary: hidden
      ? `${summary} A term of lower order is left once those in ‖d‖^3 and ‖d‖^4 are eliminated.`
      : summary,
    curve,
  };
}

/** On the steps of a trace, which start anywhere and have any length. */
export function secondOrderRetraction(moves: readonly RetractedStep[], accuracy: Accuracy): Evidence {
  const measured = moves.flatMap((move) => {
    const { frame, d } = move;
    const { reach, stretch } = frame;
    const length = frame.length(d);
    const stray = move.frame.geometry.separation(move.trial, geodesicOf(move));
    if (!(length <= SHORT_STEP * reach && stray > noiseOf(move, accuracy))) return [];
    const beyondCubic = stray > RETRACTION_BEND * stretch * reach * (length / reach) ** 3;
    return [{ point: [length, stray] as const, beyondCubic }];
  });
  const points = measured.map(({ point }) => point).sort(([a], [b]) => a - b);
  const order = points.length >= 2 ? fittedPower(points) : NaN;
  return {
    violated: measured.filter(({ beyondCubic }) => beyondCubic).length >= 2 && order < 3 - 2 * RATE.belowOrder,
    ...describeStray(order, points),
  };
}

/** Several moves may share an index; the longest reach of each counts. */
export function retractionDistance(moves: readonly RetractedStep[], accuracy: Accuracy): Evidence {
  const longest = new Map<number, number>();
  for (const move of moves) {
    const { index, frame, d, trial } = move;
    const length = frame.length(d);
    const moved = frame.geometry.separation(frame.x, trial);
    if (!(length <= 2 * frame.reach && moved > noiseOf(move, accuracy))) continue;
    longest.set(index, Math.max(longest.get(index) ?? 0, moved / frame.stretch / length));
  }
  const points: Sample[] = [...longest].filter(([, ratio]) => Number.isFinite(ratio));
  const ratios = valuesOf(points);
  const most = Math.max(0, ...ratios);
  return {
    violated: most > GROWTH.steady * Math.max(1, ratios[0]),
    summary: `For short steps, the distance moved over ‖d‖ ${change(points)} along the run${most > 2 * (ratios.at(-1) ?? most) ? `, and peaks at ${brief(most)}` : ''}.`,
    curve: { x: 'iteration', y: 'distance moved / ‖d‖', scale: 'log', points },
  };
}
