import { norm } from '../../src/linalg/vector.ts';
import type { Assumption } from './assumption.ts';
import { poorestStep, sharesOf, type Guarantee } from './runs/decrease.ts';
import { change, lastQuarter } from './runs/trends.ts';

/** Lemma B.2. */
export const CAUCHY_GUARANTEE: Guarantee = {
  y: 'pred / (‖c‖·min(Δ, ‖c‖/‖H‖))',
  keptBy: 'the Cauchy point',
  size: ({ c }) => norm(c.value) - c.error,
  decrease: (model, slope) => slope * Math.min(model.radius, slope / (model.extremes().operatorNorm + model.H.error)),
};

export const cauchyDecrease: Assumption = {
  source: 'the assumption of Cauchy decrease, Section 4.1',
  statement: 'Every step lowers the model by a fixed share of ‖c‖·min(Δ, ‖c‖/‖H‖).',
  inRun(run) {
    const { shares, curve } = sharesOf(run, CAUCHY_GUARANTEE);
    const late = lastQuarter(shares);
    const summary = `${curve.y} ${change(curve.points)}; the Cauchy point keeps it above ½.`;
    return { violated: late.length > 1 && late.every(({ isLost }) => isLost), summary, curve };
  },
  *inCase({ setup, run }) {
    if (setup.port) yield poorestStep(run(), CAUCHY_GUARANTEE);
    yield cauchyDecrease.inRun(run());
  },
};
