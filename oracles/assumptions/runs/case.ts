// A problem with a method's work on it. Its retraction is known, so short steps can be probed beside the run.
import { norm, scale, type Numbers, type Vector } from '../../../src/linalg/vector.ts';
import { arbitraryVector } from '../../../src/oracle-linalg/arbitrary.ts';
import { safeStepSize } from '../../barrier/gap.ts';
import { Frame } from '../../geometry/frame.ts';
import { Geometry } from '../../geometry/geometry.ts';
import { pointScale } from '../../geometry/points.ts';
import { allowanceAt } from '../../geometry/tangents.ts';
import { halvings } from '../../measure/rate.ts';
import { SAME_SOLUTION, toleranceFor, type Accuracy } from '../../measure/tolerance.ts';
import { PROBES, SETTLED_STEP, SHORT_STEPS, SHORTEST } from '../thresholds.ts';
import type { FinishedRun, RunHistory, Setting } from './history.ts';
import { lastQuarter, spaced } from './trends.ts';

export type Retract = (x: Numbers, v: Numbers) => Numbers;

/** trial = R_x(d), at the frame's x. */
export interface Move {
  readonly index: number;
  readonly frame: Frame;
  readonly d: Numbers;
  readonly trial: Numbers;
}

export interface Case extends Setting {
  readonly start: { readonly x: number[]; readonly y: number[] };
  /** The fields of a saved case that decide what is measured. A port's `moves` stand in for `retract`. */
  readonly setup: {
    readonly steps?: { direction: number[]; longest?: number; across?: boolean };
    readonly limit?: number[];
    readonly port?: { moves?: { index: number; x: number[]; d: number[]; trial: number[] }[] };
  };
  readonly retract: Retract;
  run(): FinishedRun;
}

export const movesIn = (run: RunHistory): Move[] =>
  run.interior(run.records()).map(({ local: { frame }, index, d, trial }) => ({ index, frame, d, trial }));

/** How far from its true place rounding, or the solver's accuracy, may put the end of a move. */
export function noiseOf({ frame, d, trial }: Move, accuracy: Accuracy): number {
  const offManifold = frame.geometry.defect(frame.x) * norm(frame.x) + norm(frame.normalPart(d));
  return allowanceAt(frame, accuracy, pointScale(frame.x, trial)).allowed + 2 * offManifold;
}

/** Unit tangent vectors, both ways along the first axes, if there is a basis, and along one direction with no symmetry. */
export function probingDirections(frame: Frame, axes: number = PROBES.axes): Vector[] {
  const oblique = frame.project(arbitraryVector(frame.dimension, 0));
  const first = frame.matrixFree ? [] : frame.basis.slice(0, axes);
  return [...first, frame.expand(scale(1 / norm(oblique), oblique))].flatMap((v) => [v, scale(-1, v)]);
}

/** Ever shorter steps from the start. A port may switch formula, so its own halve until its accuracy hides ‖d‖². */
export function halvingSteps({ setup: { steps, port }, problem, start, retract, accuracy }: Case): Move[] {
  const geometry = new Geometry(problem.manifold);
  if (steps && port?.moves) return port.moves.map((move) => ({ ...move, frame: new Frame(geometry, move.x) }));
  const origin = new Frame(geometry, start.x);
  const direction = steps ? origin.tangentPart(steps.direction) : origin.basis[0];
  const longest = steps?.longest ?? SHORT_STEPS.longest;
  const share = (longest * origin.reach) / origin.length(direction);
  const visible = port ? Math.ceil(Math.log2(longest / Math.sqrt(toleranceFor(accuracy, 1).relative))) : 0;
  const count = share < Infinity ? Math.max(SHORT_STEPS.count, visible) : 0;
  return halvings(2 ** Math.floor(Math.log2(share)), count).map((t, index) => {
    const frame = steps?.across ? new Frame(geometry, retract(start.x, scale(-t / 2, direction))) : origin;
    const d = frame.tangentPart(scale(t, direction));
    return { index, frame, d, trial: retract(frame.x, d) };
  });
}

/** At iterates all along the run, steps in every direction, of `count` lengths within the radius that is safe at first. */
export function stepsAlong({ run, retract, setup: { port } }: Case, count: number = PROBES.lengths) {
  const [first] = run().interior(run().records().slice(0, 1));
  const radius = first ? safeStepSize(first.local, first.local.frame.basis[0]) : NaN;
  const probed = run().interior(spaced(run().records()));
  const iterates = probed.map(({ local, local: { frame }, index }) => {
    const recorded = port?.moves?.filter((move) => move.index === index).map((move): Move => ({ ...move, frame }));
    const steps = probingDirections(frame).flatMap((v) => halvings(radius, count).map((t) => scale(t, v)));
    return { local, moves: recorded ?? steps.map((d) => ({ index, frame, d, trial: retract(frame.x, d) })) };
  });
  return { radius, iterates: iterates.filter(({ moves }) => moves.length > 0) };
}

/** Where the run is heading: the point that the problem was built around if it ends beside that, else where it rests. */
export function limitOf({ setup: { limit }, run }: Case): number[] | undefined {
  const { geometry, result, converged, records } = run();
  if (limit && geometry.separation(limit, result.x) <= SAME_SOLUTION) return limit;
  const late = lastQuarter(records());
  const rests = late.every(({ x }) => geometry.separation(x, result.x) <= SETTLED_STEP);
  return converged || (rests && late.length >= SHORTEST.outer) ? result.x : undefined;
}
