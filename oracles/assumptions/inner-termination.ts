import { plural } from '../../src/formats/spelling.ts';
import { kktResidual } from '../convergence/stationarity.ts';
import { exactly } from '../measure/estimate.ts';
import type { Assumption } from './assumption.ts';
import { change } from './runs/trends.ts';

export const innerTermination: Assumption = {
  source: 'the assumption of finite inner loops, Section 4.3',
  statement: 'Every outer iterate meets the stopping test of its μ.',
  inRun(run) {
    const stops = run.iterations(run.stops());
    const missed = stops.filter(({ iteration }) => iteration.stops() === false).length;
    const points = run.samples(run.outerIterates(), (at, { mu, y }) => kktResidual(at, exactly(y)).value / mu, 'mu');
    return {
      violated: missed > 0,
      summary: `The stopping test was not met at ${missed} of ${plural(stops.length, 'outer iterate')} examined, and their KKT residual over μ ${change(points)}.`,
      curve: { x: 'μ', y: 'KKT residual / μ', scale: 'log-log', points },
    };
  },
};
