// Evidence on the retraction, from steps and the points that they led to.
import { brief } from '../../src/formats/certificate.ts';
import { add, addScaled, norm, type Numbers } from '../../src/linalg/vector.ts';
import type { Frame } from '../geometry/frame.ts';
import { pointScale } from '../geometry/points.ts';
import { allowanceAt } from '../geometry/tangents.ts';
import { GROWTH, RATE, RETRACTION_BEND, SHORT_STEP, type Accuracy } from '../measure/tolerance.ts';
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

export function secondOrderRetraction(moves: readonly RetractedStep[], accuracy: Accuracy): Evidence {
  const measured = moves.flatMap((move) => {
    const { frame, d, trial } = move;
    const { geometry, x, reach, stretch } = frame;
    const length = frame.length(d);
    const stray = geometry.separation(trial, addScaled(add(x, d), 1 / 2, geometry.turn(x)(d, d)));
    if (!(length <= SHORT_STEP * reach && stray > noiseOf(move, accuracy))) return [];
    const beyondCubic = stray > RETRACTION_BEND * stretch * reach * (length / reach) ** 3;
    return [{ point: [length, stray] as const, beyondCubic }];
  });
  const points = measured.map(({ point }) => point).sort(([a], [b]) => a - b);
  const order = points.length >= 2 ? fittedPower(points) : NaN;
  const found = Number.isFinite(order) ? `like ‖d‖^${order.toFixed(2)}` : 'by no more than rounding';
  return {
    violated: measured.filter(({ beyondCubic }) => beyondCubic).length >= 2 && order < 3 - 2 * RATE.belowOrder,
    summary: `Short steps stray from the geodesic ${found}; a second-order retraction strays like ‖d‖^3 or less.`,
    curve: { x: '‖d‖', y: 'distance from R_x(d) to the geodesic', scale: 'log-log', points, slopes: [2, 3] },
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
