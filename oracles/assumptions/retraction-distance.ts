import { brief } from '../../src/formats/certificate.ts';
import { RATE, type Accuracy } from '../measure/tolerance.ts';
import type { Assumption } from './assumption.ts';
import type { Evidence } from './evidence.ts';
import { movesIn, noiseOf, stepsAlong, type Move } from './runs/case.ts';
import { change, valuesOf } from './runs/trends.ts';
import { GROWTH } from './thresholds.ts';

/** Several moves may share an index, and the one that goes furthest counts. */
export function distanceRatios(moves: readonly Move[], accuracy: Accuracy, along = 'the run'): Evidence {
  const longest = new Map<number, number>();
  for (const move of moves) {
    const { index, frame, d, trial } = move;
    const [length, moved] = [frame.length(d), frame.geometry.separation(frame.x, trial)];
    if (length <= 2 * frame.reach && moved > RATE.visible * noiseOf(move, accuracy))
      longest.set(index, Math.max(longest.get(index) ?? 0, moved / frame.stretch / length));
  }
  const points = [...longest].filter(([, ratio]) => Number.isFinite(ratio));
  const most = Math.max(0, ...valuesOf(points));
  const peak = most > 2 * (points.at(-1)?.[1] ?? most) ? `, and peaks at ${brief(most)}` : '';
  return {
    violated: most > GROWTH.steady * Math.max(1, points[0]?.[1]),
    summary: `For short steps, the distance moved over ‖d‖ ${change(points)} along ${along}${peak}.`,
    curve: { x: 'iteration', y: 'distance moved / ‖d‖', scale: 'log', points },
  };
}

export const retractionDistance: Assumption = {
  source: 'the assumption of a bounded retraction distance, Section 4.2',
  statement: 'A short step v moves the point by at most C·‖v‖, with one C for all the inner iterates.',
  inRun: (run) => distanceRatios(movesIn(run), run.setting.accuracy),
  *inCase(measured) {
    const moves = stepsAlong(measured).iterates.flatMap((iterate) => iterate.moves);
    yield distanceRatios(moves, measured.accuracy);
  },
};
