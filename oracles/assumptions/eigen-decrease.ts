import { brief } from '../../src/formats/certificate.ts';
import { exactly, magnitude } from '../measure/estimate.ts';
import type { Assumption } from './assumption.ts';
import { poorestStep, sharesOf, type Guarantee } from './runs/decrease.ts';
import { CLEAR_CURVATURE } from './thresholds.ts';

/** Lemma B.4. */
export const EIGEN_GUARANTEE: Guarantee = {
  y: 'pred / (Δ²·|λmin|)',
  keptBy: 'an eigenstep',
  size: (model) => -model.extremes().least - model.H.error,
  decrease: ({ radius }, curvature) => curvature * radius ** 2,
};

export const eigenDecrease: Assumption = {
  source: 'the assumption of eigenstep decrease, Section 4.2',
  statement: 'Where H has negative curvature, the step lowers the model by a fixed share of Δ²·|λmin|.',
  // Truncated CG may overlook negative curvature on its way, which does no harm. It counts only where the run ends.
  inRun(run) {
    const { shares, curve } = sharesOf(run, EIGEN_GUARANTEE);
    const { tolerance, curvatureForcing } = run.setting.options;
    // The hybrid step turns to curvature one iteration after a stopping test has failed on it.
    const needed = run.converged ? 1 : 3;
    const late = shares.filter(({ index }) => index >= (run.records().at(-needed)?.index ?? Infinity));
    const ignored = late.filter(({ iteration: { local, record }, size, isLost }) => {
      const slope = Math.max(tolerance, magnitude(local.lagrangianGradient(exactly(record.y))).value);
      return isLost && size > Math.max(curvatureForcing * record.mu, CLEAR_CURVATURE * slope);
    });
    const last = late.at(-1);
    const summary = last
      ? `At the end λmin(H) is ${brief(-last.size)}, and ${curve.y} is ${brief(last.share)}; an eigenstep keeps it above ½.`
      : 'At the end H has no negative curvature.';
    return { violated: ignored.length === needed, summary, curve };
  },
  *inCase({ setup, run, options }) {
    if (setup.port && options.step !== 'hybrid') yield poorestStep(run(), EIGEN_GUARANTEE);
    yield eigenDecrease.inRun(run());
  },
};
