// What the steps of a run gain, as shares of a decrease that the paper assumes.
import { brief } from '../../../src/formats/certificate.ts';
import { allFinite, norm } from '../../../src/linalg/vector.ts';
import type { Subproblem } from '../../step/subproblem.ts';
import type { Curve, Evidence, Sample } from '../evidence.ts';
import { LOST_SHARE } from '../thresholds.ts';
import type { RunHistory } from './history.ts';

export interface Guarantee {
  /** The formula of the share, and a step that keeps it above ½. */
  readonly y: string;
  readonly keptBy: string;
  /** The slope or the negative curvature, less its error. */
  size(model: Subproblem): number;
  decrease(model: Subproblem, size: number): number;
}

/** For each step whose model has a size above `floor`. A share is lost if it is negligible even allowing for rounding. */
export function sharesOf(run: RunHistory, guarantee: Guarantee, floor = 0) {
  const shares = run.iterations(run.records()).flatMap(({ iteration, index }) => {
    const model = iteration.subproblem();
    const size = Number.isFinite(model.H.size) && allFinite(model.c.value) ? guarantee.size(model) : NaN;
    if (!(size > floor && model.radius > 0)) return [];
    const [{ value, error }, due] = [iteration.predicted(), guarantee.decrease(model, size)];
    const isLost = value + error < LOST_SHARE * due;
    return [{ iteration, index, size, share: value / due, isLost, isVisible: isLost || Math.abs(value) >= error }];
  });
  const points = shares.flatMap(({ index, share, isVisible }): Sample[] => (isVisible ? [[index, share]] : []));
  const level = { value: 0.5, label: 'the guaranteed share, ½' };
  return { shares, curve: { x: 'iteration', y: guarantee.y, scale: 'signed-log', points, level } satisfies Curve };
}

/**
 * The assumptions bind every step, and so one step that gains next to nothing of a guarantee refutes them for the solver
 * that took it. What lies within the run's tolerance does not count.
 */
export function poorestStep(run: RunHistory, guarantee: Guarantee): Evidence {
  const { shares, curve } = sharesOf(run, guarantee, run.setting.options.tolerance);
  const [poorest] = shares.toSorted((a, b) => Number(b.isLost) - Number(a.isLost) || a.share - b.share);
  if (!poorest) return { violated: false, summary: 'No step had anything to gain.', curve };
  const { c, radius } = poorest.iteration.subproblem();
  const { least } = poorest.iteration.subproblem().extremes();
  const where = `‖c‖ = ${brief(norm(c.value))}, λmin(H) = ${brief(least)} and Δ = ${brief(radius)}`;
  const summary = `At iteration ${poorest.index}, where ${where}, ${curve.y} is ${brief(poorest.share)}; ${guarantee.keptBy} keeps it above ½.`;
  return { violated: poorest.isLost, summary, curve };
}
