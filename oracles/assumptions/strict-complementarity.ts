import { brief } from '../../src/formats/certificate.ts';
import type { Numbers } from '../../src/linalg/vector.ts';
import type { Problem } from '../../src/riptrm/problem.ts';
import type { Assumption } from './assumption.ts';
import type { Witness } from './evidence.ts';
import { activeSetAt, cancellingWeights, listed } from './points/active-set.ts';
import { functionName } from './points/reading.ts';
import type { Measure } from './runs/history.ts';
import { change } from './runs/trends.ts';

/** At a KKT point with independent gradients, where the multipliers are unique. */
export function vanishingMultiplier(problem: Problem, x: Numbers): Witness | undefined {
  const found = activeSetAt(problem, x);
  if (!found || found.active.length === 0 || cancellingWeights(found.gradients)) return undefined;
  const weights = cancellingWeights([found.reading.gradient(0, found.frame), ...found.gradients]);
  if (!weights?.[0]) return undefined;
  const y = found.active.map((_, i) => -weights[i + 1] / weights[0]);
  const active = found.active.filter((_, i) => y[i] === 0);
  if (active.length === 0 || y.some((multiplier) => multiplier < 0)) return undefined;
  const summary = `The KKT conditions hold to rounding, with f = ${brief(found.reading.values.value[0])} and ${y.length} active. Both the value and the multiplier are 0 for ${listed(active.map((j) => functionName(problem, j)))}.`;
  return { summary, point: [...x], active };
}

const leastOfPairs: Measure = ({ g }, { y }) =>
  g.reduce((least, { value }, i) => Math.min(least, Math.max(value, y[i])), Infinity);

export const strictComplementarity: Assumption = {
  source: 'Corollary 4.18',
  statement: 'At the limit, every active constraint has a positive multiplier.',
  inRun(run) {
    const { degenerate = [], licq } = run.activeSet() ?? {};
    const points = run.samples(run.outerIterates(), leastOfPairs, 'mu');
    const curve = { x: 'μ', y: 'least of max(g[i], y[i])', scale: 'log-log', points, slopes: [0.5] } as const;
    // Without LICQ, other multipliers may be positive.
    const violated = licq === true && degenerate.length > 0;
    const found = violated ? `At the limit both g and y are 0 for ${listed(degenerate.map((i) => `g[${i}]`))}. ` : '';
    return { violated, summary: `${found}The ${curve.y} ${change(points)}.`, curve };
  },
};
